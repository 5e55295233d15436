"""Random draws, in the words that the generators use."""

import numpy as np

from fsviz.simulation.copula import autoregression
from fsviz.types import Floats


class Chance(np.random.Generator):
    def __init__(self, *seed: int) -> None:
        super().__init__(np.random.PCG64(seed))

    def happens(self, share: float) -> bool:
        return self.random() < share

    def scale(self, low: float, high: float) -> float:
        """As likely in each decade."""
        return float(np.exp(self.uniform(np.log(low), np.log(high))))

    def sign(self) -> int:
        return 1 if self.happens(0.5) else -1

    def wander(self, rows: int, memory: float) -> Floats:
        """With a deviation of 1. It forgets its past in about `memory` rows."""
        return autoregression(self.standard_normal(rows), float(np.exp(-1 / memory)))

    def span(self, rows: int, shortest: float, longest: float) -> slice:
        length = min(int(self.scale(shortest, max(longest, shortest))), rows)
        start = int(self.integers(rows - length + 1))
        return slice(start, start + length)
