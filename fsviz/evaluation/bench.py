"""The user's own record and reference, as the ground on which settings are tried.

Advice holds only for the scan that it was measured on: how often a method cries wolf turns on which
rows it trusts, and how far the plant has drifted from them since. So nothing here is cut to size.
"""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fsviz.detection.findings import ScanFindings
from fsviz.detection.runs import cover, true_runs
from fsviz.detection.tables import load
from fsviz.detection.windowed.plan import plan
from fsviz.errors import InputError
from fsviz.evaluation.scanner import Scanner
from fsviz.evaluation.scorecard import Found, false_incidents
from fsviz.records import KnownAttack, Record
from fsviz.settings import Settings
from fsviz.types import Mask, Progress, no_progress

SURE = 0.9  # the confidence from which an incident of the default detector is taken for real
_FEWEST_CLEAN_ROWS = 50
_MOST_KEPT_SCANS = 32


class Untouched(NamedTuple):
    """What the Scan page shows with some settings."""

    incidents: int
    false_incidents: int
    flagged: float  # the share of the tested, clean rows that lie in an incident
    seconds: float = math.nan


UNSCANNED = Untouched(0, 0, math.nan)


@dataclass(frozen=True, eq=False)
class HonestScan:
    incidents: Sequence[Found]
    findings: ScanFindings | None  # of the paper's methods, whose scores and thresholds are reused
    summary: Untouched


def row_choices(settings: Settings) -> Settings:
    """Only those settings that say which rows and sensors there are to test."""
    names = ("reference_rows", "reference_start", "normal", "exclude")
    return Settings(**{name: getattr(settings, name) for name in names})


class Bench:
    def __init__(self, record: Record, reference: Record | None, settings: Settings) -> None:
        if nothing := record.nothing_to_test:
            raise InputError(nothing)
        self.choices = row_choices(settings)
        self.frame, self._reference, _, _ = load(record, reference, self.choices)
        self.truth = record.truth
        self.is_screened = bool(record.truth)
        self._scans: dict[Settings, HonestScan] = {}
        self._automatic_windows: dict[Settings, int] = {}

        # The paper's methods test the fewest rows, since they must trust some.
        self._tested, self.reference_rows = self._rows(replace(self.choices, model="gaussian"))
        self.tested_rows = int(self._tested.sum())
        self.longest_stretch = int(np.diff(true_runs(self.clean)).max(initial=0))
        if self.longest_stretch < _FEWEST_CLEAN_ROWS:
            raise InputError(
                "Attacks are planted in tested rows that hold no known attack, and no "
                f"{_FEWEST_CLEAN_ROWS} such rows stand together. On the Data page, give a longer "
                "record or trust fewer rows."
            )

    @property
    def clean(self) -> Mask:
        """The rows that every method tests, and that hold no attack as far as is known."""
        return self._tested & ~self._cover(self.truth)

    def scanner(self, progress: Progress, copy: Record | None = None) -> Scanner:
        return Scanner(copy or Record(self.frame), self._reference, progress)

    def screen(self, scanner: Scanner) -> None:
        """Where no truth is known, a real attack must not count as a false alarm."""
        if not self.is_screened:
            began, plain = time.perf_counter(), replace(self.choices, exclude=())
            found = scanner.by_default(plain)
            self.truth = tuple(
                KnownAttack(tuple(one.sensors), one.start_row, one.stop_row, one.kind)
                for one in found
                if one.confidence >= SURE
            )
            self.is_screened = True
            self._keep(plain, found, None, began)

    def has_scanned(self, settings: Settings) -> bool:
        return settings in self._scans

    def honest_scan(self, settings: Settings, scanner: Scanner) -> HonestScan:
        if settings not in self._scans:
            began = time.perf_counter()
            if settings.uses_default_detector:
                self._keep(settings, scanner.by_default(settings), None, began)
            else:
                self._keep(settings, *scanner.by_windows(settings), began)
        return self._scans[settings]

    def automatic_window(self, settings: Settings) -> int:
        """The window that one of the paper's methods chooses for itself."""
        settings = replace(settings, window=None, step=None)
        if settings not in self._automatic_windows:
            samples, _ = self.scanner(no_progress).samples(settings)
            self._automatic_windows[settings] = plan(samples, settings, whole=False)[0].window or 0
        return self._automatic_windows[settings]

    def summarize(self, settings: Settings, incidents: Sequence[Found]) -> Untouched:
        clean = self._rows(settings)[0] & ~self._cover(self.truth)
        flagged = (self._cover(incidents) & clean).sum() / max(clean.sum(), 1)
        return Untouched(len(incidents), false_incidents(incidents, self.truth), float(flagged))

    def _keep(
        self,
        settings: Settings,
        incidents: Sequence[Found],
        findings: ScanFindings | None,
        began: float,
    ) -> None:
        summary = self.summarize(settings, incidents)._replace(seconds=time.perf_counter() - began)
        if len(self._scans) >= _MOST_KEPT_SCANS:
            del self._scans[next(iter(self._scans))]
        self._scans[settings] = HonestScan(incidents, findings, summary)

    def _rows(self, settings: Settings) -> tuple[Mask, int]:
        """Those that a scan tests, and how many it trusts."""
        origins = self.scanner(no_progress).rows(settings).origins
        tested = np.ones(len(self.frame), bool)
        tested[origins[origins >= 0]] = False
        return tested, len(origins)

    def _cover(self, stretches: Sequence[Found | KnownAttack]) -> Mask:
        spans = np.array([(each.start_row, each.stop_row) for each in stretches], int)
        return cover(spans.reshape(-1, 2), len(self.frame))
