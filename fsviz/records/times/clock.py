"""A table's time: which columns give it, and the stamp of each row."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from fsviz.errors import InputError
from fsviz.records.account import FILE_STRIDE, Account
from fsviz.records.cells import is_value
from fsviz.records.names import find, listed, quoted
from fsviz.records.table import as_text, is_text
from fsviz.records.times.numeric import (
    COUNTS,
    could_be_elapsed,
    guess_count,
    read_calendar,
    read_count,
    read_time_of_day,
)
from fsviz.records.times.sources import TimeSource, find_sources, read_part
from fsviz.records.times.stamps import DAY, to_stamps
from fsviz.records.times.words import is_time_name
from fsviz.records.times.written import ORDERS, Reading, date_in, read_clocks, read_dates
from fsviz.types import Floats, Ints, Mask

_SECOND_DAY = DAY * 1e6


class Extent(NamedTuple):
    """Of one file's rows; its first and last stamp are in microseconds."""

    rows: int
    first: int
    last: int


@dataclass(frozen=True)
class Clock:
    """One stamp per row. Unless they are `dated`, they only order and align the rows."""

    stamps: pd.DatetimeIndex
    lines: Ints  # as in a table's index; the rows of a file stand together
    columns: tuple[str, ...] = ()
    basis: Literal["none", "time of day", "dates"] = "none"
    in_utc: bool = False  # though the stamps name no zone

    @property
    def dated(self) -> bool:
        return self.basis != "none"

    @cached_property
    def starts(self) -> Ints:
        """The first row of each file."""
        if self.lines[0] // FILE_STRIDE == self.lines[-1] // FILE_STRIDE:
            return np.zeros(1, int)
        return np.flatnonzero(np.diff(self.lines // FILE_STRIDE, prepend=-1))

    @cached_property
    def steps(self) -> Ints:
        """From each row to the next in its file; 0 from one file to the next."""
        steps = np.diff(self.stamps.asi8)
        steps[self.starts[1:] - 1] = 0
        return steps

    def take(self, rows: Mask | Ints) -> "Clock":
        return replace(self, stamps=self.stamps[rows], lines=self.lines[rows])

    def rows_by_file(self) -> dict[int, Ints]:
        numbers = (self.lines[self.starts] // FILE_STRIDE).tolist()
        return dict(
            zip(numbers, np.split(np.arange(len(self.lines)), self.starts[1:]), strict=True)
        )

    def extents(self) -> dict[int, Extent]:
        starts, micros = self.starts, self.stamps.asi8
        columns = (
            self.lines[starts] // FILE_STRIDE,
            np.diff(starts, append=len(micros)),
            np.minimum.reduceat(micros, starts),
            np.maximum.reduceat(micros, starts),
        )
        return {number: Extent(*rest) for number, *rest in sorted(np.transpose(columns).tolist())}


def read_clock(cells: pd.DataFrame, decimal: str, account: Account) -> Clock:
    time_format = account.options.time_format or None
    if time_format and "%" not in time_format and time_format not in (*ORDERS, *COUNTS):
        raise InputError(
            f"{quoted(time_format)} is no time format. Set time_format to "
            f"{', '.join([*ORDERS, *COUNTS])} or a pattern such as %d.%m.%Y %H:%M."
        )
    columns, source = _settle_columns(cells, decimal, account)
    lines = cells.index.to_numpy()
    if not columns:
        return Clock(to_stamps(np.zeros(len(cells))), lines)
    if time_format and "%" in time_format:
        account.settle("time_format", time_format, "")
        return Clock(_read_pattern(cells[list(columns)], time_format), lines, columns, "dates")
    if time_format in COUNTS and (source is None or len(columns) == 1):
        source = TimeSource({"count": columns[0]})
    if source is None:
        raise InputError(
            f"{listed(columns)} holds no time that can be recognized. Set time_format to its "
            "pattern, such as %d.%m.%Y %H:%M, or set time_columns to another column."
        )
    stamps = _read_source(source, cells, decimal, account)
    if "elapsed" in source.parts:
        return Clock(stamps, lines, columns)
    counted = account.guesses.get("time_format")
    in_utc = counted is not None and str(counted.value).startswith("epoch")
    dateless = (
        stamps.asi8[~stamps.isna()].min(initial=_SECOND_DAY) < _SECOND_DAY
        and "clock" in source.parts
    )
    return Clock(
        stamps,
        lines,
        columns,
        "time of day" if dateless and len(source.parts) == 1 else "dates",
        in_utc,
    )


def _settle_columns(
    cells: pd.DataFrame, decimal: str, account: Account
) -> tuple[tuple[str, ...], TimeSource | None]:
    """The time's columns, and the part that each plays, if that can be recognized."""
    sources = find_sources(cells, decimal)
    guess, reason, doubtful = _guess_columns(sources, cells, account)
    alternatives = [*(source.columns for source in sources), ()]
    columns = account.settle("time_columns", guess, reason, alternatives, doubtful=doubtful)
    columns = tuple(dict.fromkeys(find(name, cells.columns, "time_columns") for name in columns))
    if account.options.time_columns:
        sources = find_sources(cells[list(columns)], decimal, chosen=True)
    return columns, next((source for source in sources if {*source.columns} == {*columns}), None)


def _guess_columns(
    sources: list[TimeSource], cells: pd.DataFrame, account: Account
) -> tuple[tuple[str, ...], str, bool]:
    """The columns, the reason, and whether a column that is called a time casts doubt on them."""
    guess = sources[0].columns if sources else ()
    if unread := _unread_time(cells, beside=guess):
        if account.options.time_format and not guess:
            return (unread,), f"The time is in {quoted(unread)}.", False
        example = quoted(cells[unread].dropna().iloc[0])
        fallback = f"only {listed(guess)} is used" if guess else "rows go by number"
        return guess, f"{example} in {quoted(unread)} needs a time_format, so {fallback}.", True
    if not guess:
        return (), "No column holds a time, so rows go by number.", False
    if "elapsed" in sources[0].parts:
        reason = f"{listed(guess)} counts time from an unknown start, so rows go by number."
        return guess, reason, False
    return guess, f"The time is in {listed(guess)}.", False


def _unread_time(cells: pd.DataFrame, beside: tuple[str, ...]) -> str:
    """A column of text that is called a time, and tells more rows apart than those `beside` it."""
    first_rows = cells.iloc[:200]
    moments = len(first_rows[list(beside)].drop_duplicates()) if beside else 0
    for name, column in first_rows.items():
        if name not in beside and is_time_name(name) and is_text(column):
            unknown = not any(map(is_value, column.dropna().iloc[:5]))
            if column.nunique() > moments and (unknown or not beside):
                return name
    return ""


def _read_source(
    source: TimeSource, cells: pd.DataFrame, decimal: str, account: Account
) -> pd.DatetimeIndex:
    parts = {part: cells[name] for part, name in source.parts.items()}
    if list(parts) == ["date"] and (stamps := _as_they_are(parts["date"])) is not None:
        return stamps
    numbers = {
        part: read_part(part, column, decimal)
        for part, column in parts.items()
        if part not in ("date", "clock")
    }
    clock = _read_time_of_day(parts, numbers, len(cells))
    reading = _on_its_day(clock.seconds, parts, numbers, account)
    if reading.format:
        account.settle(
            "time_format",
            reading.format,
            reading.reason,
            reading.alternatives,
            doubtful=reading.doubtful,
        )
    offsets = reading.offsets if clock.offsets is None else clock.offsets
    if offsets is not None and len(pd.unique(offsets[~np.isnan(offsets)])) > 1:
        account.note("The times have several offsets, as with daylight saving, and now share one.")
    stamps = to_stamps(reading.seconds, offsets)
    counted_in_utc = reading.format.startswith("epoch") and account.options.timezone
    return stamps.tz_localize("UTC") if counted_in_utc and stamps.tz is None else stamps


def _as_they_are(column: pd.Series) -> pd.DatetimeIndex | None:
    """Stamps that need no interpreting: typed ones, and strict ISO 8601 without an offset."""
    try:
        stamps = (
            pa.array(column).cast(pa.timestamp("us")).to_pandas() if is_text(column) else column
        )
    except pa.ArrowInvalid:
        return None
    return pd.DatetimeIndex(stamps).rename(None) if stamps.dtype.kind == "M" else None


def _read_time_of_day(
    parts: dict[str, pd.Series], numbers: dict[str, Floats], rows: int
) -> Reading:
    """What the columns beside the date add to it."""
    if "clock" in parts:
        clock = read_clocks(parts["clock"])
    else:
        clock = Reading(read_time_of_day(numbers) if "hour" in numbers else np.zeros(rows))
    if "half" in numbers:
        clock = replace(clock, seconds=clock.seconds % (DAY / 2) + numbers["half"] * 3600)
    if "fraction" not in numbers:
        return clock
    fraction = np.where(np.abs(numbers["fraction"]) < 1000, numbers["fraction"], 0)
    return replace(clock, seconds=clock.seconds + fraction / (1000 if fraction.max() >= 1 else 1))


def _on_its_day(
    clock: Floats, parts: dict[str, pd.Series], numbers: dict[str, Floats], account: Account
) -> Reading:
    time_format = account.options.time_format
    if "date" in parts:
        # Some reports print the date only when it changes.
        dates = parts["date"].ffill() if "clock" in parts else parts["date"]
        return read_dates(as_text(dates), time_format, clock)
    if "count" in parts:
        count = time_format if time_format in COUNTS else guess_count(numbers["count"])
        reading = read_count(numbers["count"], count or "epoch-s")
        named_a_date = len(parts) > 1 or "dat" in str(parts["count"].name).lower()
        doubtful = not named_a_date and could_be_elapsed(numbers["count"], reading)
        return replace(reading, seconds=reading.seconds + clock, doubtful=doubtful)
    if "year" in parts:
        return Reading(read_calendar(numbers) + clock)
    if "elapsed" in parts:
        return Reading(numbers["elapsed"])
    return Reading(_on_days_in_turn(clock, parts["clock"].index.to_numpy(), account))


def _on_days_in_turn(clock: Floats, lines: Ints, account: Account) -> Floats:
    """Times of day alone. Each of several files begins on the date in its name, if all have one."""
    files, numbers = pd.factorize(lines // FILE_STRIDE)
    dates = np.array([date_in(account.files[number]) for number in numbers])
    if len(account.files) > 1 and not np.isnan(dates).any():
        account.note("The times have no date, so each file's is taken from its name.")
    else:
        account.note("The times have no date, so the first day is shown as 1 January 1970.")
        dates = np.zeros(len(numbers))
        if account.options.shared_names == "merge":
            return _across_midnights(clock)
    pieces = np.split(clock, np.flatnonzero(np.diff(files)) + 1)
    return np.concatenate([_across_midnights(piece) for piece in pieces]) + dates[files]


def _across_midnights(seconds: Floats) -> Floats:
    steps = np.nan_to_num(pd.Series(seconds).ffill().diff().to_numpy())
    days = np.cumsum((steps < -DAY / 2).astype(int) - (steps > DAY / 2))
    return seconds + (days - days.min()) * DAY


def _read_pattern(cells: pd.DataFrame, pattern: str) -> pd.DatetimeIndex:
    first, *others = (as_text(cells[name]) for name in cells)
    text = first.str.cat(others, sep=" ") if others else first
    try:
        stamps = pd.to_datetime(text, format=pattern, errors="coerce", utc="%z" in pattern.lower())
    except (ValueError, re.error) as error:
        raise InputError(
            f"{quoted(pattern)} is no valid pattern ({error}). Correct time_format."
        ) from None
    return pd.DatetimeIndex(stamps).as_unit("us").rename(None)
