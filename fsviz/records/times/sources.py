"""The columns, alone or together, that could give a table its time."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from fsviz.records.formats.body import kind_of
from fsviz.records.names import is_unnamed, words_of
from fsviz.records.numbers import read_numbers
from fsviz.records.table import as_text, is_text, sample
from fsviz.records.times.numeric import guess_count, ticks_steadily
from fsviz.records.times.stamps import DAY
from fsviz.records.times.words import is_bookkeeping, is_time_name, name_parts
from fsviz.records.times.written import read_clocks, read_dates
from fsviz.types import Floats

# A date may have its time of day with it. Elapsed time has no known start.
TimeKind: TypeAlias = Literal["date", "count", "clock", "elapsed"]

_CALENDAR = ("year", "month", "day", "day of year")
_TIME_OF_DAY = ("hour", "minute", "second")
_DURATION_WORDS = {"s", "sec", "secs", "seconds", "ms", "min", "elapsed"}
_LEADING_ROWS = 2000


@dataclass(frozen=True)
class TimeSource:
    """The column that plays each part: a TimeKind, or a part such as "year" or "minute"."""

    parts: dict[str, str]

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.parts.values())


def find_sources(cells: pd.DataFrame, decimal: str, *, chosen: bool = False) -> list[TimeSource]:
    """Likeliest first. If the user has `chosen` the columns, their names need not say "time"."""
    kinds = {
        name: _time_kind(column, decimal, named=chosen or is_time_name(name), leading=place == 0)
        for place, (name, column) in enumerate(cells.items())
    }
    parts = {
        part: name
        for part, name in name_parts(list(cells)).items()
        if kinds[name] in (None, "elapsed") and _holds_numbers(cells[name], decimal)
    }
    days: list[dict[str, str]] = [
        {kind: name} for name, kind in kinds.items() if kind in ("date", "count")
    ]
    days.sort(key=lambda day: _rank(day, cells, kinds))
    if calendar := _calendar(parts, cells, decimal, chosen):
        days.append(calendar)
    sources = [day | _time_of_day(day, cells, kinds, parts | calendar, decimal) for day in days]
    undated: list[dict[str, str]] = [
        {kind: name} for name, kind in kinds.items() if kind in ("clock", "elapsed")
    ]
    return [
        TimeSource(source) for source in sources or sorted(undated, key=lambda s: "clock" not in s)
    ]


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
            return "date" if dates >= clocks else "clock"
    long_numbers = any(len(str(cell).partition(".")[0]) >= 8 for cell in glance)
    if "number" in kinds and (named or leading or long_numbers or column.name == "t"):
        return _numeric_kind(column.iloc[:_LEADING_ROWS], decimal, named, leading)
    return None


def _numeric_kind(column: pd.Series, decimal: str, named: bool, leading: bool) -> TimeKind | None:
    """Numbers are times by their name, or by ticking as no sensor does."""
    name, values = str(column.name), read_numbers(column, decimal).values
    one_way, steady = _runs_one_way(values), ticks_steadily(values)
    if (named or one_way) and _is_compact_date(sample(column)):
        return "date"
    named = named or (one_way and name == "t")
    count = guess_count(values)
    if count == "spreadsheet":
        is_duration = not _DURATION_WORDS.isdisjoint(words_of(name))
        if not is_duration and (named or (steady and is_unnamed(name) and _has_fractions(values))):
            return "count"
    elif count and (named or (steady and (leading or is_unnamed(name)))):
        return "count"
    return "elapsed" if named and one_way else None


def _is_compact_date(cells: pd.Series) -> bool:
    text = as_text(cells)
    return text.str.match("19|20").mean() > 0.9 and _share(read_dates(text).seconds) > 0.9


def _runs_one_way(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    up, down = (values[1:] > values[:-1]).sum(), (values[1:] < values[:-1]).sum()
    return max(up, down) > 4 * min(up, down)


def _has_fractions(values: Floats) -> bool:
    return bool((values[np.isfinite(values)] % 1).any())


def _share(seconds: Floats) -> float:
    return float(np.mean(~np.isnan(seconds))) if len(seconds) else 0.0


def _holds_numbers(column: pd.Series, decimal: str) -> bool:
    return _share(read_numbers(sample(column), decimal).values) > 0.5


def _rank(
    day: dict[str, str], cells: pd.DataFrame, kinds: dict[str, TimeKind | None]
) -> tuple[bool, ...]:
    """Columns that tell rows apart come first; among those, written dates; then file order."""
    ((kind, name),) = day.items()
    variety = {
        other: cells[other].iloc[:_LEADING_ROWS].nunique()
        for other, other_kind in kinds.items()
        if other_kind in ("date", "count") and is_bookkeeping(other) == is_bookkeeping(name)
    }
    coarse = 2 * variety[name] < max(variety.values())
    return is_bookkeeping(name), coarse, kind == "count"


def _calendar(
    parts: dict[str, str], cells: pd.DataFrame, decimal: str, chosen: bool
) -> dict[str, str]:
    if "year" in parts and "day" in parts and "month" not in parts:
        return {"year": parts["year"], "day of year": parts["day"]}
    if "year" in parts and ("month" in parts or "day of year" in parts):
        return {part: name for part, name in parts.items() if part in _CALENDAR}
    # Without names, go by what the first columns hold.
    ranges = {
        "year": (1900, 2100),
        "month": (1, 12),
        "day": (1, 31),
        "hour": (0, 24),
        "minute": (0, 59),
        "second": (0, 59),
    }
    found = {}
    for (part, (low, high)), name in zip(ranges.items(), cells, strict=False):
        values = read_numbers(sample(cells[name]), decimal).values
        if not (chosen or is_unnamed(name)) or not np.isin(values, range(low, high + 1)).all():
            break
        found[part] = name
    return found if "day" in found else {}


def _time_of_day(
    day: dict[str, str],
    cells: pd.DataFrame,
    kinds: dict[str, TimeKind | None],
    parts: dict[str, str],
    decimal: str,
) -> dict[str, str]:
    """The columns that add hours, minutes and so on to a date that has none."""
    fraction = {"fraction": parts["fraction"]} if "fraction" in parts else {}
    if "year" not in day and not _at_midnight(
        cells[next(iter(day.values()))], "count" in day, decimal
    ):
        return fraction
    after = list(cells).index(next(iter(day.values())))
    nearest_first = [*list(cells)[after + 1 :], *list(cells)[:after]]
    if clock := next((name for name in nearest_first if kinds[name] == "clock"), None):
        return {"clock": clock} | fraction
    if "hour" in parts:
        return {part: name for part, name in parts.items() if part in _TIME_OF_DAY} | fraction
    for name in nearest_first[:1]:
        if (
            is_time_name(name)
            and kinds[name] in (None, "elapsed")
            and _holds_numbers(cells[name], decimal)
        ):
            return {"hour": name}
    return {}


def _at_midnight(column: pd.Series, is_count: bool, decimal: str) -> bool:
    cells = sample(column)
    if is_count:
        values = read_numbers(cells, decimal).values
        return guess_count(values) == "spreadsheet" and not _has_fractions(values)
    return not (read_dates(as_text(cells)).seconds % DAY > 0).any()
