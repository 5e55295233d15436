"""From bootstrap draws to thresholds and p-values.

The paper tests each sensor at alpha / d, which a few hundred draws cannot resolve. Here the
largest standardized score over the sensors is calibrated instead: the same correction, measured
where Bonferroni's is a bound.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fsviz.detection.windowed.bootstrap import Draws
from fsviz.detection.windowed.samples import Samples
from fsviz.errors import InputError
from fsviz.settings import Settings
from fsviz.types import Floats, Ints, Mask, Sensor

_SMALLEST_SPREAD = 1e-3  # of a score's cube root, for a sensor that scores alike in every draw


@dataclass(frozen=True, eq=False)
class Calibration:
    """Scores are skewed like a chi-square, so they are standardized as cube roots."""

    centre: Floats  # (sensors,)
    spread: Floats
    standardized: Floats  # (draws, sensors)

    @classmethod
    def fit(cls, draws: Draws) -> "Calibration":
        roots = np.cbrt(draws.scores)
        centre = roots.mean(axis=0)
        roots -= centre
        # A new window has no say in the centre and spread that judge it. So each draw is judged
        # by only those with which it shares no rows, or thresholds would come out too low.
        counts, sums, squares = (_sum_of_unrelated(roots**power, draws) for power in range(3))
        means = sums / counts
        spreads = np.sqrt(np.maximum(squares / counts - means**2, _SMALLEST_SPREAD**2))
        spread = np.maximum(roots.std(axis=0), _SMALLEST_SPREAD)
        return cls(centre, spread, (roots - means) / spreads)

    def thresholds(self, alpha: float, tested: Mask) -> Floats:
        """The scores above which any of the `tested` sensors goes in a share `alpha` of draws."""
        largest = np.sort(self.standardized.max(axis=1, where=tested, initial=0))
        beyond = max(1, math.floor(alpha * (len(largest) + 1) + 1e-9))
        return (self.centre + self.spread * max(largest[-beyond], _SMALLEST_SPREAD)) ** 3

    def p_values(self, scores: Floats) -> Floats:
        """For each sensor alone. Beyond its own draws, those of all sensors resolve the tail."""
        # A score that ties with a draw must count as no higher, though each is judged by the rest.
        standardized = (np.cbrt(scores) - self.centre) / self.spread - 1e-9
        own = (self.standardized >= standardized).sum(axis=0)
        pooled = np.sort(self.standardized, axis=None)
        anyone = len(pooled) - np.searchsorted(pooled, standardized)
        plain = (1 + own) / (1 + len(self.standardized))
        return np.where(own > 0, plain, np.minimum(plain, (1 + anyone) / (1 + len(pooled))))


def tested_sensors(samples: Samples, names: Sequence[Sensor], settings: Settings) -> Mask:
    """Which of all the sensors get a verdict: the chosen one, or every one that can."""
    testable = np.isin(np.arange(len(names)), [*samples.columns, *samples.moved])
    if settings.sensor is None:
        return testable
    if settings.sensor not in names:
        raise InputError(f"There is no sensor {settings.sensor!r}. Choose one of the data's.")
    column = list(names).index(settings.sensor)
    if not testable[column]:
        raise InputError(
            f"{settings.sensor} cannot be tested. {samples.set_aside[column]}. Choose another."
        )
    return np.arange(len(names)) == column


def sensor_thresholds(
    calibration: Calibration, samples: Samples, tested: Mask, window: int, alpha: float
) -> Floats:
    """One threshold for each of all the sensors, NaN for those not tested."""
    thresholds = samples.widen(calibration.thresholds(alpha, tested[samples.columns]))
    fewest_moves = math.log(alpha / tested.sum()) / math.log(chance_of_moves(samples, window, 1))
    thresholds[list(samples.moved)] = (math.ceil(fewest_moves) - 0.5) / window
    return np.where(tested, thresholds, np.nan)


def chance_of_moves(samples: Samples, window: int, moves: int) -> float:
    """The chance that a sensor's rare moves all fall in the window, and none in the reference."""
    return max((window / (window + len(samples.reference))) ** moves, np.finfo(float).tiny)


def _sum_of_unrelated(values: Floats, draws: Draws) -> Floats:
    running = np.cumulative_sum(values, axis=0, include_initial=True)
    first: Ints = np.searchsorted(draws.positions, draws.positions - draws.reach, side="right")
    last: Ints = np.searchsorted(draws.positions, draws.positions + draws.reach)
    return running[first] + (running[-1] - running[last])
