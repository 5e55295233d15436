"""Putting rows oldest first, through daylight-saving changes and past stamps that make no sense."""

from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.names import counted, listed, quoted
from fsviz.records.options import READ_OPTIONS
from fsviz.records.table import Table, as_text
from fsviz.records.times.clock import Clock
from fsviz.types import Ints

_HOUR = 3_600_000_000  # stamps count microseconds
_CENTURY = 100 * 365 * 24 * _HOUR
_CHANGE_MONTHS = (2, 3, 4, 9, 10, 11)
_CHANGE_HOURS = (23, 0, 1, 2, 3)


def drop_untimed(table: Table, clock: Clock, account: Account) -> tuple[Table, Clock]:
    """Leave out footers, repeated headers and the odd broken stamp, but refuse many of those."""
    untimed = clock.stamps.isna()
    if untimed.any():
        lost = table.cells[untimed]
        written = as_text(lost[clock.columns[0]]).fillna("")
        # Lines past the last stamp that don't begin like a time are a footer.
        inside = np.flatnonzero(untimed) < np.flatnonzero(~untimed).max(initial=-1)
        broken = written[written.str.match(r"\d") | (inside & written.eq(""))]
        if untimed.all() or len(broken) > max(2, len(untimed) / 20):
            line, text = next((broken if len(broken) else written).items())
            raise InputError(
                f"{listed(clock.columns)} gives no time in {counted(len(lost), 'row')}, such as "
                f"{quoted(text)} on line {line}. Set time_format, or set time_columns to none."
            )
        account.note(
            f"Left out {counted(len(lost), 'row')} without a readable time "
            f"(first: {quoted(written.iloc[0])} on line {lost.index[0]})."
        )
        table, clock = table.take(~untimed), clock.take(~untimed)
    if clock.dated:
        _refuse_strays(table, clock)
    return table, clock


def _refuse_strays(table: Table, clock: Clock) -> None:
    micros = clock.stamps.asi8.astype(float)
    if np.ptp(micros) < _CENTURY:
        return
    low, middle, high = np.quantile(micros, [0.25, 0.5, 0.75], method="nearest")
    farthest = int(np.argmax(np.abs(micros - middle)))
    if abs(micros[farthest] - middle) > _CENTURY + 10 * (high - low):
        stamp = np.datetime64(int(clock.stamps.asi8[farthest]), "us").astype("datetime64[D]")
        raise InputError(
            f"Line {table.cells.index[farthest]} is dated {stamp}, over a century from the other "
            "rows. Correct or remove that line, or set time_columns to none."
        )


def orient(table: Table, clock: Clock, account: Account) -> tuple[Table, Clock]:
    """Turn a file that runs newest first, and see to the hour that autumn repeats."""
    steps = np.diff(clock.stamps.asi8)
    newest_first = np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0)
    order = account.options.row_order
    if order == "reversed" or (newest_first and order != "file"):
        account.note("The file runs newest first and was reversed.")
        backwards = np.arange(len(clock.stamps))[::-1]
        table, clock = table.take(backwards), clock.take(backwards)
    if clock.dated and account.options.timezone:
        clock = replace(clock, stamps=_in_zone(clock.stamps, account.options.timezone))
    elif clock.dated and clock.stamps.tz is None and order in (None, "time"):
        clock = replace(clock, stamps=_squeeze_repeated_hours(clock.stamps, account))
    return table, clock


def time_order(table: Table, clock: Clock, account: Account) -> Ints:
    """The rows' positions, oldest first. Rows with the same stamp keep their order."""
    as_they_are = np.arange(len(clock.stamps))
    if not clock.dated:
        return as_they_are
    back = np.flatnonzero(np.diff(clock.stamps.asi8) < 0) + 1
    reason = "The rows are in time order."
    if doubtful := len(back) > 0:
        line = table.cells.index[back[0]]
        steps = counted(len(back), "step")
        reason = f"The rows were sorted, as the time takes {steps} back (first: line {line})."
    orders = READ_OPTIONS["row_order"].choices
    order = account.settle("row_order", "time", reason, orders, doubtful=doubtful, routine=True)
    return (
        np.argsort(clock.stamps.asi8, kind="stable")
        if order == "time" and doubtful
        else as_they_are
    )


def note_unevenness(stamps: pd.DatetimeIndex, account: Account) -> None:
    steps = np.diff(stamps.asi8)
    if repeats := np.count_nonzero(steps == 0):
        account.note(
            f"{counted(repeats, 'row')} with the stamp of the row before were kept, in order."
        )
    if (steps > 0).any() and (gaps := np.count_nonzero(steps > 3 * np.median(steps[steps > 0]))):
        longest = int(np.argmax(steps))
        account.note(
            f"The time has {counted(gaps, 'gap')}, left unfilled; the longest is from "
            f"{stamps[longest]} to {stamps[longest + 1]}."
        )


def _in_zone(stamps: pd.DatetimeIndex, name: str) -> pd.DatetimeIndex:
    try:
        zone = ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"{quoted(name)} is no time zone. Set timezone to one like Europe/Berlin or UTC."
        ) from None
    if stamps.tz is not None:
        return stamps.tz_convert(zone)
    second_pass = np.zeros(len(stamps), dtype=bool)
    for _, second in _repeated_hours(stamps):
        second_pass[second] = True
    second_pass[1:] |= (np.diff(stamps.asi8) == 0) & (
        stamps.duplicated().mean() < 0.5
    )  # hourly rows
    placed = stamps.tz_localize(zone, ambiguous=~second_pass, nonexistent="NaT")
    if placed.hasnans:
        raise InputError(
            f"{stamps[placed.isna()][0]} does not exist in {name}, where the clocks skip it. "
            "Set timezone to the logger's own, or leave it unset."
        )
    return placed


def _repeated_hours(stamps: pd.DatetimeIndex) -> list[tuple[Ints, Ints]]:
    """The rows of both passes, where the clock goes back an hour on a likely night."""
    micros, passes = stamps.asi8, []
    rows = np.flatnonzero(np.diff(micros) < 0) + 1
    hours = micros // _HOUR
    rows = rows[(hours[rows] == hours[rows - 1]) & (micros[rows - 1] - micros[rows] >= _HOUR / 2)]
    back = stamps[rows]
    rows = rows[
        back.month.isin(_CHANGE_MONTHS) & back.hour.isin(_CHANGE_HOURS) & (back.day_of_week >= 3)
    ]
    edges = np.flatnonzero(np.diff(hours, prepend=hours[0] - 1, append=hours[-1] + 1))
    places, first_rows = np.unique(np.searchsorted(edges, rows, side="right"), return_index=True)
    for place, row in zip(places, rows[first_rows], strict=True):
        passes.append((np.arange(edges[place - 1], row), np.arange(row, edges[place])))
    return passes


def _squeeze_repeated_hours(stamps: pd.DatetimeIndex, account: Account) -> pd.DatetimeIndex:
    """Without a zone the two passes can't get their own hours, and sorting would shuffle them."""
    passes = _repeated_hours(stamps)
    if not passes:
        return stamps
    micros = stamps.asi8.copy()
    for first, second in passes:
        micros[first] -= micros[first] % _HOUR // 2
        micros[second] += (_HOUR - micros[second] % _HOUR) // 2
    reason = (
        f"The clock goes back an hour at {stamps[passes[0][1][0]]}, as when daylight saving ends. "
        "The rows keep their order, and both passes share that hour; set timezone for exact times."
    )
    account.settle("timezone", "", reason)
    return pd.DatetimeIndex(micros.view("datetime64[us]"))
