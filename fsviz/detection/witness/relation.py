"""What a sensor should read, given its witnesses, and how far off that usually is."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from fsviz.detection.witness.bend import Bend
from fsviz.detection.witness.regression import Predictor, Regression
from fsviz.detection.witness.tracks import Track, lagged
from fsviz.types import Floats, Mask

LOUDEST = 10.0  # deviations; caps what one row can prove, so that a lone spike is no incident


@dataclass(frozen=True, eq=False)
class Errors:
    """Read less predicted, in the sensor's deviations; 0 where there is no reading."""

    predicted: Floats
    values: Floats
    doubt: Floats
    present: Mask


@dataclass(frozen=True, eq=False)
class Relation:
    sensor: int
    predictor: Predictor
    bend: Bend | None
    deviation: float  # of the errors, in stretches that the predictor had not seen
    persistence: float  # the share of an error that is still there a row later
    jitter: float  # the size of what is new in an error, as a share of `deviation`

    @classmethod
    def fit(
        cls, regression: Regression, sensor: int, without: Collection[int], own_past: bool = False
    ) -> tuple["Relation", Errors]:
        """The relation, and its errors on the reference."""
        predictor, held_out = regression.fit(sensor, without, own_past)
        track, rows = regression.reference, slice(0, regression.reference.rows)
        clean = _errors(sensor, predictor, held_out, track, rows)
        sound = clean.present & (clean.doubt + lagged(track.doubt[sensor], 0, rows) == 0)
        if bend := Bend.fit(held_out[sound], clean.values[sound]):
            clean = _errors(sensor, predictor, bend(held_out), track, rows)
        doubt = clean.doubt + lagged(track.doubt[sensor], 0, rows)
        sure = clean.present & (doubt <= np.quantile(doubt[clean.present], 0.25))
        deviation = max(_size(clean.values[sure]), 1e-3)
        held = cls(sensor, predictor, bend, deviation, persistence=0, jitter=1)
        # Not from `clean`: the folds may have chosen smoother witnesses than these.
        spread, paired = np.sqrt(deviation**2 + doubt), sure[1:] & sure[:-1]
        own = (held.errors(track, rows).values / spread).clip(-LOUDEST, LOUDEST)
        before, after = own[:-1][paired], own[1:][paired]
        persistence = float(before @ after / (before @ before + 1e-9))
        jitter = max(_size(after - persistence * before), 1e-2) if len(after) else 1.0
        return replace(held, persistence=persistence, jitter=jitter), clean

    def errors(self, track: Track, rows: slice) -> Errors:
        predicted = self.predictor.predict(track, rows)
        predicted = self.bend(predicted) if self.bend else predicted
        return _errors(self.sensor, self.predictor, predicted, track, rows)

    def spread(self, errors: Errors) -> Floats:
        """The deviation to expect of each error."""
        return np.sqrt(self.deviation**2 + errors.doubt)

    def jumps(self, errors: Errors) -> tuple[Floats, Mask]:
        """The size of what is new in each error, and the rows where that can be told."""
        standard = errors.values / self.spread(errors)
        jumps = np.abs(standard[1:] - self.persistence * standard[:-1]) / self.jitter
        sure = errors.present & (errors.doubt <= (self.deviation * self.jitter) ** 2 / 2)
        return np.pad(jumps, (1, 0)), np.pad(sure[1:] & sure[:-1], (1, 0))


def _errors(
    sensor: int, predictor: Predictor, predicted: Floats, track: Track, rows: slice
) -> Errors:
    present = track.present[sensor, rows]
    values = (lagged(track.values[sensor], 0, rows) - predicted) * present
    return Errors(predicted, values, predictor.doubt(track, rows), present)


def _size(values: Floats) -> float:
    return float(np.sqrt(np.square(values).mean()))
