"""From the columns that give a time to the stamp of each row."""

import re
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.names import quoted
from fsviz.records.table import Table, as_text, is_text
from fsviz.records.times.numeric import (
    COUNTS,
    could_be_elapsed,
    guess_count,
    read_calendar,
    read_count,
    read_time_of_day,
)
from fsviz.records.times.partial import from_start, in_years, on_days
from fsviz.records.times.sources import TimeSource, read_part
from fsviz.records.times.stamps import DAY, to_stamps, zone_named
from fsviz.records.times.written import Reading, read_clocks, read_dates
from fsviz.types import Floats

# How much of the stamps is true. The rest is a stand-in.
Basis: TypeAlias = Literal["none", "time of day", "no year", "dates"]

# Letters that are read as American or British, and the hours that they stand for elsewhere.
_OTHER_MEANINGS = {
    "CST": (8, 9.5), "CDT": (10.5,), "EST": (10,), "EDT": (11,), "MST": (8, 6.5), "PST": (8, 5),
    "BST": (6, 11),
}  # fmt: skip


def read_source(
    source: TimeSource, table: Table, decimal: str, account: Account
) -> tuple[pd.DatetimeIndex, Basis, bool]:
    """The stamps, their basis, and whether they are in UTC without saying so."""
    parts = {part: table.cells[name] for part, name in source.parts.items()}
    if list(parts) == ["date"] and (stamps := _as_they_are(parts["date"])) is not None:
        return stamps, "dates", False
    numbers = {
        part: read_part(part, column, decimal)
        for part, column in parts.items()
        if part not in ("date", "clock")
    }
    clock = _read_time_of_day(parts, numbers, len(table.cells))
    reading, basis = _on_its_day(clock.seconds, parts, numbers, table, account)
    if reading.format:
        account.settle(
            "time_format",
            reading.format,
            reading.reason,
            reading.alternatives,
            doubtful=reading.doubtful,
        )
    offsets = reading.offsets if clock.offsets is None else clock.offsets
    if offsets is not None and _letters_mean_the_given_zone(parts, account.options.timezone):
        offsets = None
    if offsets is not None and len(pd.unique(offsets[~np.isnan(offsets)])) > 1:
        account.note("The times have several offsets, as with daylight saving, and now share one.")
    stamps = to_stamps(reading.seconds, offsets)
    in_utc = reading.format.startswith("epoch") and stamps.tz is None
    return (
        stamps.tz_localize("UTC") if in_utc and account.options.timezone else stamps,
        basis,
        in_utc,
    )


def _letters_mean_the_given_zone(parts: dict[str, pd.Series], timezone: str | None) -> bool:
    """CST is Chicago's, unless the user says that the plant is in Shanghai."""
    first = " ".join(str(cell) for each in parts.values() for cell in each.dropna().iloc[:1])
    if not timezone or not (letters := re.search(r"\b[A-Z][SD]T\b(?![-+])", first.upper())):
        return False
    seasons = (pd.Timestamp(2020, month, 1, tz=zone_named(timezone)) for month in (1, 7))
    hours = {season.utcoffset().total_seconds() / 3600 for season in seasons}
    return not hours.isdisjoint(_OTHER_MEANINGS.get(letters[0], ()))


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
    clock: Floats,
    parts: dict[str, pd.Series],
    numbers: dict[str, Floats],
    table: Table,
    account: Account,
) -> tuple[Reading, Basis]:
    time_format, names = account.options.time_format, tuple(each.name for each in parts.values())
    if "count" in parts:
        return _counted(clock, parts, numbers["count"], table, time_format), "dates"
    if "elapsed" in parts:
        seconds = from_start(numbers["elapsed"], names[0], table, account)
        return (
            (Reading(numbers["elapsed"]), "none")
            if seconds is None
            else (Reading(seconds), "dates")
        )
    if "year" in parts:
        return Reading(read_calendar(numbers, numbers["year"]) + clock), "dates"
    if "date" in parts:
        # Some reports print the date only when it changes.
        dates = as_text(parts["date"].ffill() if len(parts) > 1 else parts["date"])
        if not (reading := read_dates(dates, time_format, clock)).yearless:
            return reading, "dates"
        order = reading.format
        seconds, known = in_years(
            lambda year: read_dates(dates, order, clock, year).seconds, table, names, account
        )
        return replace(reading, seconds=seconds), "dates" if known else "no year"
    if "month" in parts or "day of year" in parts:
        seconds, known = in_years(
            lambda year: read_calendar(numbers, year) + clock, table, names, account
        )
        return Reading(seconds), "dates" if known else "no year"
    seconds, known = on_days(clock, table, account)
    return Reading(seconds), "dates" if known else "time of day"


def _counted(
    clock: Floats, parts: dict[str, pd.Series], counts: Floats, table: Table, chosen: str | None
) -> Reading:
    count = guess_count(counts) or "epoch-s"
    if count == "spreadsheet" and table.days_from_1904:
        count = "spreadsheet-1904"
    reading = read_count(counts, chosen if chosen in COUNTS else count)
    named_a_date = len(parts) > 1 or "dat" in str(parts["count"].name).lower()
    doubtful = not named_a_date and could_be_elapsed(counts, reading)
    return replace(reading, seconds=reading.seconds + clock, doubtful=doubtful)


def read_pattern(cells: pd.DataFrame, pattern: str) -> pd.DatetimeIndex:
    first, *others = (as_text(cells[name]) for name in cells)
    text = first.str.cat(others, sep=" ") if others else first
    day_ends = text.str.contains(r"(?:^|[^:0-9])24:00").to_numpy() & ("%H:%M" in pattern)
    text = text.mask(day_ends, text.str.replace("24:00", "00:00", n=1))
    try:
        try:
            stamps = pd.to_datetime(text, format=pattern, errors="coerce")
        except ValueError:  # several offsets
            stamps = pd.to_datetime(text, format=pattern, errors="coerce", utc=True)
    except (ValueError, re.error) as error:
        raise InputError(
            f"{quoted(pattern)} is no valid pattern ({error}). Correct time_format."
        ) from None
    return pd.DatetimeIndex(stamps).as_unit("us").rename(None) + day_ends * np.timedelta64(1, "D")
