"""All that is known before the network is asked, and the readings that are left for it."""

from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.checks.faults import find_faults
from fsviz.detection.default.checks.findings import flagged_spans, lasting_findings
from fsviz.detection.default.checks.spells import LASTING, Spell
from fsviz.detection.default.exact.proofs import find_proofs
from fsviz.detection.default.findings.finding import Finding, margin_of
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.sections import Sections
from fsviz.detection.default.signals.totals import computed_totals
from fsviz.detection.flags import BAD, FlaggedSpan
from fsviz.types import Floats, Ints

STRAY = -2  # the margin of a few flagged readings: they show, and leave room for near misses


@dataclass(frozen=True, eq=False)
class Screening:
    sections: Sections  # without the flagged readings, and without the totals
    proofs: list[Finding]
    faults: list[Spell]
    flagged: list[FlaggedSpan]
    totals: dict[int, list[int]]  # the parts of each
    shared: range  # the rows of the data that the reference holds too

    @classmethod
    def of(
        cls, readings: Floats, seam: int, channels: Channels, origins: Ints | None, elapsed: Floats
    ) -> "Screening":
        """The `readings` are the reference and, from row `seam`, the data. They are overwritten."""
        proofs, shared = find_proofs(readings, seam, channels, origins)
        failed = find_faults(channels, channels.series(readings, elapsed), seam)
        faults = [spell for spell in failed if not spell.is_mild]
        flagged = [*flagged_spans(faults, channels, seam)]
        flagged += [(*proof.span, BAD) for proof in proofs if proof.lag]
        for sensor, start, stop, _ in flagged:
            readings[seam + start : seam + stop, sensor] = np.nan
        readings[seam + shared.start : seam + shared.stop] = np.nan  # or all would look replayed
        totals = computed_totals(readings, np.unique(channels.sensors))
        readings[:, list(totals)] = np.nan
        sections = Sections(channels, readings[:seam], readings[seam:], elapsed)
        return cls(sections, proofs, faults, flagged, totals, shared)

    @property
    def findings(self) -> list[Finding]:
        return [*self.proofs, *lasting_findings(self.faults, self.sections)]

    @property
    def sources(self) -> dict[int, list[int]]:
        """Give what each total and each copy is computed from."""
        copies = self.sections.channels.copies
        return self.totals | {copy: [source] for copy, source in copies.items()}

    def complete(self, margins: Floats) -> None:
        """Score the readings that the network was not shown, by how far they pass their limits."""
        sensors, seam = self.sections.channels.sensors, self.sections.seam
        for one in (proof for proof in self.proofs if proof.start >= 0):
            growth = margin_of(np.arange(1, one.rows + 1) / one.rows) - margin_of(1)
            margins[one.sensor, one.start : one.stop] = one.margin + growth
        for spell in self.faults:
            rows, own = spell.rows - seam, spell.rows >= seam
            is_stray = len(rows) < LASTING and rows[-1] < margins.shape[1] - 1
            at = sensors[spell.channel], rows[own]
            margins[at] = margins[at].clip(STRAY) if is_stray else margin_of(spell.excess[own])
        for column, parts in self.sources.items():
            margins[column] = margins[parts].max(axis=0)
