"""Times that are numbers: counted from an epoch, or spread over year, month and day."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fsviz.records.times.stamps import DAY, seconds_of_date
from fsviz.records.times.written import Reading
from fsviz.types import Floats


class Count(NamedTuple):
    size: float  # in seconds
    origin: float  # in seconds since 1970
    description: str


# Where two fit, the earlier wins: .NET's ticks could be nanoseconds in 1990.
COUNTS = {
    "epoch-s": Count(1.0, 0.0, "seconds since 1970, in UTC"),
    "epoch-ms": Count(1e-3, 0.0, "milliseconds since 1970, in UTC"),
    "epoch-us": Count(1e-6, 0.0, "microseconds since 1970, in UTC"),
    "ticks": Count(1e-7, -719_162 * DAY, ".NET's ticks since the year 1"),
    "epoch-ns": Count(1e-9, 0.0, "nanoseconds since 1970, in UTC"),
    "epoch-1601": Count(1e-7, -134_774 * DAY, "Windows' ticks since 1601, in UTC"),
    "epoch-1904": Count(1.0, -24_107 * DAY, "seconds since 1904, in UTC"),
    "spreadsheet": Count(DAY, -25_569 * DAY, "a spreadsheet's count of days"),
    "spreadsheet-1904": Count(DAY, -24_107 * DAY, "a spreadsheet's count of days since 1904"),
    "datenum": Count(DAY, -719_529 * DAY, "MATLAB's count of days"),
}
_PLAUSIBLE = (3e8, 2.6e9)  # seconds: 1979 to 2052
_EARLIEST_LIKELY = 6.3e8  # 1990
_LARGEST_COUNT = 1e21
_COMPARED_ROWS = 200


def guess_count(values: Floats) -> str | None:
    """The one way of counting under which the numbers fall in our time."""
    values = values[np.abs(values) < _LARGEST_COUNT]
    for name, (size, origin, _) in COUNTS.items() if len(values) else ():
        seconds = values * size + origin
        if (
            np.mean((seconds > _PLAUSIBLE[0]) & (seconds < _PLAUSIBLE[1])) >= 0.9
            and name != "spreadsheet-1904"
        ):
            return name
    return None


def counts_days(count: str | None) -> bool:
    return count is not None and COUNTS[count].size == DAY


def read_count(values: Floats, count: str) -> Reading:
    size, origin, description = COUNTS[count]
    seconds: Floats = np.where(np.abs(values) < _LARGEST_COUNT, values, np.nan) * size + origin
    if size == DAY:
        seconds = _without_rounding_error(seconds)
    elif origin:
        seconds = seconds.round(3)  # a float holds no more of so large a count
    return Reading(seconds, None, count, f"Times were read as {description}.", tuple(COUNTS))


def could_be_elapsed(values: Floats, reading: Reading) -> bool:
    """43200.5 is a day in 2018 or a moment after noon, and 400000000 is in 1982 or an uptime."""
    values = values[np.abs(values) < _LARGEST_COUNT][:_COMPARED_ROWS]
    if counts_days(reading.format):
        return bool((values == values.round(2)).all())
    return bool(np.fmax.reduce(reading.seconds) < _EARLIEST_LIKELY)


def _without_rounding_error(seconds: Floats) -> Floats:
    """A day's fraction is saved with few digits, so 10:10:00 comes back as 10:09:59.98."""
    steps = np.abs(np.diff(seconds))
    steps = steps[steps > 0]
    return np.round(seconds, 0 if len(steps) and np.median(steps) > 0.9 else 3)


def read_calendar(parts: dict[str, Floats], year: Floats | int) -> Floats:
    """Midnight of each row, from a month and day, or from a day of the year."""
    ones = np.ones_like(next(iter(parts.values())))
    if "month" in parts:
        return seconds_of_date(year * ones, parts["month"], parts.get("day", ones))
    day = parts["day of year"]
    return (
        seconds_of_date(year * ones, ones, ones)
        + np.where((day >= 1) & (day < 367), day - 1, np.nan) * DAY
    )


def read_time_of_day(parts: dict[str, Floats]) -> Floats:
    """Seconds from midnight. The hour may be written 1330 or 133000, or as a day's fraction."""
    parts = {
        part: np.where((values >= 0) & (values < 1e6), values, np.nan)
        for part, values in parts.items()
    }
    hour = parts["hour"]
    latest = np.fmax.reduce(hour, initial=0)
    if 0 < latest < 1:
        return _without_rounding_error(hour * DAY)
    if latest > 2400:
        return hour // 10_000 * 3600 + hour // 100 % 100 * 60 + hour % 100
    if latest > 24:
        return hour // 100 * 3600 + hour % 100 * 60 + parts.get("second", 0)
    minute = parts.get("minute", np.zeros(1))
    ending = (
        np.fmax.reduce(minute) == 60 and np.fmin.reduce(hour) >= 1
    )  # hour 1, minute 60 is 01:00
    return (hour - ending) * 3600 + minute * 60 + parts.get("second", 0)


def is_packed_clock(values: Floats) -> bool:
    """Whether numbers tick more evenly as HHMM or HHMMSS, since they jump from 1359 to 1400."""
    values = values[np.abs(values) < _LARGEST_COUNT]
    if (
        len(values) < 3
        or (values % 1).any()
        or values.min() < 0
        or not 100 <= values.max() <= 240_000
    ):
        return False
    if (values % 100 >= 60).any() or (values // 100 % 100 >= 60).any():
        return False
    moving = np.diff(values) != 0
    as_clock, as_number = (
        max(np.unique(steps[moving], return_counts=True)[1], default=0)
        for steps in (np.diff(read_time_of_day({"hour": values})) % DAY, np.diff(values))
    )
    return bool(as_clock > as_number and as_clock >= 0.7 * moving.sum())


def repeats_clock(values: Floats, stamps: pd.DatetimeIndex) -> bool:
    """Whether numbers are the rows' own times once more, give or take a time zone."""
    values, stamps = values[:_COMPARED_ROWS], stamps[:_COMPARED_ROWS]
    if (count := guess_count(values)) is None:
        return False
    return bool(np.mean(np.abs(read_count(values, count).seconds - stamps.asi8 / 1e6) < DAY) > 0.9)


def runs_one_way(values: Floats) -> bool:
    values = values[np.isfinite(values)]
    up, down = (values[1:] > values[:-1]).sum(), (values[1:] < values[:-1]).sum()
    return max(up, down) > 4 * min(up, down)


def ticks_steadily(values: Floats) -> bool:
    """Whether numbers run one way in even steps, as a clock does and a sensor doesn't."""
    steps = np.diff(values[np.abs(values) < _LARGEST_COUNT])
    steps = steps[steps != 0]
    if len(steps) < 2:
        return False
    usual = np.median(steps)
    return bool(np.mean(np.abs(steps - usual) <= 0.1 * abs(usual)) >= 0.7)
