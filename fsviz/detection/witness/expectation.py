"""What a sensor should have read, in its own units."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from fsviz.detection.witness.drift import recent_median, with_recent_past
from fsviz.detection.witness.plant import LAGS, LEVELS, Plant
from fsviz.types import Floats

WIDEST = 2.0  # of the sensor's own deviations; a wider band would only say "unknown"


class Expectation(NamedTuple):
    observed: Floats
    expected: Floats
    spread: Floats  # the deviation of an honest reading from `expected`


def expect(
    plant: Plant,
    data: Floats,
    sensor: int,
    rows: slice,
    without: Collection[int],
    distrusted: Iterable[slice],
) -> Expectation:
    """From the sensors not in `without`. Drift is followed, but not through `distrusted` rows."""
    observed, sensor = data[rows, sensor], plant.copies.get(sensor, sensor)
    if sensor not in plant.watched:
        constant = plant.constants.get(sensor, np.nan)
        return Expectation(observed, np.full(len(observed), constant), np.zeros(len(observed)))
    relation, block = plant.relation(sensor, set(without) - {sensor}), plant.drift_block
    start = with_recent_past(rows, block).start if block else max(rows.start - max(LAGS[LEVELS]), 0)
    track = plant.track(LEVELS, data[start : rows.stop], [sensor, *relation.predictor.witnesses])
    errors = relation.errors(track, slice(0, track.rows))
    expected, spread = errors.predicted.astype(float), relation.spread(errors).astype(float)
    if block:
        trusted = errors.present.copy()
        for span in distrusted:
            trusted[max(span.start - start, 0) : max(span.stop - start, 0)] = False
        drift = recent_median(errors.values, trusted, block)
        squares = recent_median(np.square((errors.values - drift) / spread), trusted, block)
        expected += drift
        spread *= np.sqrt(np.maximum(squares, 1))
    spread = np.minimum(spread, max(WIDEST, relation.deviation))
    centre, deviation = plant.scale.centre[sensor], plant.scale.deviation[sensor]
    asked = slice(rows.start - start, None)
    return Expectation(observed, centre + deviation * expected[asked], deviation * spread[asked])
