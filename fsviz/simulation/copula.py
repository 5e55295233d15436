"""The Gaussian copula: a correlation matrix with a set mutual information, and draws from it."""

from collections.abc import Callable

import numpy as np
import scipy  # loads `optimize` and `signal` on first use, which keeps `fsviz --help` quick
from scipy import special

from fsviz.types import Floats

# How close an edge weight may come to making the precision matrix singular.
_MOST_WEIGHT = 0.999

# Each turns standard normal values into readings, and keeps their order.
MARGINALS: dict[str, Callable[[Floats], Floats]] = {
    "beta": lambda normal: np.sin(np.pi / 2 * special.ndtr(normal)) ** 2,  # Beta(0.5, 0.5)
    "normal": lambda normal: normal,
    "uniform": special.ndtr,
    "exponential": lambda normal: -special.log_ndtr(-normal),
    "lognormal": np.exp,
}


def correlation_with_information(
    adjacency: Floats, sensor: int, information: float
) -> Floats | None:
    """The correlation under which `sensor` shares `information` nats with all the others.

    The precision matrix is `I + weight * adjacency`. None when no weight is enough.
    """
    if information == 0:
        return np.eye(len(adjacency))
    if not adjacency[sensor].any():
        return None
    eigenvalues, eigenvectors = np.linalg.eigh(adjacency)

    def excess(weight: float) -> float:
        # Given the others the sensor's variance is 1, so its own variance settles the information.
        variance = np.sum(eigenvectors[sensor] ** 2 / (1 + weight * eigenvalues))
        return np.log(variance) / 2 - information

    heaviest = -_MOST_WEIGHT / eigenvalues[0]
    if excess(heaviest) < 0:
        return None
    weight = scipy.optimize.brentq(excess, 0, heaviest) if excess(0) < 0 else 0
    covariance = eigenvectors / (1 + weight * eigenvalues) @ eigenvectors.T
    deviations = np.sqrt(np.diag(covariance))
    return covariance / np.outer(deviations, deviations)


def autoregression(shocks: Floats, memory: float) -> Floats:
    """Give the rows a lag-one autocorrelation of `memory`, keeping each row's distribution."""
    if memory == 0:
        return shocks
    scaled = shocks * np.sqrt(1 - memory**2)
    scaled[0] = shocks[0]
    return scipy.signal.lfilter([1], [1, -memory], scaled, axis=0)


def draw(
    correlation: Floats,
    rows: int,
    rng: np.random.Generator,
    *,
    marginals: str = "beta",
    memory: float = 0,
) -> Floats:
    """Readings: (rows, sensors)."""
    normal = rng.standard_normal((rows, len(correlation))) @ np.linalg.cholesky(correlation).T
    return MARGINALS[marginals](autoregression(normal, memory))
