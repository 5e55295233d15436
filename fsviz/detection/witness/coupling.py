"""Does a sensor still move with its witnesses?

Couplings in a real plant wax and wane, so the question is whether one is gone, not whether it
has changed.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from fsviz.detection.witness.cusum import Allowance, limit
from fsviz.detection.witness.regression import Predictor, Regression
from fsviz.detection.witness.tracks import Track, lagged
from fsviz.types import Floats

GONE = 0.35  # a sensor that makes less than this share of its predicted movements is loose
MARGIN = 1.5
LEAST_EXPLAINED = 0.01
POWER = 0.0


@dataclass(frozen=True, eq=False)
class CouplingCheck:
    sensor: int
    predictor: Predictor
    slope: float  # of movement on prediction, in stretches that the predictor had not seen
    power: float  # the mean square of the prediction
    explained: float
    limit: float

    @classmethod
    def calibrate(
        cls, regression: Regression, sensor: int, without: Collection[int], allowance: Allowance
    ) -> "CouplingCheck | None":
        """None if the other sensors say nothing about this one's movements."""
        predictor, held_out = regression.fit(sensor, without)
        track, power = regression.reference, float(np.square(held_out).mean())
        usable = _usable(sensor, predictor, power, track, slice(0, track.rows))
        movement = lagged(track.values[sensor], 0, slice(0, track.rows)) * usable
        predicted = held_out * usable
        shared = float(movement @ predicted)
        if shared <= 0 or not predictor.witnesses:
            return None
        slope = shared / float(predicted @ predicted)
        explained = slope * shared / float(movement @ movement)
        if explained < LEAST_EXPLAINED:
            return None
        most = limit(_shortfall(movement, slope * predicted, power), allowance, MARGIN)
        return cls(sensor, predictor, slope, power, explained, max(most, 3.0 * explained))

    @property
    def rows_to_alarm(self) -> float:
        """About how long a replay runs before it is caught."""
        return self.limit / (GONE * self.slope**2 * self.power)

    def evidence(self, track: Track, rows: slice) -> Iterator[Floats]:
        yield _shortfall(*self._movement_and_prediction(track, rows), self.power) / self.limit

    def following(self, track: Track, rows: slice) -> float:
        """1 where the sensor follows as closely as in the reference, 0 where not at all."""
        return correlation(*self._movement_and_prediction(track, rows)) / self.explained**0.5

    def _movement_and_prediction(self, track: Track, rows: slice) -> tuple[Floats, Floats]:
        usable = _usable(self.sensor, self.predictor, self.power, track, rows)
        predicted = self.slope * self.predictor.predict(track, rows)
        return lagged(track.values[self.sensor], 0, rows) * usable, predicted * usable


def correlation(first: Floats, second: Floats) -> float:
    """Of two series of movements, which have no mean. NaN if either stands still."""
    size = float(np.linalg.norm(first) * np.linalg.norm(second))
    return float(first @ second) / size if size else np.nan


def _usable(sensor: int, predictor: Predictor, power: float, track: Track, rows: slice) -> Floats:
    return track.present[sensor, rows] & (predictor.doubt(track, rows) <= power / 4)


def _shortfall(movement: Floats, predicted: Floats, power) -> Floats:
    """Positive on average once the coupling is gone, and 0 where nothing was predicted."""
    return predicted * (GONE * predicted - movement) / (1 + predicted**2 / power) ** POWER
