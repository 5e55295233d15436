"""What a detector hands back: plain arrays, with sensors and rows by position in the query."""

import math
from dataclasses import dataclass, field

from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.flags import FlaggedSpan
from fsviz.settings import Settings
from fsviz.types import Floats, Ints


@dataclass(frozen=True)
class Alarm:
    """A half-open span of query rows, and the columns blamed for it, most suspect first."""

    columns: tuple[int, ...]
    start: int
    stop: int
    raised: int  # the last row that the first alarm needed
    severity: float  # the highest score, as a multiple of its threshold
    kind: str
    ambiguous: bool = False
    lag: int = 0  # if the first column repeats earlier readings: from how many rows back
    confidence: float = math.nan  # the paper's methods give none, and no evidence
    evidence: tuple[str, ...] = ()


@dataclass(frozen=True)
class Protection:
    explained: float = 0.0  # the share of a sensor's movements that its witnesses predict
    level: str = "none"
    witnesses: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class ScanFindings:
    windows: Ints  # (windows, 2): start and stop row
    scores: Floats  # (windows, sensors): never negative, NaN where nothing could be tested
    thresholds: Floats  # (sensors,): positive, NaN for a sensor that was left out
    alarms: list[Alarm]
    settings: Settings  # with what was chosen from the data filled in
    notes: list[str]
    # The default detector learns these on its way.
    protection: dict[int, Protection] = field(default_factory=dict)
    lies_in_reference: list[tuple[int, int, int]] = field(default_factory=list)  # rows from its end
    flagged: list[FlaggedSpan] = field(default_factory=list)  # whether in an alarm or not
    channels: Channels | None = None


@dataclass(frozen=True, eq=False)
class CompareFindings:
    scores: Floats  # (sensors,), as are the next two: NaN for a sensor that was left out
    thresholds: Floats
    p_values: Floats  # for one sensor taken alone; never 0
    detected: bool
    suspects: tuple[int, ...]
    settings: Settings
    notes: list[str]
    ambiguous: bool = False
