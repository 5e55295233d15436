"""Readings that no model can take as they are: infinities, wild spikes and constants."""

import numpy as np

from fsviz.types import Floats, Mask

_GLANCE_ROWS = 16
_RARE = 0.01
_WILD = 1000  # times the range of a sensor's other readings


def without_infinities(rows: Floats) -> Floats:
    infinite = np.isinf(rows)
    return np.where(infinite, np.nan, rows) if infinite.any() else rows


@np.errstate(over="ignore", invalid="ignore")
def wild_readings(rows: Floats, spread: Floats) -> dict[int, Mask]:
    """By column: rare readings so far out that the sensor would seem constant beside them."""
    # Quantiles are slow, so they are only taken where a few rows vary far less than all do.
    glance = np.sort(rows[:: max(1, len(rows) // _GLANCE_ROWS)], axis=0)
    usual = glance[len(glance) * 3 // 4] - glance[len(glance) // 4]
    found = {}
    for column in np.flatnonzero((spread > 0) & ~(usual > spread / 2)).tolist():
        readings = rows[:, column]
        ordered = np.sort(readings[~np.isnan(readings)])
        rare = 1 + int(_RARE * len(ordered))  # a sensor with any spread has two readings or more
        low, high = ordered[rare], ordered[-1 - rare]
        reach = _WILD * (high - low)
        wild = (readings < low - reach) | (readings > high + reach)
        if high > low and wild.any():
            found[column] = wild
    return found


def departures(readings: Floats, constant: float) -> Mask:
    """The rows in which a sensor no longer reads its constant."""
    read = ~np.isnan(readings)
    first = float(readings[read.argmax()])
    if _is_rounded(first, constant) or _is_rounded(constant, first):
        constant = first
    return read & ~np.isclose(readings, constant, rtol=1e-12, atol=0)


@np.errstate(over="ignore")
def _is_rounded(short: float, full: float) -> bool:
    """Whether one file merely holds the other's number with fewer digits."""
    forms = [float(np.float32(full)), *(round(full, decimals) for decimals in range(2, 12))]
    return short != 0 and short in forms
