"""Did a slow sensor jump, and stay there, with no cause in its witnesses?

A tank's level is known only roughly from the other sensors, but its change from one row to the
next is known closely. An offset too small for the first shows in the second, once, as it begins.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from fsviz.detection.witness.regression import Regression
from fsviz.detection.witness.relation import Errors, Relation
from fsviz.detection.witness.tracks import Track
from fsviz.types import Floats

LEAST_INERTIA = 0.7  # the weight on its own past; with less, an offset shows in every row
REACH = 2  # rows to either side in which a spike would have come back
LASTING = 0.6  # the share of a jump that must still be there
MARGIN = 1.5
LEAST_LIMIT = 8  # deviations


@dataclass(frozen=True, eq=False)
class StepCheck:
    relation: Relation
    limit: float
    wait = REACH

    @classmethod
    def calibrate(
        cls, regression: Regression, sensor: int, without: Collection[int]
    ) -> "StepCheck | None":
        """None unless the sensor mostly follows its own past."""
        relation, clean = Relation.fit(regression, sensor, without, own_past=True)
        predictor = relation.predictor
        if predictor.weights[predictor.sensors == sensor].sum() < LEAST_INERTIA:
            return None
        return cls(relation, max(MARGIN * float(_steps(relation, clean).max()), LEAST_LIMIT))

    @property
    def witnesses(self) -> list[int]:
        return [one for one in self.relation.predictor.witnesses if one != self.relation.sensor]

    def evidence(self, track: Track, rows: slice) -> Iterator[Floats]:
        """Steps don't add up: one below the limit counts for nothing."""
        sizes = self.sizes(track, rows) / self.limit
        yield np.where(sizes > 1, sizes, np.float32(-1))

    def sizes(self, track: Track, rows: slice) -> Floats:
        """The lasting jump at each row, in deviations."""
        wider = slice(max(rows.start - REACH, 0), min(rows.stop + REACH, track.rows))
        steps = _steps(self.relation, self.relation.errors(track, wider))
        return steps[rows.start - wider.start : rows.stop - wider.start]


def _steps(relation: Relation, errors: Errors) -> Floats:
    jumps = errors.values / relation.spread(errors)
    left = np.convolve(jumps, np.ones(2 * REACH + 1, np.float32))[REACH:-REACH]
    lasting = left * jumps > LASTING * jumps**2
    lasting[:REACH] = lasting[-REACH:] = False
    return np.abs(jumps) * lasting
