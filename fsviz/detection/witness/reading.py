"""Does a sensor still read what its witnesses say it should?"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fsviz.detection.witness.cusum import Allowance, limit
from fsviz.detection.witness.drift import recent_median, with_recent_past
from fsviz.detection.witness.relation import LOUDEST, Errors, Relation
from fsviz.detection.witness.tracks import Track
from fsviz.types import Floats, Mask

IMMATERIAL = 0.2  # an offset below this share of the sensor's own deviation is let pass


@dataclass(frozen=True)
class Tolerance:
    """What a row may show before it counts as evidence. Each figure makes one running sum."""

    offsets: tuple[float, ...]  # the error, to either side
    sizes: tuple[float, ...]  # the error, whatever its sign
    jumps: tuple[float, ...]  # what is new in the error
    margin: float
    least_limit: float


STEADY = Tolerance(offsets=(0.5, 2), sizes=(1.3, 3), jumps=(1.1, 2), margin=2, least_limit=16)
DRIFTING = Tolerance(offsets=(3,), sizes=(4,), jumps=(2.5,), margin=3, least_limit=40)


class ReadingCheck:
    """With a `drift_block`, errors are judged against the recent past and not the reference."""

    wait = 0

    def __init__(
        self, relation: Relation, clean: Errors, allowance: Allowance, drift_block: int | None
    ) -> None:
        self.relation, self.witnesses = relation, relation.predictor.witnesses
        self._block = drift_block
        self._tolerance = tolerance = DRIFTING if drift_block else STEADY
        excesses = list(self._excesses(clean))
        allowance = allowance.share(len(excesses))
        self._limits = [
            max(limit(excess, allowance, tolerance.margin), tolerance.least_limit)
            for excess in excesses
        ]
        # The size of an error has a longer tail than a normal sum allows for; the error has not.
        standard, _, _ = self._standardize(clean)
        for place, slack in enumerate(tolerance.sizes, 2 * len(tolerance.offsets)):
            signed = limit((standard - slack) * clean.present, allowance, tolerance.margin)
            self._limits[place] = max(self._limits[place], signed)

    def evidence(self, track: Track, rows: slice) -> Iterator[Floats]:
        wider = with_recent_past(rows, self._block) if self._block else rows
        excesses = self._excesses(self.relation.errors(track, wider))
        for excess, most in zip(excesses, self._limits, strict=True):
            yield excess[rows.start - wider.start :] / most

    def _standardize(self, errors: Errors) -> tuple[Floats, Floats, Mask]:
        standard, present = errors.values / self.relation.spread(errors), errors.present
        jumps, known = self.relation.jumps(errors)
        if self._block:
            standard -= recent_median(standard, present, self._block)
            standard /= np.sqrt(np.maximum(recent_median(standard**2, present, self._block), 1))
            jumps /= np.sqrt(np.maximum(recent_median(jumps**2, known, self._block), 1))
        return standard.clip(-LOUDEST, LOUDEST), np.minimum(jumps, LOUDEST / 2), known

    def _excesses(self, errors: Errors) -> Iterator[Floats]:
        (standard, jumps, known), present = self._standardize(errors), errors.present
        immaterial = min(IMMATERIAL / self.relation.deviation, 1.5)
        for slack in self._tolerance.offsets:
            yield (standard - max(slack, immaterial)) * present
            yield (-standard - max(slack, immaterial)) * present
        for slack in self._tolerance.sizes:
            yield (np.abs(standard) - slack) * present
        for slack in self._tolerance.jumps:
            yield (jumps - slack) * known
