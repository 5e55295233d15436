"""A normalizing flow by iterative Gaussianization, with its score function in closed form."""

from typing import NamedTuple

import numpy as np
import scipy

from fsviz.catalogue import LISTINGS
from fsviz.models.base import PairwiseModel, spread_rows
from fsviz.models.gaussian import ridge
from fsviz.types import Floats, Ints

POINTS_PER_SAMPLE = 200
_BATCH_ROWS = 2000
_BINS = 10
_PRIOR_COUNT = 10  # added to every bin
_TAIL = 6.0  # past it the normal CDF runs out of digits, and a layer continues as a straight line


class Layer(NamedTuple):
    """Whitening PCA, then on each component: normal CDF, histogram CDF, inverse normal CDF."""

    mean: Floats
    whitening: Floats  # (sensors, components)
    shares: Floats  # (components, bins): the probability of each bin

    def whiten(self, rows: Floats) -> Floats:
        return (rows - self.mean) @ self.whitening

    def gaussianize(self, white: Floats) -> tuple[Floats, Floats]:
        """The layer's output, and its slope with respect to `white`."""
        inner = np.clip(white, -_TAIL, _TAIL)
        cells, within = _histogram_cells(inner)
        share = self.shares.ravel()[cells]
        below = (np.cumsum(self.shares, axis=1) - self.shares).ravel()[cells]
        output = scipy.special.ndtri(below + within * share)
        slope = _BINS * share * np.exp((output**2 - inner**2) / 2)
        return output + (white - inner), np.where(white == inner, slope, 1)


class Flow(PairwiseModel):
    label, divergences = LISTINGS["flow"]
    help = "A deep density that bends the data into a Gaussian, layer by layer."
    options = ("layers",)
    needs_processes = True

    def fit_one(self, sample: Floats) -> tuple[list[Layer], Floats]:
        return fit_layers(sample, self.layers), spread_rows(sample, POINTS_PER_SAMPLE)

    def score_pair(
        self, reference: tuple[list[Layer], Floats], query: tuple[list[Layer], Floats]
    ) -> Floats:
        points = np.concatenate([reference[1], query[1]])
        return np.mean((score(reference[0], points) - score(query[0], points)) ** 2, axis=0)

    def conditional(self, sample: Floats, column: int, point: Floats, grid: Floats) -> Floats:
        line = np.tile(point, (len(grid), 1))
        line[:, column] = grid
        heights = scipy.special.softmax(log_density(fit_layers(sample, self.layers), line))
        return heights / scipy.integrate.trapezoid(heights, grid)

    def seconds(self, rows: int, sensors: int) -> float:
        cells = (rows + 4 * POINTS_PER_SAMPLE) * sensors
        return self.layers * (2e-4 + 6e-8 * cells + 3e-7 * sensors**2)


def fit_layers(sample: Floats, count: int) -> list[Layer]:
    rows, sensors = sample.shape
    layers: list[Layer] = []
    padding = np.full(sensors, ridge(rows, sensors))
    for _ in range(count):
        mean = sample.mean(axis=0)
        sample = sample - mean
        variances, axes = np.linalg.eigh(sample.T @ sample / (rows - 1) + np.diag(padding))
        whitening = axes / np.sqrt(variances)
        sample = sample @ whitening
        # The share of each component's variance that is padding. Carrying it on keeps later
        # layers from magnifying, again and again, a direction in which the data never moves.
        padding = padding @ whitening**2
        batches = np.split(sample, range(_BATCH_ROWS, rows, _BATCH_ROWS))
        counts = sum(map(_histogram, batches)) * (padding < 0.5)[:, None] + _PRIOR_COUNT
        layers.append(Layer(mean, whitening, counts / counts.sum(axis=1, keepdims=True)))
        if len(layers) < count:
            for batch in batches:
                batch[:], _ = layers[-1].gaussianize(batch)
    return layers


def log_density(layers: list[Layer], rows: Floats) -> Floats:
    total = np.zeros(len(rows))
    for layer in layers:
        rows, slope = layer.gaussianize(layer.whiten(rows))
        total += np.linalg.slogdet(layer.whitening).logabsdet + np.log(slope).sum(axis=1)
    return total - (rows**2 + np.log(2 * np.pi)).sum(axis=1) / 2


def score(layers: list[Layer], rows: Floats) -> Floats:
    """The gradient of `log_density` at each row, by the chain rule from the last layer back."""
    passes = []
    for layer in layers:
        white = layer.whiten(rows)
        rows, slope = layer.gaussianize(white)
        passes.append((layer, white, rows, slope))
    gradient = -rows
    for layer, white, output, slope in reversed(passes):
        log_slope_gradient = np.where(np.abs(white) < _TAIL, output * slope - white, 0)
        gradient = (gradient * slope + log_slope_gradient) @ layer.whitening.T
    return gradient


def _histogram(white: Floats) -> Ints:
    """Counts, shaped (components, bins)."""
    cells, _ = _histogram_cells(white)
    return np.bincount(cells.ravel(), minlength=white.shape[1] * _BINS).reshape(-1, _BINS)


def _histogram_cells(white: Floats) -> tuple[Ints, Floats]:
    """Each value's index into a flat (components, bins) table, and how far into its bin it is."""
    position = scipy.special.ndtr(white) * _BINS
    bins = np.minimum(position.astype(int), _BINS - 1)
    return bins + _BINS * np.arange(white.shape[1]), position - bins
