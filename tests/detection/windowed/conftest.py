import numpy as np
import pytest

from fsviz.models import MODELS
from fsviz.settings import Settings

METHODS = [(name, divergence) for name, model in MODELS.items() for divergence in model.divergences]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def draw(rng):
    """Independent rows of sensors that all follow one hidden driver."""

    def draw(rows, sensors=5):
        return rng.normal(size=(rows, 1)) + 0.6 * rng.normal(size=(rows, sensors))

    return draw


@pytest.fixture(params=METHODS, ids="-".join)
def method(request):
    """Every valid pair of a model and a divergence."""
    model, divergence = request.param
    return Settings(model=model, divergence=divergence, neighbors=15)


@pytest.fixture
def few_draws(monkeypatch):
    """The coarsest bootstrap that resolves 5%, for tests of what lies far beyond a threshold."""
    monkeypatch.setattr("fsviz.detection.windowed.bootstrap.bootstrap_draws", lambda alpha: 19)
