"""Search a section for the stretches that are likeliest to be lies, and give the odds of each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fsviz.detection.default.evidence.candidates import candidates, nearby
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.table import Evidence
from fsviz.detection.default.judge.network import Judge
from fsviz.detection.default.judge.steady import MOST_FOR_A_JUMP, Steadiness
from fsviz.types import Floats, Ints, Mask

BATCH = 4096  # stretches
# The ends of the best stretches are moved by a share of their length, if their odds are within so
# much of the threshold; and then again, more finely.
REFINING = ((0.3, 4), (0.15, 2))
REFINED, REFINED_PER_CHANNEL = 60, 1  # at most
ALIKE = 4  # lengths that differ by less than this factor
# Context counts within these limits. It is 0 for a long stretch on a sensor that is never odd.
LENGTHS, ELSEWHERE = (4, 50), (-2, 1)
CROWDING = (0.2, 0.5)  # shares of a section's rows


@dataclass(frozen=True, eq=False)
class Weighed:
    stretches: Stretches
    fits: Floats  # (stretches, `FITS`): the networks' log odds
    context: Floats  # (stretches, 2): how long it is, and how odd its channel is elsewhere
    judged: Floats  # the log odds in that context
    odds: Floats  # those that count: with the backing of a steady plant

    def __getitem__(self, which: Ints | Mask) -> "Weighed":
        return Weighed(*(column[which] for column in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Weighing:
    evidence: Evidence
    judge: Judge
    threshold: float

    def search(self) -> Weighed:
        found, fits = self._first_look
        most = REFINED + REFINED_PER_CHANNEL * len(self.evidence.neighbours)
        for share, within in REFINING:
            best = np.argsort(-fits[:, 0])[:most]
            best = best[fits[best, 0] > self.threshold - within]
            more = self._read(nearby(found[best], self.evidence.section, share).distinct(found))
            found, fits = Stretches.joined([found, more]), np.vstack([fits, self._fits(more)])
        return self._in_context(found, fits, self)

    def again(self, stretches: Stretches, first: "Weighing") -> Weighed:
        """`first` has the same section before anything was taken out, and knows what is usual."""
        stretches = self._read(stretches)
        return self._in_context(stretches, self._fits(stretches), first)

    def without_context(self, stretches: Stretches) -> Floats:
        return self._fits(stretches)[:, 0] + self._steadiness.odds(stretches)

    @cached_property
    def _steadiness(self) -> Steadiness:
        return Steadiness(self.evidence)

    @cached_property
    def _first_look(self) -> tuple[Stretches, Floats]:
        found = Stretches.joined([candidates(self.evidence), self._steadiness.sure_jumps()])
        found = self._read(found)
        return found, self._fits(found)

    def _fits(self, stretches: Stretches) -> Floats:
        batches = (stretches[at : at + BATCH] for at in range(0, max(len(stretches), 1), BATCH))
        return np.concatenate([self.judge(self.evidence.table(batch)) for batch in batches])

    def _in_context(self, stretches: Stretches, fits: Floats, first: "Weighing") -> Weighed:
        close = fits[:, 0] > self.threshold - MOST_FOR_A_JUMP
        context = np.zeros((len(stretches), 2))
        context[:, 0] = np.log(stretches.length.clip(*LENGTHS) / LENGTHS[1])
        context[close, 1] = first._elsewhere(stretches[close]) - ELSEWHERE[0]
        judged = fits[:, 0] + context @ self.judge.context
        odds = judged.copy()
        odds[close] += self._steadiness.odds(stretches[close])
        return Weighed(stretches, fits, context, judged, odds)

    def _elsewhere(self, stretches: Stretches) -> Floats:
        """The best odds of like stretches well apart from each: some sensors are always odd."""
        found, fits = self._first_look
        highest, clear = np.full(len(stretches), float(ELSEWHERE[0])), stretches.part(-0.25, 1.25)
        telling = fits[:, 0] > ELSEWHERE[0]
        for channel in np.unique(found.channel[telling]).tolist():
            own, others = stretches.channel == channel, telling & (found.channel == channel)
            apart = found[others].shared(clear.start[own, None] - 5, clear.stop[own, None] + 5) == 0
            alike = np.abs(np.log(found.length[others] / stretches.length[own, None])) < np.log(
                ALIKE
            )
            highest[own] = np.where(apart & alike, fits[others, 0], ELSEWHERE[0]).max(axis=1)
        # Beside one that outweighs the reference and fills the rest, there is no room for another.
        share = (stretches.length - self.evidence.section.seam) / self.evidence.section.rows
        return highest.clip(np.interp(share, CROWDING, ELSEWHERE), ELSEWHERE[1])

    @cached_property
    def _rows_read(self) -> Ints:
        seen = self.evidence.section.seen
        return np.cumulative_sum(seen, axis=1, dtype=np.int32, include_initial=True)

    def _read(self, found: Stretches) -> Stretches:
        """A stretch that is mostly a gap passes for long, though few readings speak for it."""
        read, rows = self._rows_read, self.evidence.section.rows
        share = (read[found.channel, found.stop] - read[found.channel, found.start]) / found.length
        return found[share >= read[found.channel, -1] / rows / 3]
