"""Measured figures, as a person would say them."""

import math

from fsviz.evaluation.metrics import Performance

_UNITS = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1, "ms": 0.001}


def time_unit(seconds: float) -> tuple[str, float]:
    """The largest unit of which `seconds` are at least two, and its length in seconds."""
    unit = next((unit for unit, length in _UNITS.items() if seconds >= 2 * length), "ms")
    return unit, _UNITS[unit]


def duration(seconds: float) -> str:
    unit, length = time_unit(seconds)
    amount = seconds / length
    return f"{round(amount, 1):g} {unit}" if amount < 10 else f"{amount:,.0f} {unit}"


def delay(performance: Performance) -> str:
    """In rows, and in time where the record has a clock."""
    rows, seconds = round(performance.delay_rows.value), performance.delay_seconds.value
    in_rows = f"{rows:,} row{'' if rows == 1 else 's'}"
    return in_rows if math.isnan(seconds) else f"{in_rows} ({duration(seconds)})"
