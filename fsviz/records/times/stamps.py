"""From years, months, hours and so on to stamps. What no calendar has becomes NaT."""

from datetime import timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.names import quoted
from fsviz.types import Floats, Ints

DAY = 86_400.0
HOUR_MICROS = 3_600_000_000  # stamps count microseconds
_CENTURY_PIVOT = 69
_LAST_SECOND = 253_402_300_800  # of the year 9999
_FIRST_SECOND = -62_135_596_800


def seconds_of_date(year: Floats, month: Floats, day: Floats) -> Floats:
    """From 1970 to each date's midnight."""
    year = np.where(year < 100, year + np.where(year < _CENTURY_PIVOT, 2000, 1900), year)
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    year, month, day = (np.where(valid, part, 1) for part in (year, month, day))
    months = ((year - 1970) * 12 + month - 1).astype(np.int64)
    # Calendar arithmetic is slow, so do it once per month rather than once per row.
    earliest = months.min(initial=0)
    calendar = np.arange(earliest, months.max(initial=0) + 2).astype("datetime64[M]")
    first_days = calendar.astype("datetime64[D]").astype(np.int64)
    days = first_days[months - earliest] + day - 1
    return np.where(valid & (days < first_days[months - earliest + 1]), days * DAY, np.nan)


def seconds_of_clock(fields: dict[str, Floats], *, latest_hour: int = 24) -> Floats:
    """From midnight. A field that is absent counts as 0."""
    hour, minute, second, fraction = (
        np.fmax(fields[name], 0) for name in ("hour", "minute", "second", "fraction")
    )
    if (halved := fields["half"] >= 0).any():
        hour = np.where(halved, hour % 12 + fields["half"], hour)
    valid = (hour <= latest_hour) & (minute < 60) & (second <= 60)
    return np.where(valid, hour * 3600 + minute * 60 + second + fraction, np.nan)


def seconds_of_offset(fields: dict[str, Floats]) -> Floats:
    """How far each clock is ahead of UTC; NaN where it doesn't say."""
    hours = fields["sign"] * (fields["zone_hour"] + np.fmax(fields["zone_minute"], 0) / 60)
    return np.where(np.abs(hours) < 24, hours, fields["zone"]) * 3600


def to_stamps(seconds: Floats, offsets: Floats | None = None) -> pd.DatetimeIndex:
    """Stamps to the microsecond: in the offset that all share, or else in UTC."""
    valid = (seconds >= _FIRST_SECOND) & (seconds < _LAST_SECOND)
    micros = np.round(np.where(valid, seconds, 0) * 1e6).astype(np.int64)
    stamps = pd.DatetimeIndex(
        np.where(valid, micros.view("datetime64[us]"), np.datetime64("NaT", "us"))
    )
    if offsets is None or np.isnan(offsets[valid]).all():
        return stamps
    offsets = pd.Series(offsets).ffill().bfill().to_numpy()
    stamps = (stamps - np.round(offsets).astype("timedelta64[s]")).tz_localize("UTC")
    shared = np.ptp(offsets[valid]) == 0
    return stamps.tz_convert(timezone(timedelta(seconds=offsets[valid][0]))) if shared else stamps


def zone_named(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"{quoted(name)} is no time zone. Set timezone to one like Europe/Berlin or UTC."
        ) from None


def from_micros(micros: Ints) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(micros.view("datetime64[us]"))
