"""Reading a column of written dates, in one order of day and month for the whole column."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fsviz.records.names import quoted
from fsviz.records.times.shapes import CLOCK_ONLY, DATED, cut
from fsviz.records.times.stamps import seconds_of_clock, seconds_of_date, seconds_of_offset
from fsviz.types import Floats

# The places of year, month and day in a date such as 01/02/03.
ORDERS = {
    "day-first": ("right", "middle", "left"),
    "month-first": ("right", "left", "middle"),
    "year-first": ("left", "middle", "right"),
}
_NAMED_ORDERS = {
    "year-first": r"yy\W?mm\W?dd",
    "day-first": r"dd?\W?mm?\W?yy",
    "month-first": r"mm?\W?dd?\W?yy",
}
# What databases and spreadsheets put in front of a time of day.
_NO_DATE = (
    r"^(?:1899-12-3[01]|1900-01-0[1-9]|3[01][./]12[./]1899|12/3[01]/1899|0?1/0?[01]/1900)[ T]"
)
LEAP_YEAR = 1972  # every date exists in it
_CLEAR_LEAD = 1.0  # in irregularity: about one step three times too long


@dataclass(frozen=True)
class Reading:
    """One way to read a column as time: seconds since 1970 on its own clock, NaN if unreadable."""

    seconds: Floats
    offsets: Floats | None = None
    format: str = ""
    reason: str = ""
    alternatives: tuple[str, ...] = ()
    doubtful: bool = False
    yearless: bool = False


def read_dates(
    cells: pd.Series,
    order: str | None = None,
    clock: Floats | float = 0,
    year: Floats | int = LEAP_YEAR,
) -> Reading:
    """`clock` is the time of day from other columns, which helps to tell day from month.

    `year` is for dates that have none.
    """
    fields = cut(cells, DATED)
    has_year = ~(np.isnan(fields["year"]) & np.isnan(fields["right"]))
    lacks_year = ~has_year & ~(np.isnan(fields["month"]) & np.isnan(fields["left"]))
    if yearless := bool(lacks_year.sum() > has_year.sum()):
        fields["year"] = fields["right"] = np.where(lacks_year, year, np.nan)
    clock, offsets = clock + seconds_of_clock(fields), seconds_of_offset(fields)
    unordered = ~np.isnan(fields["left"])
    if not unordered.any():
        return Reading(
            _midnights(fields, ["year-first"])["year-first"] + clock, offsets, yearless=yearless
        )
    named = _named_order(str(cells.name))
    orders = [order] if order in ORDERS else _customary_first(cells, fields)
    readings = _readable({each: days + clock for each, days in _midnights(fields, orders).items()})
    best, *rivals = _most_regular(readings)
    if named in rivals:
        best = named
    doubtful = bool(rivals) and best != named
    reason = f"Dates such as {quoted(cells.iloc[int(np.argmax(unordered))])} were read {best}"
    if doubtful:
        reason += f", though {rivals[0]} fits as well"
    elif len(readings) > 1 and not rivals:
        reason += ", which gives the most regular clock"
    seconds = readings[best]
    if (
        not unordered.all()
        and not yearless
        and (mended := _unswapped(seconds, fields, clock)) is not None
    ):
        seconds = mended
        reason += "; in the others, a spreadsheet had swapped day and month"
    return Reading(seconds, offsets, best, reason + ".", tuple(readings), doubtful, yearless)


def _unswapped(seconds: Floats, fields: dict[str, Floats], clock: Floats) -> Floats | None:
    """A spreadsheet of another country converts 05/03 the wrong way, and leaves 13/03 as text."""
    converted = ~np.isnan(fields["day"])
    if not converted.any() or fields["day"][converted].max() > 12:
        return None
    swapped = seconds_of_date(fields["year"], fields["day"], fields["month"]) + clock
    mended = np.where(converted, swapped, seconds)
    return mended if _irregularity(mended) + _CLEAR_LEAD < _irregularity(seconds) else None


def _readable(readings: dict[str, Floats]) -> dict[str, Floats]:
    """The distinct readings that fit. One mistyped date doesn't overturn the rest's order."""
    counts = {order: np.count_nonzero(~np.isnan(each)) for order, each in readings.items()}
    fitting: dict[str, Floats] = {}
    for order, seconds in readings.items():
        known = any(np.array_equal(seconds, other, equal_nan=True) for other in fitting.values())
        if counts[order] >= 0.99 * max(counts.values()) and not known:
            fitting[order] = seconds
    return fitting


def _most_regular(readings: dict[str, Floats]) -> list[str]:
    """The orders that give the steadiest clock. Loggers tick in days sooner than in months."""
    if len(readings) == 1:
        return list(readings)
    costs = {order: _irregularity(seconds) for order, seconds in readings.items()}
    steadiest = [order for order in readings if costs[order] <= min(costs.values()) + _CLEAR_LEAD]
    return sorted(steadiest, key=lambda order: _span(readings[order]))


def _span(seconds: Floats) -> float:
    return np.round(np.fmax.reduce(seconds) - np.fmin.reduce(seconds))


def has_stand_in_date(cells: pd.Series) -> bool:
    return bool(cells.iloc[:100].str.match(_NO_DATE).mean() > 0.5)


def read_clocks(cells: pd.Series) -> Reading:
    """Times of day, or durations, without a date."""
    if has_stand_in_date(cells):
        cells = cells.str.replace(_NO_DATE, "", regex=True)
    fields = cut(cells, CLOCK_ONLY)
    seconds = np.where(np.isnan(fields["hour"]), np.nan, seconds_of_clock(fields, latest_hour=999))
    return Reading(seconds, seconds_of_offset(fields))


def _midnights(fields: dict[str, Floats], orders: list[str]) -> dict[str, Floats]:
    """Under each order. A date is worked out once for all the rows that go on repeating it."""
    names = ("year", "month", "day", "left", "middle", "right")
    changes = np.arange(len(fields["left"])) == 0
    for name in names:
        bits = fields[name].view(np.int64)  # NaN equals itself here
        changes[1:] |= bits[1:] != bits[:-1]
    own, rows = {name: fields[name][changes] for name in names}, np.cumsum(changes) - 1
    plain, unordered = (
        (own["year"], own["month"], np.nan_to_num(own["day"], nan=1)),
        own["left"] >= 0,
    )
    parts = {order: zip(ORDERS[order], plain, strict=True) for order in orders}
    return {
        order: seconds_of_date(*(np.where(unordered, own[place], known) for place, known in each))[
            rows
        ]
        for order, each in parts.items()
    }


def _customary_first(cells: pd.Series, fields: dict[str, Floats]) -> list[str]:
    """For when the dates leave it open: slashes with AM and PM are American."""
    american = cells.iloc[:100].str.contains("/").any() and not np.isnan(fields["half"]).all()
    return sorted(ORDERS, key=lambda order: order != ("month-first" if american else "day-first"))


def _named_order(name: str) -> str | None:
    return next(
        (order for order, hint in _NAMED_ORDERS.items() if re.search(hint, name.lower())), None
    )


def _irregularity(seconds: Floats) -> float:
    """0 for a steady clock. Uneven steps add to it, and so do steps against the direction."""
    moments = pd.unique(seconds[~np.isnan(seconds)])
    if len(moments) < 2:
        return 0.0
    steps, backward = np.diff(np.sort(moments)), np.count_nonzero(np.diff(moments) < 0)
    turns = min(backward, len(steps) - backward)
    in_sequence = turns < len(steps) / 10
    return np.abs(np.log(steps / np.median(steps))).sum() + (3 * turns if in_sequence else 0)
