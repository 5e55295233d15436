"""Steps back that are no disorder: daylight saving, hours without AM or PM, a typical year."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.times.clock import Clock
from fsviz.records.times.stamps import HOUR_MICROS, from_micros, zone_named
from fsviz.types import Ints

_CHANGE_MONTHS = (2, 3, 4, 9, 10, 11)
_CHANGE_HOURS = (23, 0, 1, 2, 3)


def mend_wall_clock(clock: Clock, account: Account) -> pd.DatetimeIndex:
    """The stamps must run oldest first, but for the clock's own steps back."""
    options, stamps = account.options, clock.stamps
    if stamps.tz is None and options.row_order in (None, "time"):
        if (clock.steps < 0).any():
            stamps = _in_one_year(stamps, account) if len(clock.starts) == 1 else stamps
            clock = replace(clock, stamps=_with_afternoons(stamps, account))
        if not options.timezone:
            return _squeeze_repeated_hours(clock, account)
    return _in_zone(clock, options.timezone) if options.timezone else clock.stamps


def _in_one_year(stamps: pd.DatetimeIndex, account: Account) -> pd.DatetimeIndex:
    """A typical year takes each month from another, and sorting would shuffle them."""
    steps = np.diff(stamps.asi8)
    usual, jumps = int(np.median(steps)), np.flatnonzero(np.abs(steps) > 300 * 24 * HOUR_MICROS)
    if not 2 <= len(jumps) <= 11 or (np.delete(steps, jumps) != usual).any() or usual <= 0:
        return stamps
    due = stamps[jumps] + pd.Timedelta(usual, "us")
    if (np.abs(due.day_of_year - stamps[jumps + 1].day_of_year) > 1).any():  # 1 for a leap day
        return stamps
    first = stamps[0] + pd.DateOffset(years=int(stamps[0].is_leap_year))
    account.note(f"The months come from several years, and are shown as one: {first.year}.")
    return from_micros(first.as_unit("us").asm8.astype(np.int64) + np.arange(len(stamps)) * usual)


def _with_afternoons(stamps: pd.DatetimeIndex, account: Account) -> pd.DatetimeIndex:
    """Hours that run from 1 to 12 twice a day, which sorting would shuffle."""
    if not np.isin(stamps.hour, range(1, 13)).all():
        return stamps
    days, micros = np.divmod(stamps.asi8, 24 * HOUR_MICROS)
    micros %= 12 * HOUR_MICROS
    noon = (np.diff(micros, prepend=0) < 0) & (np.diff(days, prepend=days[0]) == 0)
    afternoon = pd.Series(noon).groupby(days).cumsum().to_numpy()
    if (np.diff(days) < 0).any() or afternoon.max() > 1 or -11 not in np.diff(stamps.hour):
        return stamps
    if not afternoon[days == days[0]].any():
        afternoon = afternoon + (days == days[0])
    account.note("The hours run to 12 without AM or PM, which the order of the rows supplied.")
    return from_micros((days * 24 + afternoon * 12) * HOUR_MICROS + micros)


def _in_zone(clock: Clock, name: str) -> pd.DatetimeIndex:
    stamps, zone = clock.stamps, zone_named(name)
    if stamps.tz is not None:
        return stamps.tz_convert(zone)
    second_pass = np.zeros(len(stamps), dtype=bool)
    for _, second in _repeated_hours(clock):
        second_pass[second] = True
    if stamps.duplicated().mean() < 0.5:  # in hourly rows the second pass is a repeated stamp
        second_pass[1:] |= np.diff(stamps.asi8) == 0
    placed = stamps.tz_localize(zone, ambiguous=~second_pass, nonexistent="NaT")
    if placed.hasnans:
        raise InputError(
            f"{stamps[placed.isna()][0]} does not exist in {name}, where the clocks skip it. "
            "Set timezone to the logger's own, or leave it unset."
        )
    return placed


def _repeated_hours(clock: Clock) -> list[tuple[Ints, Ints]]:
    """The rows of both passes, where the clock goes back an hour on a likely night."""
    stamps, micros, passes = clock.stamps, clock.stamps.asi8, []
    if not len(rows := np.flatnonzero(clock.steps < 0) + 1):
        return []
    hours = micros // HOUR_MICROS
    rows = rows[
        (hours[rows] == hours[rows - 1]) & (micros[rows - 1] - micros[rows] >= HOUR_MICROS / 2)
    ]
    back = stamps[rows]
    rows = rows[
        back.month.isin(_CHANGE_MONTHS) & back.hour.isin(_CHANGE_HOURS) & (back.day_of_week >= 3)
    ]
    edges = np.flatnonzero(np.diff(hours, prepend=hours[0] - 1, append=hours[-1] + 1))
    places, first_rows = np.unique(np.searchsorted(edges, rows, side="right"), return_index=True)
    for place, row in zip(places, rows[first_rows], strict=True):
        passes.append((np.arange(edges[place - 1], row), np.arange(row, edges[place])))
    return passes


def _squeeze_repeated_hours(clock: Clock, account: Account) -> pd.DatetimeIndex:
    """Without a zone the two passes can't get their own hours, and sorting would shuffle them."""
    stamps, passes = clock.stamps, _repeated_hours(clock)
    if not passes:
        return stamps
    micros = stamps.asi8.copy()
    for first, second in passes:
        micros[first] -= micros[first] % HOUR_MICROS // 2
        micros[second] += (HOUR_MICROS - micros[second] % HOUR_MICROS) // 2
    reason = (
        f"The clock goes back an hour at {stamps[passes[0][1][0]]}, as when daylight saving ends. "
        "The rows keep their order, and both passes share that hour; set timezone for exact times."
    )
    account.settle("timezone", "", reason)
    return from_micros(micros)
