"""Counts, durations and lists as a person would say them."""

import math
from collections.abc import Sequence

_UNITS = (("day", 86_400), ("hour", 3_600), ("minute", 60), ("second", 1))
_MOST_NAMED = 6


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def duration(seconds: float) -> str:
    """In the largest unit that says it exactly, or of which there are at least two."""
    for unit, length in _UNITS:
        if seconds >= 2 * length or seconds == length:
            return counted(round(seconds / length), unit)
    return f"{seconds:.3g} seconds"


def listed(items: Sequence[object]) -> str:
    names = [str(item) for item in items]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def reading_range(low: float, high: float, unit: str) -> str:
    """Both ends, with just enough digits to tell them apart."""
    decimals = max(1 - math.floor(math.log10(high - low or 1)), 0)
    return f"{low:,.{decimals}f} to {high:,.{decimals}f} {unit}".strip()
