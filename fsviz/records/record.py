"""A table of sensor readings, and what is known about it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

import pandas as pd

from fsviz.records.options import OptionValue
from fsviz.types import Sensor

Role: TypeAlias = Literal[
    "sensor", "time", "tag", "value", "label", "counter", "quality", "text", "empty", "unused"
]


@dataclass(frozen=True)
class KnownAttack:
    """Ground truth: a half-open span of rows. A label column names no sensors."""

    sensors: tuple[Sensor, ...]
    start_row: int
    stop_row: int
    kind: str


@dataclass(frozen=True)
class Column:
    """What a column of a file, or a tag of a long one, was taken for."""

    name: str
    role: Role
    unit: str
    missing_share: float


@dataclass(frozen=True)
class Guess:
    """A choice the reader made. `read(source, **{option: alternative})` overrides it."""

    option: str
    value: OptionValue
    reason: str
    alternatives: tuple[OptionValue, ...] = ()
    doubtful: bool = False  # the file doesn't settle it, so the user should look


@dataclass(frozen=True)
class Origin:
    """What one file gave to a record."""

    name: str
    rows: int = 0
    span: tuple[pd.Timestamp, pd.Timestamp] | None = None
    sensors: tuple[str, ...] = ()
    left_out: str = ""  # the reason, if it gave nothing


@dataclass(frozen=True, eq=False)
class Record:
    """Readings, oldest row first: one float column per sensor, NaN where one is missing."""

    frame: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    units: dict[Sensor, str] = field(default_factory=dict)
    truth: tuple[KnownAttack, ...] = ()
    name: str = ""
    sha256: str = ""
    columns: tuple[Column, ...] = ()  # empty unless read from a file
    guesses: tuple[Guess, ...] = ()
    sheets: tuple[str, ...] = ()
    files: tuple[Origin, ...] = ()

    @property
    def rows(self) -> int:
        return len(self.frame)

    @property
    def span(self) -> tuple[pd.Timestamp, pd.Timestamp] | None:
        """The earliest and the latest time, if there are times."""
        index = self.frame.index
        if not isinstance(index, pd.DatetimeIndex) or index.isna().all():
            return None
        return index.min(), index.max()

    @cached_property
    def interval(self) -> pd.Timedelta | None:
        """The usual time from one row to the next. Rows with one stamp divide it among them."""
        if self.span is None:
            return None
        rows_per_stamp = self.frame.index.value_counts(sort=False).sort_index()
        if len(rows_per_stamp) < 2:
            return None
        return rows_per_stamp.index.diff().median() / rows_per_stamp.median()

    @cached_property
    def nothing_to_test(self) -> str:
        """Why no sensor here can be tested against another, or "" if one can."""
        if self.frame.shape[1] < 2:
            found = "only one sensor" if self.frame.shape[1] else "no sensor"
            return f"Nothing to test: there is {found}, and sensors are tested against each other."
        if not any(column.max() > column.min() for _, column in self.frame.items()):
            return "Nothing to test: no sensor's reading ever changes."
        return ""
