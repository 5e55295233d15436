"""Judge one section: find the strongest lies, then look again at the neighbours without them."""

from dataclasses import dataclass, replace

import numpy as np

from fsviz.detection.default.evidence.candidates import candidates
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.table import Evidence
from fsviz.detection.default.findings.boundaries import sharpened
from fsviz.detection.default.findings.finding import ODDS_PER_E, Finding
from fsviz.detection.default.findings.picking import COVERED, pick
from fsviz.detection.default.findings.reasons import reasons
from fsviz.detection.default.judge.network import FITS, KINDS, Judge
from fsviz.detection.default.signals.channels import is_switch
from fsviz.detection.default.signals.section import Section
from fsviz.types import Floats, Ints, Progress, no_progress

ROUNDS = 3
SIZED = ("offset", "ramp", "gain")  # kinds that an on/off tag cannot be of
BATCH = 4096  # stretches
DELAYS = np.unique(np.geomspace(1, 1e5, 45).astype(int))  # at which an alarm is tried


@dataclass(frozen=True, eq=False)
class Judged:
    findings: list[Finding]
    scores: Floats  # (channels, rows of the data), of all candidates
    evidence: Evidence  # before anything was found


@dataclass(frozen=True, eq=False)
class Judging:
    judge: Judge
    threshold: float  # in log odds
    longest: int | None = None  # rows in a candidate

    def __call__(self, section: Section, progress: Progress = no_progress) -> Judged:
        progress(0, "Predicting each sensor from the others")
        evidence = first = Evidence(section)
        progress(0.4, "Weighing the evidence")
        found, findings = candidates(evidence), list[Finding]()
        found = found[found.length <= (self.longest or section.rows)]
        odds = self._odds(evidence, found)
        scores = _painted(section, found, self._score(odds[:, 0]))
        for left in reversed(range(ROUNDS)):
            progress(0.9 - 0.1 * left, "Telling liars from their neighbours")
            taken, rivals, deferred = pick(evidence, found, odds, self.threshold)
            findings += self._findings(evidence, found[taken], odds[taken, 0], rivals)
            found = _unexplained(found[deferred], findings, section)
            if not left or not len(found):
                break
            evidence = Evidence(section.without(finding.span for finding in findings))
            odds = self._odds(evidence, found)
        return Judged(findings, scores, first)

    def _odds(self, evidence: Evidence, stretches: Stretches) -> Floats:
        batches = (stretches[at : at + BATCH] for at in range(0, max(len(stretches), 1), BATCH))
        return np.concatenate([self.judge(evidence.table(batch)) for batch in batches])

    def _score(self, odds: Floats) -> Floats:
        return np.exp(((odds - self.threshold) / ODDS_PER_E).clip(max=10))

    def _findings(
        self, evidence: Evidence, taken: Stretches, odds: Floats, rivals: Ints
    ) -> list[Finding]:
        if not len(taken):
            return []
        spans = zip(taken.channel.tolist(), taken.start.tolist(), taken.stop.tolist(), strict=True)
        start, stop = np.transpose([sharpened(evidence, *span) for span in spans])
        taken = replace(taken, start=start, stop=stop)
        kinds = self._odds(evidence, taken)[:, len(FITS) :]
        still = evidence.holds.of(taken)[0] > 1.6
        kinds[:, KINDS.index("stuck")] = np.where(still & (taken.length > 8), np.inf, -np.inf)
        switches = [is_switch(evidence.section.series[channel]) for channel in taken.channel]
        kinds[np.ix_(switches, [KINDS.index(kind) for kind in SIZED])] = -np.inf
        sensors, seam = evidence.section.sensors.tolist(), evidence.section.seam
        raised, words = self._raised(evidence, taken), reasons(evidence, taken)
        return [
            Finding(
                sensor=sensors[taken.channel[place]],
                start=int(start[place] - seam),
                stop=int(stop[place] - seam),
                raised=int(raised[place] - seam),
                score=float(self._score(odds[place])),
                confidence=self.judge.confidence(odds[place]),
                kind=KINDS[kinds[place].argmax()],
                evidence=words[place],
                rivals=(sensors[rival],) if rival >= 0 else (),
            )
            for place, rival in enumerate(rivals.tolist())
        ]

    def _raised(self, evidence: Evidence, taken: Stretches) -> Ints:
        """The first row at which the judge would have been sure, with no later row to look at."""
        place, delay = np.nonzero(taken.length[:, None] > DELAYS)
        stop = taken.start[place] + DELAYS[delay]
        sure = self._odds(evidence, replace(taken[place], stop=stop, horizon=stop))[:, 0]
        raised = taken.stop.copy()
        np.minimum.at(raised, place[sure > self.threshold], stop[sure > self.threshold])
        return raised - 1


def _unexplained(found: Stretches, findings: list[Finding], section: Section) -> Stretches:
    covered = np.zeros(len(found))
    for one in findings:
        own = section.sensors[found.channel] == one.sensor
        covered += own * found.shared(one.start + section.seam, one.stop + section.seam)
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
