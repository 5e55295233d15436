"""What a sensor should have read, in its own units."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fsviz.detection.witness.drift import recent_median, with_recent_past
from fsviz.detection.witness.plant import LAGS, LEVELS, Plant
from fsviz.detection.witness.relation import Relation
from fsviz.types import Floats

PRIME_SUSPECTS = 2
USELESS = 0.9  # a relation with errors this large says no more than the sensor's own mean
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
    suspects: Sequence[int],
    distrusted: Iterable[slice],
) -> Expectation:
    """From the sensors that are not `suspects`. Drift is followed outside `distrusted` rows."""
    observed, sensor = data[rows, sensor], plant.copies.get(sensor, sensor)
    if sensor not in plant.watched:
        constant = plant.constants.get(sensor, np.nan)
        return Expectation(observed, np.full(len(observed), constant), np.zeros(len(observed)))
    relation, block = _relation(plant, sensor, suspects), plant.drift_block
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


def _relation(plant: Plant, sensor: int, suspects: Sequence[int]) -> Relation:
    """An incident may name every witness. Then the least suspect of them are better than none."""
    others = [one for one in dict.fromkeys(suspects) if one != sensor]
    relation = plant.relation(sensor, others)
    if relation.deviation > USELESS:
        return plant.relation(sensor, others[:PRIME_SUSPECTS])
    return relation
