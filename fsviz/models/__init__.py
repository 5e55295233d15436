"""What one sensor looks like given the others. Widgets, `--help` and tests all read `MODELS`."""

from fsviz.models.base import Model
from fsviz.models.copula import Copula
from fsviz.models.flow import Flow
from fsviz.models.gaussian import Gaussian
from fsviz.models.knn import NearestNeighbors
from fsviz.models.marginal import Marginal
from fsviz.settings import Settings

MODELS: dict[str, type[Model]] = {
    "gaussian": Gaussian,
    "copula": Copula,
    "flow": Flow,
    "knn": NearestNeighbors,
    "marginal": Marginal,
}


def build_model(settings: Settings) -> Model:
    model = MODELS[settings.paper_model]
    divergence = model.divergences[0] if settings.divergence == "auto" else settings.divergence
    return model(divergence, settings.neighbors, settings.layers)
