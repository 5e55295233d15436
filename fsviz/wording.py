"""Counts, durations and lists as a person would say them."""

import math
from collections.abc import Sequence

_UNITS = (("day", 86_400), ("hour", 3_600), ("minute", 60), ("second", 1), ("millisecond", 0.001))


def counted(count: float, noun: str) -> str:
    return f"{count:,.15g} {noun}{'' if count == 1 else 's'}"


def time_unit(seconds: float) -> tuple[str, float]:
    """The largest unit of which `seconds` are one or at least two, and its length in seconds."""
    fitting = (unit for unit in _UNITS if seconds >= 2 * unit[1] or seconds == unit[1])
    return next(fitting, _UNITS[-1])


def duration(seconds: float) -> str:
    unit, length = time_unit(seconds)
    amount = seconds / length
    return counted(round(amount) if amount >= 10 else float(f"{amount:.2g}"), unit)


def listed(items: Sequence[object], most: int = 6) -> str:
    names = [str(item) for item in items]
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1:,} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def reading(value: float, unit: str = "", digits: int = 5) -> str:
    """Rounded, with no exponent where people wouldn't write one."""
    if not math.isfinite(value):
        return "no value"
    return f"{float(f'{value:.{digits}g}'):,.15g} {unit}".strip()


def reading_range(low: float, high: float, unit: str) -> str:
    """Both ends, with just enough digits to tell them apart."""
    decimals = max(1 - math.floor(math.log10(high - low or 1)), 0)
    return f"{low:z,.{decimals}f} to {high:z,.{decimals}f} {unit}".strip()
