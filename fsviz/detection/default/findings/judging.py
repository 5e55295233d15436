"""Judge one section: find the strongest lies, then look again at the neighbours without them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.table import Evidence
from fsviz.detection.default.findings.boundaries import sharpened
from fsviz.detection.default.findings.finding import ODDS_PER_E, Finding
from fsviz.detection.default.findings.kinds import is_rightly_held, kinds
from fsviz.detection.default.findings.picking import COVERED, ECHO, pick
from fsviz.detection.default.findings.reasons import MOST, reasons
from fsviz.detection.default.findings.weighing import Weighed, Weighing
from fsviz.detection.default.judge.network import Judge
from fsviz.detection.default.signals.section import Section
from fsviz.types import Floats, Ints, Progress, no_progress

ROUNDS = 3
BESIDE_A_LIAR = 1  # more log odds: a second liar is rarer than an echo of the first
DELAYS = np.unique(np.geomspace(1, 1e5, 80).astype(int))  # at which an alarm is tried


class Judged(NamedTuple):
    findings: list[Finding]
    scores: Floats  # (channels, rows of the data), of all candidates
    evidence: Evidence  # before anything was found


@dataclass(frozen=True, eq=False)
class Judging:
    judge: Judge
    threshold: float  # in log odds

    def __call__(
        self, section: Section, proofs: Sequence[Finding] = (), progress: Progress = no_progress
    ) -> Judged:
        """The `proofs` stand whatever the judge says, and explain their neighbours first."""
        progress(0.05, "Predicting each sensor from the others")
        weighing = first = Weighing(Evidence(section), self.judge, self.threshold)
        progress(0.4, "Weighing the evidence")
        weighed, findings = first.search(), self._corroborated(first, proofs)
        scores = _painted(section, weighed.stretches, self._score(weighed.odds))
        proven = _stretches(findings, section)
        for left in reversed(range(ROUNDS)):
            progress(0.9 - 0.1 * left, "Telling liars from their neighbours")
            bar = self.threshold + (
                0 if weighing is first else _wariness(weighed, findings, section)
            )
            taken, rivals, deferred = pick(weighing.evidence, weighed, bar, proven)
            findings += self._findings(weighing, weighed[taken], rivals)
            again, proven = _unexplained(weighed.stretches[deferred], findings, section), proven[:0]
            if not left or not len(again):
                break
            evidence = Evidence(section.without(finding.span for finding in findings))
            weighing = replace(first, evidence=evidence)
            accomplices = _unexplained(_on_neighbours(findings, first.evidence), findings, section)
            weighed = weighing.again(Stretches.joined([again, accomplices]), first)
        findings = [one for one in findings if not _is_mirror(one, findings, section)]
        return Judged(findings, scores, first.evidence)

    def _score(self, odds: Floats) -> Floats:
        return np.exp(((odds - self.threshold) / ODDS_PER_E).clip(max=10))

    def _corroborated(self, first: Weighing, proofs: Sequence[Finding]) -> list[Finding]:
        """With the judge's evidence beside their own, and its alarm if that comes sooner."""
        if not proofs:
            return []
        evidence = first.evidence
        proven = _stretches(proofs, evidence.section)
        raised = (self._raised(first, proven) - evidence.section.seam).tolist()
        return [
            replace(proof, raised=min(proof.raised, row), evidence=(*proof.evidence, *words)[:MOST])
            for proof, row, words in zip(proofs, raised, reasons(evidence, proven), strict=True)
        ]

    def _findings(self, weighing: Weighing, picked: Weighed, rivals: Ints) -> list[Finding]:
        evidence, taken = weighing.evidence, picked.stretches
        if not len(taken):
            return []
        spans = zip(taken.channel.tolist(), taken.start.tolist(), taken.stop.tolist(), strict=True)
        start, stop = np.transpose([sharpened(evidence, *span) for span in spans])
        taken = replace(taken, start=start, stop=stop)
        if not (stands := ~is_rightly_held(evidence, taken)).any():
            return []
        taken, odds = taken[stands], picked.odds[stands]
        sensors, seam = evidence.section.sensors.tolist(), evidence.section.seam
        names, words = kinds(evidence, taken, self.judge), reasons(evidence, taken)
        raised = self._raised(weighing, taken)
        return [
            Finding(
                sensor=sensors[taken.channel[place]],
                start=int(taken.start[place] - seam),
                stop=int(taken.stop[place] - seam),
                raised=int(raised[place] - seam),
                score=float(self._score(odds[place])),
                confidence=self.judge.confidence(odds[place]),
                kind=names[place],
                evidence=words[place],
                rivals=(sensors[rival],) if rival >= 0 else (),
            )
            for place, rival in enumerate(rivals[stands].tolist())
        ]

    def _raised(self, weighing: Weighing, taken: Stretches) -> Ints:
        """The first row at which the judge would have been sure, with no later row to look at.

        It need not yet be sure of the onset, nor that it is this sensor and not its neighbour.
        """
        place, delay = np.nonzero(taken.length[:, None] > DELAYS)
        start, stop = taken.start[place], taken.start[place] + DELAYS[delay]
        starts = np.array([start, np.minimum(start + 1, stop - 1), (start + stop) // 2])
        neighbours = weighing.evidence.neighbours[taken.channel].T
        channels = np.vstack([taken.channel, neighbours])[:, None, place]
        is_sure = (
            weighing.without_context(Stretches.of(channels, starts, stop, stop)) > self.threshold
        )
        sure = is_sure.reshape(len(channels) * len(starts), -1).any(axis=0)
        raised = taken.stop.copy()
        np.minimum.at(raised, place[sure], stop[sure])
        return raised - 1


def _is_mirror(one: Finding, findings: list[Finding], section: Section) -> bool:
    """Beside a lie that goes on to the last row, all the rows before it look wrong too."""
    last, near = section.rows - section.seam, one.rows / 4
    later = (f for f in findings if f is not one and f.sensor == one.sensor and f.stop == last)
    return 0 <= one.start < near and any(abs(lie.start - one.stop) < near for lie in later)


def _stretches(findings: Sequence[Finding], section: Section) -> Stretches:
    sensor, start, stop = np.array([one.span for one in findings], int).reshape(-1, 3).T
    start, stop = ((row + section.seam).clip(0, section.rows) for row in (start, stop))
    return Stretches.of(section.sensors.searchsorted(sensor).ravel(), start, stop, section.rows)


def _wariness(weighed: Weighed, findings: Sequence[Finding], section: Section) -> Floats:
    """In full where a quarter of a stretch was taken out: a brief lie leaves little echo."""
    found, lies = weighed.stretches, _stretches(findings, section)
    shared = found.shared(lies.start[:, None], lies.stop[:, None]).sum(axis=0)
    return BESIDE_A_LIAR * np.minimum(4 * shared / found.length, 1)


def _on_neighbours(findings: Sequence[Finding], evidence: Evidence) -> Stretches:
    liars = _stretches(findings, evidence.section)
    return Stretches.of(
        evidence.neighbours[liars.channel].T, liars.start, liars.stop, liars.horizon
    )


def _unexplained(found: Stretches, findings: list[Finding], section: Section) -> Stretches:
    covered = np.zeros(len(found))
    for one in findings:
        own = section.sensors[found.channel] == one.sensor
        covered += own * found.shared(
            one.start + section.seam - ECHO, one.stop + section.seam + ECHO
        )
    return found[covered <= COVERED * found.length]


def _painted(section: Section, found: Stretches, scores: Floats) -> Floats:
    """For each channel and row of the data, the highest score of a stretch that holds it."""
    table = np.zeros(section.values.shape, np.float32)
    order = np.argsort(scores)
    for channel, start, stop, score in zip(
        *(one[order].tolist() for one in (found.channel, found.start, found.stop, scores)),
        strict=True,
    ):
        table[channel, start:stop] = score
    return table[:, section.seam :]
