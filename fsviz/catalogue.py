"""The models and divergences that settings may name. `models/` and `divergences/` compute them."""

from typing import NamedTuple


class Listing(NamedTuple):
    label: str
    divergences: tuple[str, ...]  # the first is what "auto" picks


DIVERGENCES = {
    "fisher": "Fisher (score matching)",
    "ks": "Kolmogorov-Smirnov",
    "ad": "Anderson-Darling",
    "kl": "Kullback-Leibler",
}
LISTINGS = {
    "gaussian": Listing("Gaussian", ("fisher", "ks", "ad", "kl")),
    "copula": Listing("Gaussian copula", ("fisher", "ks", "ad", "kl")),
    "flow": Listing("Normalizing flow", ("fisher",)),
    "knn": Listing("Nearest neighbours", ("ks", "ad")),
    "marginal": Listing("Marginal", ("ks", "ad")),
}
