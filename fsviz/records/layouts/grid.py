"""Aligning sensors that each have their own stamps."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.layouts.holding import (
    HELD_INTERVALS,
    Reports,
    hold,
    hold_changes,
    logged_on_change,
)
from fsviz.records.names import all_quoted, quoted
from fsviz.records.times.numeric import ticks_steadily
from fsviz.records.times.stamps import from_micros
from fsviz.types import Floats, Ints

_SHARED = (
    2 / 3
)  # of the rows in its span, that the typical sensor fills if the sensors report together
_ROUND_STEPS = {
    f"{count}{unit}": pd.Timedelta(f"{count}{unit}") // pd.Timedelta(microseconds=1)
    for unit, counts in {
        "ms": (1, 2, 5, 10, 20, 50, 100, 200, 250, 500),
        "s": (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 45),
        "min": (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 45),
        "h": (1, 2, 3, 4, 6, 8, 12, 24, 168),
    }.items()
    for count in counts
}


class _Rows(NamedTuple):
    """Readings are placed by the identity of their stamps, which a wide table's columns share."""

    moments: Ints
    places: dict[int, Ints]
    step: float
    gridded: bool = False
    on_marks: bool = False  # most sensors report exactly on the grid


def align(sensors: dict[str, Reports], account: Account) -> pd.DataFrame:
    """One frame of all. Moments when none reports get no row."""
    clocks = {id(each.stamps): each.stamps.asi8 for each in sensors.values()}
    usual = {key: _usual_interval(micros) for key, micros in clocks.items()}
    on_change = logged_on_change(sensors, clocks)
    rows = _rows(sensors, on_change, usual, account)
    limits.check_grid(len(rows.moments), len(sensors))
    values = np.full((len(sensors), len(rows.moments)), np.nan)
    for column, (name, sensor) in zip(values, sensors.items(), strict=True):
        if name in on_change:
            hold_changes(column, sensor, rows.moments + (int(rows.step) if rows.gridded else 1))
        else:
            _fill(column, sensor, usual[id(sensor.stamps)], rows, account)
    if on_change:
        account.note(
            f"Logged on change, so a reading stands until the next: {all_quoted(on_change)}."
        )
    index, zone = from_micros(rows.moments), next(iter(sensors.values())).stamps.tz
    index = index if zone is None else index.tz_localize("UTC").tz_convert(zone)
    return pd.DataFrame(values.T, index=index, columns=list(sensors), copy=False)


def _rows(
    sensors: dict[str, Reports], on_change: list[str], usual: dict[int, float], account: Account
) -> _Rows:
    steady = [usual[id(each.stamps)] for name, each in sensors.items() if name not in on_change]
    pace = np.quantile(steady, 0.5, method="lower") if any(steady) else np.inf
    # Rare changes follow the rows of the other sensors, and make none of their own.
    following = [name for name in on_change if np.diff(sensors[name].stamps.asi8).mean() > pace / 2]
    pacing = [each.stamps for name, each in sensors.items() if name not in following]
    clocks = {id(stamps): stamps.asi8 for stamps in pacing}
    moments, places = _shared_moments(clocks)
    filled = [len(stamps) / (np.ptp(places[id(stamps)]) + 1) for stamps in pacing]
    together = np.median(filled) >= _SHARED and following == on_change
    interval = _settle_interval(together, [usual[id(stamps)] for stamps in pacing], account)
    if not interval:
        return _Rows(moments, places, _usual_interval(moments))
    step = interval_microseconds(interval)
    on_marks = np.median([np.mean(stamps.asi8 % step == 0) for stamps in pacing]) > 0.9
    return _Rows(*_grid(clocks, step), step, gridded=True, on_marks=bool(on_marks))


def _fill(column: Floats, sensor: Reports, interval: float, rows: _Rows, account: Account) -> None:
    micros, places = sensor.stamps.asi8, rows.places[id(sensor.stamps)]
    _place(column, places, sensor.values)
    if rows.on_marks:  # a faster sensor's reading there is the one that matches the others'
        _place(column, places, np.where(micros % rows.step == 0, sensor.values, np.nan))
    holds = rows.gridded or (interval > 1.5 * rows.step and account.options.interval is None)
    if holds and hold(column, places, micros, max(interval, rows.step), rows.moments, rows.step):
        account.note(
            f"A reading stands until the sensor's next, if that comes within {HELD_INTERVALS} of "
            "its usual intervals. Longer gaps stay missing."
        )


def take_turns(readings: dict[str, Floats], stamps: pd.DatetimeIndex) -> bool:
    """Whether the columns of a wide table fill different rows, as in a join of separate logs."""
    filled = followed = 0
    for values in readings.values():
        present = ~np.isnan(values)
        if present.mean() > 0.75:
            return False
        filled += int(present.sum())
        followed += int(np.sum(present[1:] & present[:-1]))
    if len(readings) < 2 or not 5 * len(readings) <= filled <= 0.6 * len(readings) * len(stamps):
        return False
    # On a steady clock a blank is more likely a lost reading, so the turns must be strict.
    return followed < (0.3 if ticks_steadily(stamps.asi8.astype(float)) else 0.7) * filled


def _usual_interval(stamps: Ints) -> float:
    steps = np.diff(stamps)
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0


def _shared_moments(clocks: dict[int, Ints]) -> tuple[Ints, dict[int, Ints]]:
    """Every stamp, as often as any sensor repeats it, and each reading's row among them."""
    first, *others = clocks.values()
    if all(np.array_equal(first, other) for other in others):
        return first, dict.fromkeys(clocks, np.arange(len(first)))
    distinct = np.sort(pd.unique(np.concatenate([first, *others])))
    places = [np.searchsorted(distinct, stamps) for stamps in clocks.values()]
    repeats = [np.arange(len(each)) - np.searchsorted(each, each) for each in clocks.values()]
    counts = np.zeros(len(distinct), dtype=np.int64)
    np.maximum.at(counts, np.concatenate(places), np.concatenate(repeats) + 1)
    first_rows = np.cumsum(counts) - counts
    rows = (first_rows[place] + repeat for place, repeat in zip(places, repeats, strict=True))
    return np.repeat(distinct, counts), dict(zip(clocks, rows, strict=True))


def _settle_interval(together: bool, intervals: list[float], account: Account) -> str:
    known = [interval for interval in intervals if interval]
    if together or not known:
        return account.settle(
            "interval", "", "The sensors report at the same moments.", routine=True
        )
    typical = np.quantile(known, 0.5, method="lower")
    nearest = sorted(_ROUND_STEPS, key=lambda name: abs(np.log(_ROUND_STEPS[name] / typical)))
    reason = (
        f"The sensors report at different moments and were put on a grid of {nearest[0]}, the "
        "typical sensor's interval. Each row takes one reading of a sensor in that step."
    )
    return account.settle("interval", nearest[0], reason, [*nearest[1:5], ""])


def interval_microseconds(interval: str) -> int:
    """pandas drops commas and spaces between digits, and would read 0,5h as five hours."""
    spelled = re.sub(r"(?<=\d),(?!\d{3})", ".", re.sub(r"d\b", "D", interval))
    try:
        step = pd.Timedelta(spelled) // pd.Timedelta(microseconds=1)
    except (ValueError, OverflowError):
        step = 0
    if not step >= 1 or re.search(r"\d[, ]+\d|^[\d. ]+$|\.\d*\.", spelled):
        raise InputError(
            f"{quoted(interval)} is no length of time. Set interval to one like 10s, 5min or 1h."
        )
    return step


def _grid(clocks: dict[int, Ints], step: int) -> tuple[Ints, dict[int, Ints]]:
    """Stamps are rounded down, unless they jitter about the grid's marks: then to the nearest."""
    micros = clocks.values()
    down, nearest = ([(stamps + shift) // step for stamps in micros] for shift in (0, step // 2))
    gained = _slots_filled(nearest) - _slots_filled(down)
    # Shifting the marks may add a slot at the end of each sensor, which says nothing of jitter.
    slots = nearest if gained > len(micros) + 0.02 * _slots_filled(down) else down
    occupied = np.sort(pd.unique(np.concatenate(slots)))
    rows = (np.searchsorted(occupied, own) for own in slots)
    return occupied * step, dict(zip(clocks, rows, strict=True))


def _slots_filled(slots: list[Ints]) -> int:
    return sum(int(np.count_nonzero(np.diff(own))) for own in slots)


def _place(column: Floats, rows: Ints, values: Floats) -> None:
    """Put the last reading of each row in its place."""
    rows, values = rows[~np.isnan(values)], values[~np.isnan(values)]
    last = np.diff(rows, append=len(column)) > 0
    column[rows[last]] = values[last]
