"""The baseline that looks at each sensor alone, and so cannot see a replay."""

import numpy as np

from fsviz.catalogue import LISTINGS
from fsviz.divergences.samples import BETWEEN_SAMPLES
from fsviz.models.base import PairwiseModel
from fsviz.models.smoothing import smoothed_density
from fsviz.types import Floats


class Marginal(PairwiseModel):
    label, divergences = LISTINGS["marginal"]
    help = "Each sensor alone, ignoring the others. A baseline: it is blind to a replay."
    rereads_baseline = True
    reads_ranks = True

    def fit_one(self, sample: Floats) -> Floats:
        return np.ascontiguousarray(sample.T)

    def score_pair(self, reference: Floats, query: Floats) -> Floats:
        return BETWEEN_SAMPLES[self.divergence](reference, query)

    def conditional(self, sample: Floats, column: int, point: Floats, grid: Floats) -> Floats:
        return smoothed_density(sample[:, column], grid)

    def seconds(self, rows: int, sensors: int) -> float:
        return 5e-5 + 2e-8 * rows * sensors
