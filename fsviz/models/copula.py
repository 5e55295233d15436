"""The Gaussian copula: a Gaussian on normal scores, so that a sensor's own shape is no matter."""

from typing import NamedTuple

import numpy as np
import scipy

from fsviz.catalogue import LISTINGS
from fsviz.models.gaussian import Gaussian, fit_moments
from fsviz.models.smoothing import smoothed_density
from fsviz.types import Floats


class NormalScores(NamedTuple):
    """The rising map that turns one sensor's readings into a standard normal."""

    levels: Floats
    scores: Floats

    @classmethod
    def fit(cls, readings: Floats) -> "NormalScores":
        levels, counts = np.unique(readings[~np.isnan(readings)], return_counts=True)
        return cls(levels, scipy.special.ndtri((np.cumsum(counts) - counts / 2) / counts.sum()))

    def forward(self, readings: Floats) -> Floats:
        return np.interp(readings, self.levels, self.scores)

    def nearest_level(self, scores: Floats) -> Floats:
        return self.levels[np.searchsorted((self.scores[1:] + self.scores[:-1]) / 2, scores)]


def to_normal_scores(rows: Floats, maps: list[NormalScores]) -> Floats:
    scores = np.empty(rows.shape)
    for column, scale in enumerate(maps):
        scores[..., column] = scale.forward(rows[..., column])
    return scores


class Copula(Gaussian):
    """Both samples go through the reference's maps, so a shifted marginal still shows."""

    label, divergences = LISTINGS["copula"]
    help = "A Gaussian on each sensor's ranks. Suits skewed, bounded or spiky readings."
    wants_normal_scores = True

    def conditional(self, sample: Floats, column: int, point: Floats, grid: Floats) -> Floats:
        maps = [NormalScores.fit(readings) for readings in sample.T]
        scores = to_normal_scores(sample, maps)
        mean, spread = fit_moments(scores).conditional(to_normal_scores(point, maps), column)
        # The conditional is the marginal, reweighted by the copula's density.
        own = scores[:, column]
        weights = scipy.special.softmax(
            scipy.stats.norm.logpdf(own, mean, spread) - scipy.stats.norm.logpdf(own)
        )
        return smoothed_density(sample[:, column], grid, weights)
