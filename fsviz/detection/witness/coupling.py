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
from fsviz.types import Floats, Mask

GONE = 1 / 3  # a sensor that makes less than this share of its predicted movements is loose
CLEARLY = 3  # standard errors
FLIPPED = 0.7  # of the predicted movements, made the other way
IDLE = 1 / 3  # of the prediction's usual power
TIGHT = 0.75  # a coupling that explains this much is physics, which no season turns round
MARGIN = 1.5
LEAST_EXPLAINED = 0.01
FEWEST_ROWS = 9  # that even the closest coupling takes to count as gone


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
        most = limit(_shortfall(movement, slope * predicted), allowance, MARGIN)
        return cls(
            sensor, predictor, slope, power, explained, max(most, FEWEST_ROWS * GONE * explained)
        )

    @property
    def witnesses(self) -> list[int]:
        return self.predictor.witnesses

    @property
    def wait(self) -> int:
        return -int(self.predictor.lags.min(initial=0))

    @property
    def rows_to_alarm(self) -> float:
        """About how long a replay runs before it is caught."""
        return self.limit / (GONE * self.slope**2 * self.power)

    def evidence(self, track: Track, rows: slice) -> Iterator[Floats]:
        yield _shortfall(*self._movement_and_prediction(track, rows)) / self.limit

    def lasts(self, evidence: Floats) -> bool:
        """Whether the few rows left after an alarm look more loose than coupled."""
        delays = len(evidence) / self.rows_to_alarm
        return bool(delays < 2 and evidence.sum() > -delays * (0.5 - GONE) / GONE)

    def was_loose(self, track: Track, row: int) -> bool:
        """Whether the rows that lead up to `row` look more loose than coupled."""
        rows = slice(max(row - round(3 * self.rows_to_alarm), 0), row)
        movement, predicted = self._movement_and_prediction(track, rows)
        return bool(movement @ predicted < predicted @ predicted / 2)

    def is_idle(self, track: Track, rows: slice) -> bool:
        """Whether the witnesses hardly move, so that the prediction is mostly their noise."""
        _, predicted = self._movement_and_prediction(track, rows)
        usual = self.slope**2 * self.power * np.count_nonzero(predicted)
        return bool(predicted @ predicted < IDLE * usual)

    def is_rewired(self, track: Track, rows: slice, span: int) -> bool:
        """Whether the sensor still answers its witnesses, but in another way, as in a new season.

        A recording does not answer them at all, and a flipped sign does so at full strength.
        """
        if self.explained >= TIGHT:
            return False
        movement, predicted = self._movement_and_prediction(track, rows)
        products = movement * predicted
        clearly_against = products.sum() < -CLEARLY * np.sqrt(span * (products @ products))
        return bool(clearly_against and products.sum() > -FLIPPED * (predicted @ predicted))

    def _movement_and_prediction(self, track: Track, rows: slice) -> tuple[Floats, Floats]:
        usable = _usable(self.sensor, self.predictor, self.power, track, rows)
        predicted = self.slope * self.predictor.predict(track, rows)
        return lagged(track.values[self.sensor], 0, rows), predicted * usable


def _usable(sensor: int, predictor: Predictor, power: float, track: Track, rows: slice) -> Mask:
    return track.present[sensor, rows] & (predictor.doubt(track, rows) <= power / 4)


def _shortfall(movement: Floats, predicted: Floats) -> Floats:
    """Positive on average once the coupling is gone, and 0 where nothing was predicted."""
    return predicted * (GONE * predicted - movement)
