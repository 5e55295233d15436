"""How long a reading stands: that of a slow sensor, and that of one logged on change."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fsviz.records.times.numeric import ticks_steadily
from fsviz.types import Floats, Ints

HELD_INTERVALS = 3  # a longer silence than this many of a sensor's own intervals is a gap
_HELD_ROWS = 60  # for a sensor that keeps no steady pace
_IN_STEP = 0.8  # a sensor that is this often in the very next row is polled with the others
_HEARTBEATS = 0.1  # the share of repeated readings in a log of changes
_FEW_STATES = 5
_TELLING_READINGS = 5000


class Reports(NamedTuple):
    """One sensor's readings, oldest first."""

    stamps: pd.DatetimeIndex
    values: Floats


def logged_on_change(sensors: dict[str, Reports], clocks: dict[int, Ints]) -> list[str]:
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


def hold_changes(column: Floats, sensor: Reports, row_ends: Ints) -> None:
    """A switch may rest for good, but a measurement that falls silent has left the record."""
    micros = sensor.stamps.asi8
    latest = np.searchsorted(micros, row_ends) - 1
    held = latest >= 0
    if len(pd.unique(sensor.values)) > _FEW_STATES:
        held &= row_ends <= micros[-1] + HELD_INTERVALS * np.diff(micros).max()
    column[held] = sensor.values[latest[held]]


def hold(column: Floats, rows: Ints, micros: Ints, own: float, moments: Ints, step: float) -> bool:
    """Fill the rows after each reading, where `own` is their interval. True if there were any."""
    if own > _HELD_ROWS * step and not ticks_steadily(micros.astype(float)):
        return False
    bridged = np.append(np.diff(micros) <= HELD_INTERVALS * own, len(rows) > 1)
    end = np.searchsorted(moments, moments[rows[-1]] + own - step / 2)
    between = np.arange(rows[0], end)
    previous = np.searchsorted(rows, between, side="right") - 1
    held = bridged[previous] & (rows[previous] != between)
    column[between[held]] = column[rows[previous[held]]]
    return bool(held.any())
