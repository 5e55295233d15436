"""What follows from a failed check: its readings are flagged, and if it lasts it is a finding."""

from collections.abc import Iterator

import numpy as np

from fsviz.detection.default.checks.spells import LASTING, Spell
from fsviz.detection.default.findings.finding import BRIEF, Finding, margin_of
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.sections import Sections
from fsviz.detection.flags import BAD, SUSPECT, FlaggedSpan
from fsviz.detection.runs import clustered

# These are set by how much it takes to be believed, and not measured.
CONFIDENCE = {"bad": 0.95, "suspect": 0.85, "doubtful": 0.6}
WILD = 10  # times the limit
HEARD = {
    "bad": "It has no such habit in the rest of the record.",
    "suspect": "The other sensors do not bear that out.",
    "doubtful": "The other sensors contradict that.",
}


def lasting_findings(faults: list[Spell], sections: Sections) -> Iterator[Finding]:
    """A wild one that has only just begun may last, and a live feed cannot wait."""
    channels, seam = sections.channels, sections.seam
    for spell in faults:
        is_young = spell.rows[-1] == seam + len(sections.data) - 1 and spell.excess[-1] > WILD
        for is_own in spell.rows < seam, spell.rows >= seam:
            rows, excess = spell.rows[is_own] - seam, spell.excess[is_own]
            if spell.kind != "spike" and len(rows) >= (BRIEF if is_young else LASTING):
                yield Finding(
                    sensor=int(channels.sensors[spell.channel]),
                    start=int(rows[0]),
                    stop=int(rows[-1]) + 1,
                    raised=int(rows[max(int(np.argmax(excess >= 1)), BRIEF - 1)]),
                    margin=float(margin_of(excess.max())),
                    confidence=CONFIDENCE[spell.standing],
                    kind=spell.kind,
                    evidence=(spell.words, HEARD[spell.standing]),
                    rivals=tuple(channels.sensors[list(spell.rivals)].tolist()),
                    is_checked=True,
                )


def flagged_spans(faults: list[Spell], channels: Channels, seam: int) -> Iterator[FlaggedSpan]:
    for spell in faults:
        is_sure = spell.kind != "spike" and spell.standing != "doubtful"
        sensor, flag = int(channels.sensors[spell.channel]), BAD if is_sure else SUSPECT
        for run in clustered(spell.rows - seam, 1):
            yield sensor, int(run[0]), int(run[-1]) + 1, flag
