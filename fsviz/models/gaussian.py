"""The multivariate Gaussian, whose conditionals all come from one precision matrix."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import scipy

from fsviz.catalogue import LISTINGS
from fsviz.divergences.normals import BETWEEN_NORMALS
from fsviz.models.base import Model
from fsviz.types import Floats, Ints

# Equally likely values of a standard normal, over which a divergence is averaged.
_QUANTILES = np.array([NormalDist().inv_cdf((rank + 0.5) / 16) for rank in range(16)])
_QUANTILES /= _QUANTILES.std()


class Moments(NamedTuple):
    mean: Floats  # (..., sensors)
    covariance: Floats  # (..., sensors, sensors)
    precision: Floats

    def conditional(self, rows: Floats, column: int) -> tuple[Floats, float]:
        """For one fit: the mean of `column` given each row's other readings, and its spread."""
        weights = self.precision[column] / self.precision[column, column]
        means = rows[..., column] - (rows @ weights - self.mean @ weights)
        return means, self.precision[column, column] ** -0.5


class Gaussian(Model):
    label, divergences = LISTINGS["gaussian"]
    help = "Each sensor is a linear mix of the others plus noise. The fastest, and a good start."

    def fit(self, samples: Floats) -> Moments:
        return fit_moments(samples)

    def fit_windows(self, rows: Floats, starts: Ints, window: int) -> Moments:
        """Overlapping windows share blocks of rows, and each block is summed only once."""
        steps = np.unique(np.diff(starts))
        sensors = rows.shape[1]
        # A block's products take more room than its rows once it has fewer rows than sensors.
        if len(steps) != 1 or steps[0] < sensors or window % steps[0]:
            return super().fit_windows(rows, starts, window)
        blocks = rows[starts[0] : starts[-1] + window].reshape(-1, steps[0], sensors)
        sums, products = _sums(blocks)
        # A running total would carry the rounding error of one spike into every later window.
        lag = np.arange(len(blocks)) - np.arange(len(starts))[:, None]
        members = ((lag >= 0) & (lag < window // steps[0])).astype(float)
        products = members @ products.reshape(len(blocks), -1)
        return _moments(members @ sums, products.reshape(-1, sensors, sensors), window)

    def scores(self, reference: Moments, query: Moments) -> Floats:
        if self.divergence == "fisher":
            return _fisher(reference, query)
        gaps, ratios = _conditional_gaps(reference, query)
        return BETWEEN_NORMALS[self.divergence](gaps, ratios).mean(axis=0)

    def conditional(self, sample: Floats, column: int, point: Floats, grid: Floats) -> Floats:
        return scipy.stats.norm.pdf(grid, *fit_moments(sample).conditional(point, column))

    def seconds(self, rows: int, sensors: int) -> float:
        per_sensor = {"fisher": 1e-6, "kl": 1e-6, "ks": 4e-6, "ad": 2e-5}[self.divergence]
        return sensors * (per_sensor + rows * (2e-9 + 2e-11 * sensors) + 3e-10 * sensors**2)


def fit_moments(samples: Floats) -> Moments:
    """Fit to (..., rows, sensors)."""
    return _moments(*_sums(samples), samples.shape[-2])


def ridge(rows: int, sensors: int) -> float:
    """Variance added to each sensor, so that a covariance always has an inverse.

    A trace of it covers duplicate and stuck sensors. Too few rows for the sensors need more.
    """
    return 1e-6 + 0.1 * max(0, 2 * sensors / rows - 1)


def _sums(samples: Floats) -> tuple[Floats, Floats]:
    return np.ones(samples.shape[-2]) @ samples, samples.mT @ samples


def _moments(sums: Floats, products: Floats, rows: int) -> Moments:
    sensors = sums.shape[-1]
    mean = sums / rows
    covariance = products
    covariance -= sums[..., :, None] * mean[..., None, :]
    covariance /= rows - 1
    np.einsum("...ii->...i", covariance)[...] += ridge(rows, sensors)
    return Moments(mean, covariance, np.linalg.inv(covariance))


def _fisher(reference: Moments, query: Moments) -> Floats:
    """The squared difference of the two score functions, averaged under both fits."""
    change = query.precision - reference.precision
    shift = query.mean - reference.mean
    spread = np.vecdot(change @ (reference.covariance + query.covariance), change)
    moved = np.matvec(query.precision, shift) ** 2 + np.matvec(reference.precision, shift) ** 2
    return (np.maximum(spread, 0) + moved) / 2


def _conditional_gaps(reference: Moments, query: Moments) -> tuple[Floats, Floats]:
    """The query's conditional means (points, batch, sensors) and spreads, in the reference's units.

    The gap between the two means is linear in the other sensors, so under either fit it is itself
    normal: its quantiles stand in for the conditioning points that the paper samples.
    """
    before, after = (np.diagonal(fit.precision, axis1=-2, axis2=-1) for fit in (reference, query))
    weights_before = reference.precision / before[..., None]
    weights_after = query.precision / after[..., None]
    change = weights_after - weights_before
    shift = query.mean - reference.mean
    gaps = []
    for fit, weights in ((reference, weights_after), (query, weights_before)):
        spread = np.sqrt(np.maximum(np.vecdot(change @ fit.covariance, change), 0))
        gaps.append(np.matvec(weights, shift) + np.multiply.outer(_QUANTILES, spread))
    return np.concatenate(gaps) * np.sqrt(before), np.sqrt(before / after)
