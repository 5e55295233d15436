"""The columns, alone or together, that could give a table its time."""

import re
from dataclasses import dataclass
from itertools import islice, pairwise, takewhile
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from fsviz.records.cells import kind_of
from fsviz.records.columns.numbers import read_numbers
from fsviz.records.names import is_nameless, is_unnamed, words_of
from fsviz.records.table import as_text, is_text, sample
from fsviz.records.times.numeric import (
    counts_days,
    guess_count,
    is_packed_clock,
    read_calendar,
    runs_one_way,
    ticks_steadily,
)
from fsviz.records.times.shapes import month_number
from fsviz.records.times.stamps import DAY
from fsviz.records.times.words import is_bookkeeping, is_time_name, mentions_time, name_parts
from fsviz.records.times.written import LEAP_YEAR, has_stand_in_date, read_clocks, read_dates
from fsviz.types import Floats

# A date may have its time of day with it. An hour is written 1430 or 143000.
TimeKind: TypeAlias = Literal["date", "count", "clock", "hour", "elapsed"]

_PLAIN_NUMBERS = (None, "hour", "elapsed")
_CALENDAR = ("year", "month", "day", "day of year")
_TIME_OF_DAY = ("hour", "minute", "second", "half")
# What a run of nameless columns has to hold to be a time. An hour may be written 1330.
_YEAR, _DAY_OF_YEAR = {"year": range(1900, 2101)}, {"day of year": range(1, 367)}
_MONTH_AND_DAY = {"month": range(1, 13), "day": range(1, 32)}
_CLOCK = {"hour": range(25), "minute": range(60), "second": range(60)}
_NAMELESS_RUNS = (
    _YEAR | _MONTH_AND_DAY | _CLOCK,
    _YEAR | _DAY_OF_YEAR | _MONTH_AND_DAY | _CLOCK,
    _YEAR | _DAY_OF_YEAR | {"hour": range(2401), "second": range(60)},
)
_DURATION_WORDS = {"s", "sec", "secs", "seconds", "ms", "millis", "min", "elapsed"}
_LEADING_ROWS = 2000
_MOST_SOURCES = 12
_LONGEST_MONTH = 31
_DECADE = 3650 * DAY
_ZONE_NAME = re.compile(r"[A-Z]{1,2}[SDE]T|GMT")  # which some give to the time of day


@dataclass(frozen=True)
class TimeSource:
    """The column that plays each part: a TimeKind, or a part such as "year" or "minute"."""

    parts: dict[str, str]

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.parts.values())


def find_sources(cells: pd.DataFrame, decimal: str, *, chosen: bool = False) -> list[TimeSource]:
    """Likeliest first. If the user has `chosen` the columns, their names need not say "time"."""
    found = (
        (name, _time_kind(column, decimal, named=chosen or is_time_name(name), leading=place == 0))
        for place, (name, column) in enumerate(cells.items())
    )
    kinds: dict[str, TimeKind | None] = dict.fromkeys(cells)
    kinds.update(islice(((name, kind) for name, kind in found if kind), _MOST_SOURCES))
    parts = {
        part: name
        for part, name in name_parts(list(cells)).items()
        if kinds[name] in _PLAIN_NUMBERS
        and _share(read_part(part, sample(cells[name]), decimal)) > 0.5
    }
    days: list[dict[str, str]] = [
        {kind: name} for name, kind in kinds.items() if kind in ("date", "count")
    ]
    if len(days) > 1:
        days.sort(key=lambda day: _rank(day, cells, kinds, decimal))
    if calendar := _calendar(parts, cells, decimal, chosen):
        days.append(calendar)
    sources = [day | _time_of_day(day, cells, kinds, parts | calendar, decimal) for day in days]
    undated: list[dict[str, str]] = [
        {kind: name} for name, kind in kinds.items() if kind in ("clock", "hour", "elapsed")
    ]
    return [
        TimeSource(source) for source in sources or sorted(undated, key=lambda s: "elapsed" in s)
    ]


def read_part(part: str, column: pd.Series, decimal: str) -> Floats:
    """The numbers of a part such as "hour". A month may be a word, and AM and PM give 0 and 12."""
    if part == "half":
        return as_text(column).str.lower().map({"am": 0, "pm": 12}).to_numpy(dtype=float)
    numbers = read_numbers(column, decimal)
    if part == "month" and numbers.strays.any():
        named = as_text(column).map(month_number, na_action="ignore").to_numpy(dtype=float)
        return np.fmax(numbers.values, named)
    return numbers.values


def _time_kind(column: pd.Series, decimal: str, *, named: bool, leading: bool) -> TimeKind | None:
    """`named` says that the name means time, `leading` that this is the first column."""
    if column.dtype.kind == "M":
        return "date"
    glance = column.iloc[:: max(len(column) // 24, 1)].dropna()
    kinds = {kind_of(str(cell)) for cell in glance}
    if is_text(column) and ("time" in kinds or named):
        cells = sample(column)
        dates, clocks = _share(read_dates(cells).seconds), _share(read_clocks(cells).seconds)
        if max(dates, clocks) > (0 if named and "number" not in kinds else 0.5):
            return "date" if dates >= clocks and not has_stand_in_date(cells) else "clock"
    long_numbers = any(len(str(cell).partition(".")[0]) >= 8 for cell in glance)
    if "number" in kinds and (named or leading or long_numbers or column.name == "t"):
        return _numeric_kind(column.iloc[:_LEADING_ROWS], decimal, named, leading)
    return None


def _numeric_kind(column: pd.Series, decimal: str, named: bool, leading: bool) -> TimeKind | None:
    """Numbers are times by their name, or by ticking as no sensor does."""
    name, values = str(column.name), read_numbers(column, decimal).values
    one_way, steady = runs_one_way(values), ticks_steadily(values)
    if (named or one_way) and _is_compact_date(sample(column)):
        return "date"
    named = named or (one_way and name == "t")
    count = guess_count(values)
    if counts_days(count):  # such small numbers may as well be seconds since the start
        is_duration = not _DURATION_WORDS.isdisjoint(words_of(name))
        fine = _has_fractions(values)
        by_name = named and (fine or count == "spreadsheet")
        by_steps = steady and is_unnamed(name) and fine
        if (by_name or by_steps) and not is_duration and _usual_step(values) <= _LONGEST_MONTH:
            return "count"
    elif count and (named or (steady and (leading or is_unnamed(name) or mentions_time(name)))):
        return "count"
    if (named or (leading and is_unnamed(name))) and is_packed_clock(values):
        return "hour"
    return "elapsed" if named and one_way else None


def _is_compact_date(cells: pd.Series) -> bool:
    text = as_text(cells)
    return text.str.match("19|20").mean() > 0.9 and _share(read_dates(text).seconds) > 0.9


def _usual_step(values: Floats) -> float:
    steps = np.diff(np.unique(values[np.abs(values) < 1e9]))
    return float(np.median(steps)) if len(steps) else 0.0


def _has_fractions(values: Floats) -> bool:
    return bool((values[np.isfinite(values)] % 1).any())


def _share(seconds: Floats) -> float:
    return float(np.mean(~np.isnan(seconds))) if len(seconds) else 0.0


def _rank(
    day: dict[str, str], cells: pd.DataFrame, kinds: dict[str, TimeKind | None], decimal: str
) -> tuple[bool, bool, float, bool]:
    """Columns that tell rows apart come first; then the fuller; written dates; and file order."""
    ((kind, name),) = day.items()
    variety = {
        other: cells[other].iloc[:_LEADING_ROWS].nunique()
        for other, other_kind in kinds.items()
        if other_kind in ("date", "count") and is_bookkeeping(other) == is_bookkeeping(name)
    }
    coarse = 2 * variety[name] < max(variety.values())
    return is_bookkeeping(name), coarse, _untimed_share(cells[name], kind, decimal), kind == "count"


def _untimed_share(column: pd.Series, kind: str, decimal: str) -> float:
    """Until it has a fix, a satellite clock shows nothing, a dash or the day it starts from."""
    first = column.iloc[:_LEADING_ROWS].dropna()
    if kind == "count":
        seconds = read_numbers(first, decimal).values
        unset = ~(seconds > 0)
    else:
        seconds = read_dates(as_text(first)).seconds
        unset = ~(seconds > np.fmax.reduce(seconds, initial=0) - _DECADE)
    return (column.isna().sum() + unset.sum()) / len(column)


def _calendar(
    parts: dict[str, str], cells: pd.DataFrame, decimal: str, chosen: bool
) -> dict[str, str]:
    if "year" in parts and "day" in parts and "month" not in parts:
        return {"year": parts["year"], "day of year": parts["day"]}
    if "year" in parts and ("month" in parts or "day of year" in parts):
        return {part: name for part, name in parts.items() if part in _CALENDAR}
    days = {part: name for part, name in parts.items() if part in _CALENDAR}
    if "day of year" in days or {"month", "day"} <= days.keys():
        values = {
            part: read_part(part, cells[name].iloc[:_LEADING_ROWS], decimal)
            for part, name in days.items()
        }
        if chosen or runs_one_way(read_calendar(values, LEAP_YEAR)):
            return days
    # Without names, go by what the first columns hold. A station's number may stand in front.
    names = list(takewhile(lambda name: chosen or is_nameless(name), cells.columns[:9]))
    values = {name: read_numbers(sample(cells[name]), decimal).values for name in names}
    runs = (
        _nameless_run(ranges, names[skipped:], values)
        for skipped in range(3)
        for ranges in _NAMELESS_RUNS
    )
    return max(runs, key=len) or _day_and_clock(names, cells.iloc[:_LEADING_ROWS], decimal)


def _day_and_clock(names: list[str], cells: pd.DataFrame, decimal: str) -> dict[str, str]:
    """A day of the year that goes up just when the HHMM beside it comes round."""
    for pair in islice(pairwise(names), 2):
        days, clock = (read_numbers(cells[name], decimal).values for name in pair)
        fits = np.isin(days, range(1, 367)).all() and is_packed_clock(clock)
        if fits and np.mean((np.diff(days) != 0) == (np.diff(clock) < 0)) > 0.98:
            return dict(zip(("day of year", "hour"), pair, strict=True))
    return {}


def _nameless_run(
    ranges: dict[str, range], names: list[str], values: dict[str, Floats]
) -> dict[str, str]:
    """The parts that the columns fit in turn, if those give a time that runs one way."""
    pairs = zip(ranges, names, strict=False)
    run = dict(takewhile(lambda pair: np.isin(values[pair[1]], ranges[pair[0]]).all(), pairs))
    if len(run) < 3 or len({len(values[name]) for name in run.values()}) > 1:
        return {}
    moments = np.unique([values[name] for name in run.values()], axis=1, return_inverse=True)[1]
    return run if runs_one_way(moments.astype(float)) else {}


def _time_of_day(
    day: dict[str, str],
    cells: pd.DataFrame,
    kinds: dict[str, TimeKind | None],
    parts: dict[str, str],
    decimal: str,
) -> dict[str, str]:
    """The columns that add hours, minutes and so on to a date that has none."""
    fraction = {"fraction": parts["fraction"]} if "fraction" in parts else {}
    half = {"half": parts["half"]} if "half" in parts else {}
    if day.keys().isdisjoint(_CALENDAR) and not _at_midnight(
        cells[next(iter(day.values()))], "count" in day, decimal
    ):
        return fraction
    after = max(list(cells).index(name) for name in day.values())
    nearest_first = [*list(cells)[after + 1 :], *list(cells)[:after]]
    if clock := next((name for name in nearest_first if kinds[name] == "clock"), None):
        return {"clock": clock} | half | fraction
    if "hour" in parts:
        return {part: name for part, name in parts.items() if part in _TIME_OF_DAY} | fraction
    for name in nearest_first[:1]:
        if kinds[name] in _PLAIN_NUMBERS and name not in day.values():
            values = read_numbers(cells[name].iloc[:_LEADING_ROWS], decimal).values
            named = is_time_name(name) or _ZONE_NAME.fullmatch(name)
            if (named and _share(values) > 0.5) or is_packed_clock(values) or _counts_hours(values):
                return {"hour": name}
    return {}


def _counts_hours(values: Floats) -> bool:
    """Round and round, from 0 to 23 or from 1 to 24."""
    if len(values) <= 24 or not np.isin(values, range(25)).all():
        return False
    return bool(np.mean(np.diff(values) % 24 == 1) > 0.9)


def _at_midnight(column: pd.Series, is_count: bool, decimal: str) -> bool:
    cells = sample(column)
    if is_count:
        values = read_numbers(cells, decimal).values
        return counts_days(guess_count(values)) and not _has_fractions(values)
    return not (read_dates(as_text(cells)).seconds % DAY > 0).any()
