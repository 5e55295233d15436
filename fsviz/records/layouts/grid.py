"""Aligning sensors that each have their own stamps."""

import re

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.names import quoted
from fsviz.records.times.numeric import ticks_steadily
from fsviz.records.times.stamps import from_micros
from fsviz.types import Floats, Ints, Mask

_SHARED = 2 / 3  # of all rows, that the typical sensor fills if the sensors report together
_HELD_INTERVALS = 3  # a longer silence than this many of a sensor's own intervals is a gap
_HELD_ROWS = 60  # and so is one of more rows than this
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


def align(series: dict[str, pd.Series], account: Account) -> pd.DataFrame:
    """One frame from series that are each oldest first. Moments when none reports get no row."""
    zone = next(iter(series.values())).index.tz
    micros = [each.index.asi8 for each in series.values()]
    intervals = [_usual_interval(stamps) for stamps in micros]
    moments, rows = _shared_moments(micros)
    together = np.median([len(stamps) for stamps in micros]) >= _SHARED * len(moments)
    interval = _settle_interval(together, intervals, account)
    if interval:
        step: float = _microseconds(interval)
        moments, rows = _grid(micros, int(step))
    else:
        step = _usual_interval(moments)
    limits.check_grid(len(moments), len(series))
    values = np.full((len(series), len(moments)), np.nan)
    slower = False
    for column, readings, stamps, own_rows, own in zip(
        values, series.values(), micros, rows, intervals, strict=True
    ):
        _place(column, own_rows, readings.to_numpy())
        if interval or (own > 1.5 * step and account.options.interval is None):
            longest = min(_HELD_INTERVALS * max(own, step), _HELD_ROWS * step)
            slower |= _hold(column, own_rows, np.diff(stamps) <= longest)
    if slower:
        account.note(
            f"A reading stands until the sensor's next, if that comes within {_HELD_INTERVALS} of "
            f"its usual intervals and {_HELD_ROWS} rows. Longer gaps stay missing."
        )
    index = from_micros(moments)
    index = index if zone is None else index.tz_localize("UTC").tz_convert(zone)
    return pd.DataFrame(values.T, index=index, columns=list(series), copy=False)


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


def _shared_moments(micros: list[Ints]) -> tuple[Ints, list[Ints]]:
    """Every stamp, as often as any sensor repeats it, and each reading's row among them."""
    distinct = np.sort(pd.unique(np.concatenate(micros)))
    places = [np.searchsorted(distinct, stamps) for stamps in micros]
    repeats = [np.arange(len(stamps)) - np.searchsorted(stamps, stamps) for stamps in micros]
    counts = np.zeros(len(distinct), dtype=np.int64)
    np.maximum.at(counts, np.concatenate(places), np.concatenate(repeats) + 1)
    first_rows = np.cumsum(counts) - counts
    return np.repeat(distinct, counts), [
        first_rows[place] + repeat for place, repeat in zip(places, repeats, strict=True)
    ]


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
        "typical sensor's interval. Each row takes a sensor's last reading in that step."
    )
    return account.settle("interval", nearest[0], reason, [*nearest[1:5], ""])


def _microseconds(interval: str) -> int:
    try:
        step = pd.Timedelta(re.sub("d$", "D", interval)) // pd.Timedelta(microseconds=1)
    except (ValueError, OverflowError):
        step = 0
    if not step >= 1 or interval.strip().isdigit():
        raise InputError(
            f"{quoted(interval)} is no length of time. Set interval to one like 10s, 5min or 1h."
        )
    return step


def _grid(micros: list[Ints], step: int) -> tuple[Ints, list[Ints]]:
    """Stamps are rounded down, unless they jitter about the grid's marks: then to the nearest."""
    down, nearest = ([(stamps + shift) // step for stamps in micros] for shift in (0, step // 2))
    gained = _slots_filled(nearest) - _slots_filled(down)
    # Shifting the marks may add a slot at the end of each sensor, which says nothing of jitter.
    slots = nearest if gained > len(micros) + 0.02 * _slots_filled(down) else down
    occupied = np.sort(pd.unique(np.concatenate(slots)))
    return occupied * step, [np.searchsorted(occupied, own) for own in slots]


def _slots_filled(slots: list[Ints]) -> int:
    return sum(int(np.count_nonzero(np.diff(own))) for own in slots)


def _place(column: Floats, rows: Ints, values: Floats) -> None:
    """Put the last reading of each row in its place."""
    rows, values = rows[~np.isnan(values)], values[~np.isnan(values)]
    last = np.diff(rows, append=len(column)) > 0
    column[rows[last]] = values[last]


def _hold(column: Floats, rows: Ints, bridged: Mask) -> bool:
    """Fill the rows between each reading and the next, where `bridged`. True if there were any."""
    if len(rows) < 2:
        return False
    between = np.arange(rows[0], rows[-1])
    previous = np.searchsorted(rows, between, side="right") - 1
    held = bridged[previous] & (rows[previous] != between)
    column[between[held]] = column[rows[previous[held]]]
    return bool(held.any())
