"""What `scan` and `compare` return."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from fsviz.detection.default.explaining.plant import Plant
from fsviz.detection.flags import SUSPECT, FlaggedSpan, flag_table
from fsviz.detection.runs import cover
from fsviz.settings import Settings
from fsviz.types import Sensor


@dataclass(frozen=True, kw_only=True)
class Loop:
    """The earlier stretch whose values an incident repeats."""

    source: str  # "reference" or "data": the table that the positions refer to
    start_row: int
    stop_row: int
    start: Hashable
    end: Hashable


@dataclass(frozen=True, kw_only=True)
class Incident:
    """A stretch in which some sensors did not agree with the others."""

    sensors: list[Sensor]  # most suspect first
    start_row: int  # the estimated onset
    stop_row: int
    alarm_row: int  # the last row that the first alarm needed
    start: Hashable  # index labels of the first and the last row
    end: Hashable
    kind: str
    severity: float  # the highest score, as a multiple of its threshold
    effect: float  # typical gap between read and expected, in the first sensor's units
    ambiguous: bool  # the data cannot tell which of `sensors` it was
    broken_links: list[Sensor]  # the neighbours that the first sensor stopped following
    loop: Loop | None
    confidence: float = math.nan  # that it is real, from 0 to 1; NaN by the paper's methods
    evidence: list[str] = field(default_factory=list)  # the strongest pieces, as sentences
    id: str = ""  # the same after a rescan, or with rows appended


@dataclass(frozen=True, kw_only=True)
class Dropout:
    """A stretch in which some sensors reported nothing."""

    sensors: list[Sensor]
    start_row: int
    stop_row: int
    start: Hashable
    end: Hashable


@dataclass(frozen=True, eq=False, kw_only=True)
class ScanResult:
    scores: pd.DataFrame  # windows x sensors, indexed by the label of each window's last row
    thresholds: pd.Series
    windows: pd.DataFrame  # `start_row` and `stop_row` for each row of `scores`
    incidents: list[Incident]
    dropouts: list[Dropout]
    protection: pd.DataFrame  # per sensor: `explained` (0 to 1), `level` and `witnesses`
    notes: list[str]
    settings: Settings
    data: pd.DataFrame  # all rows, and the sensors that were scanned
    reference: pd.DataFrame
    _plant: Plant = field(repr=False)  # what was learnt, kept for `expected_values`
    _flagged: list[FlaggedSpan] = field(default_factory=list, repr=False)  # by the checks

    @cached_property
    def flags(self) -> pd.DataFrame:
        """Shaped like `data`: 1 good, 2 not tested, 3 suspect, 4 bad and 9 missing (QARTOD)."""
        rows = cover(self.windows.to_numpy(int)[self.scores.notna().any(axis=1)], len(self.data))
        rows[self.settings.reference_start :][: self.settings.reference_rows or 0] = False
        blamed = [
            (self.data.columns.get_loc(sensor), one.start_row, one.stop_row, SUSPECT)
            for one in self.incidents
            for sensor in one.sensors
        ]
        columns = self.thresholds.notna().to_numpy()
        return flag_table(self.data, rows, columns, [*blamed, *self._flagged], self.settings.normal)


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict:
    detected: bool
    suspects: list[Sensor]  # most suspect first; empty unless `detected`
    ambiguous: bool  # the data cannot tell which of `suspects` it was
    scores: pd.Series
    thresholds: pd.Series
    p_values: pd.Series
    notes: list[str]
    settings: Settings
