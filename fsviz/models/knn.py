"""No model: a sensor's conditional is its readings in the rows where the others look alike."""

import numpy as np

from fsviz.catalogue import LISTINGS
from fsviz.divergences.samples import BETWEEN_SAMPLES
from fsviz.models.base import PairwiseModel, spread_rows
from fsviz.models.smoothing import smoothed_density
from fsviz.types import Floats, Ints

POINTS_PER_SAMPLE = 30
_STEPS_PER_DEVIATION = 256
_FARTHEST = 64  # deviations; keeps a squared distance and a row number within one int64


class NearestNeighbors(PairwiseModel):
    label, divergences = LISTINGS["knn"]
    help = "Looks up rows where the other sensors read alike. Assumes no shape, but is slow."
    options = ("neighbors",)
    rereads_baseline = True
    reads_ranks = True
    needs_processes = True

    def fit_one(self, sample: Floats) -> Floats:
        return sample

    def score_pair(self, reference: Floats, query: Floats) -> Floats:
        samples = (reference, query)
        points = np.concatenate([spread_rows(sample, POINTS_PER_SAMPLE) for sample in samples])
        columns = np.arange(points.shape[1])[:, None]
        nearby = (
            sample[neighbor_rows(sample, points, self.neighbors), columns] for sample in samples
        )
        return np.mean(list(map(BETWEEN_SAMPLES[self.divergence], *nearby)), axis=0)

    def conditional(self, sample: Floats, column: int, point: Floats, grid: Floats) -> Floats:
        rows = neighbor_rows(sample, point[None], self.neighbors)[0, column]
        return smoothed_density(sample[rows, column], grid)

    def seconds(self, rows: int, sensors: int) -> float:
        # Timed on related sensors, where far fewer rows can be ruled out than in pure noise.
        per_point = 3e-8 * rows + sensors * (3e-9 * rows + 1e-7 * self.neighbors)
        return 5e-3 + 2 * POINTS_PER_SAMPLE * per_point


def neighbor_rows(sample: Floats, points: Floats, count: int) -> Ints:
    """The rows nearest each point when each sensor in turn is ignored: (points, sensors, count).

    The distance without a sensor is the full distance less its term. In whole numbers that is
    exact, so a tie goes to the earlier row whatever the units or the order of the columns.
    """
    count = min(count, len(sample))
    coordinates = _whole_numbers(sample.T)
    row_bits = len(sample).bit_length()
    nearest = np.empty((*points.shape, count), dtype=np.int64)
    terms = np.empty_like(coordinates)
    for found, point in zip(nearest, _whole_numbers(points), strict=True):
        np.subtract(coordinates, point[:, None], out=terms)
        terms *= terms
        distances = terms.sum(axis=0)
        # Ignoring a sensor only brings rows closer, so most rows are never among the nearest.
        reach = np.partition(distances, count - 1)[count - 1]
        rows = np.flatnonzero(distances - terms.max(axis=0) <= reach)
        keys = distances[rows] - terms.take(rows, axis=1)
        keys <<= row_bits  # the low bits carry the row, which spares a slower argpartition
        keys += rows
        keys.partition(count - 1, axis=1)
        found[:] = keys[:, :count]
    nearest &= (1 << row_bits) - 1
    return nearest


def _whole_numbers(values: Floats) -> Ints:
    steps = np.clip(values, -_FARTHEST, _FARTHEST) * _STEPS_PER_DEVIATION
    return np.rint(steps).astype(np.int64, order="C")
