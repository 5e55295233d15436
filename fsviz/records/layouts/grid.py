"""Aligning sensors that each have their own stamps."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.names import listed, quoted
from fsviz.records.times.numeric import ticks_steadily
from fsviz.records.times.stamps import from_micros
from fsviz.types import Floats, Ints

_SHARED = (
    2 / 3
)  # of the rows in its span, that the typical sensor fills if the sensors report together
_HELD_INTERVALS = 3  # a longer silence than this many of a sensor's own intervals is a gap
_HELD_ROWS = 60  # of a sensor that keeps no steady pace
_IN_STEP = 0.8  # a sensor that is this often in the very next row is polled with the others
_HEARTBEATS = 0.1  # the share of repeated readings in a log of changes
_FEW_STATES = 5
_TELLING_READINGS = 5000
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


class Reports(NamedTuple):
    """One sensor's readings, oldest first."""

    stamps: pd.DatetimeIndex
    values: Floats


def align(sensors: dict[str, Reports], account: Account) -> pd.DataFrame:
    """One frame of all. Moments when none reports get no row."""
    # The columns of a wide table share their stamps, which are worked on once.
    clocks = {id(each.stamps): each.stamps.asi8 for each in sensors.values()}
    usual = {key: _usual_interval(stamps) for key, stamps in clocks.items()}
    on_change = _logged_on_change(sensors, clocks)
    steady = [usual[id(each.stamps)] for name, each in sensors.items() if name not in on_change]
    pace = np.quantile(steady, 0.5, method="lower") if any(steady) else np.inf
    # Rare changes follow the rows of the other sensors, and make none of their own.
    following = [name for name in on_change if np.diff(sensors[name].stamps.asi8).mean() > pace / 2]
    pacing = [id(each.stamps) for name, each in sensors.items() if name not in following]
    clocks = {key: clocks[key] for key in pacing}
    moments, rows = _shared_moments(clocks)
    filled = [len(rows[key]) / (rows[key][-1] - rows[key][0] + 1) for key in pacing]
    together = np.median(filled) >= _SHARED and following == on_change
    interval = _settle_interval(together, [usual[key] for key in pacing], account)
    step = _microseconds(interval) if interval else _usual_interval(moments)
    if interval:
        moments, rows = _grid(clocks, int(step))
    limits.check_grid(len(moments), len(sensors))
    # Where most sensors report on the grid's marks, a faster one's reading there is the match.
    marked = interval and np.median([np.mean(clocks[key] % step == 0) for key in pacing]) > 0.9
    values = np.full((len(sensors), len(moments)), np.nan)
    slower = False
    for column, (name, sensor) in zip(values, sensors.items(), strict=True):
        if name in on_change:
            _hold_changes(column, sensor, moments + (int(step) if interval else 1))
            continue
        micros, own_rows, own = (
            sensor.stamps.asi8,
            rows[id(sensor.stamps)],
            usual[id(sensor.stamps)],
        )
        _place(column, own_rows, sensor.values)
        if marked:
            _place(column, own_rows, np.where(micros % step == 0, sensor.values, np.nan))
        if interval or (own > 1.5 * step and account.options.interval is None):
            slower |= _hold(column, own_rows, micros, max(own, step), moments, step)
    _note_holds(slower, on_change, account)
    index, zone = from_micros(moments), next(iter(sensors.values())).stamps.tz
    index = index if zone is None else index.tz_localize("UTC").tz_convert(zone)
    return pd.DataFrame(values.T, index=index, columns=list(sensors), copy=False)


def _note_holds(slower: bool, on_change: list[str], account: Account) -> None:
    if slower:
        account.note(
            f"A reading stands until the sensor's next, if that comes within {_HELD_INTERVALS} of "
            "its usual intervals. Longer gaps stay missing."
        )
    if on_change:
        account.note(
            f"Logged on change, so each reading stands until the next: {listed(on_change)}."
        )


def _logged_on_change(sensors: dict[str, Reports], clocks: dict[int, Ints]) -> list[str]:
    """The sensors that hardly ever repeat a reading, and keep neither a pace nor the others'."""
    suspects = [name for name, each in sensors.items() if _only_changes(each)]
    if not suspects:
        return []
    moments = np.unique(np.concatenate(list(clocks.values())))
    skips = (np.diff(np.searchsorted(moments, sensors[name].stamps.asi8)) for name in suspects)
    return [name for name, own in zip(suspects, skips, strict=True) if np.mean(own <= 1) < _IN_STEP]


def _only_changes(sensor: Reports) -> bool:
    every = slice(_TELLING_READINGS)
    steps, values = np.diff(sensor.stamps.asi8[every]), sensor.values[every]
    if len(steps) < 2 or np.mean(values[1:] == values[:-1]) > _HEARTBEATS:
        return False
    short, long = np.quantile(steps, [0.1, 0.9])
    uneven = long > 3 * short and not ticks_steadily(sensor.stamps.asi8[every].astype(float))
    # If it were polled, a sensor of a few states would show the same one twice in a row.
    return uneven or len(pd.unique(values)) <= min(_FEW_STATES, 2 * len(values) / 3)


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


def _microseconds(interval: str) -> int:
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


def _hold(column: Floats, rows: Ints, micros: Ints, own: float, moments: Ints, step: float) -> bool:
    """Fill the rows after each reading, where `own` is their interval. True if there were any."""
    if own > _HELD_ROWS * step and not ticks_steadily(micros.astype(float)):
        return False
    bridged = np.append(np.diff(micros) <= _HELD_INTERVALS * own, len(rows) > 1)
    end = np.searchsorted(moments, moments[rows[-1]] + own - step / 2)
    between = np.arange(rows[0], end)
    previous = np.searchsorted(rows, between, side="right") - 1
    held = bridged[previous] & (rows[previous] != between)
    column[between[held]] = column[rows[previous[held]]]
    return bool(held.any())


def _hold_changes(column: Floats, sensor: Reports, row_ends: Ints) -> None:
    """A switch may rest for good, but a measurement that falls silent has left the record."""
    micros = sensor.stamps.asi8
    latest = np.searchsorted(micros, row_ends) - 1
    held = latest >= 0
    if len(pd.unique(sensor.values)) > _FEW_STATES:
        held &= row_ends <= micros[-1] + _HELD_INTERVALS * np.diff(micros).max()
    column[held] = sensor.values[latest[held]]
