"""Which candidate of a sweep to use, and why."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from fsviz.evaluation.estimates import Estimate
from fsviz.evaluation.metrics import Performance
from fsviz.evaluation.sweeps import Point
from fsviz.wording import counted, duration

Yardstick: TypeAlias = Literal["stretches", "windows"]

# Differences smaller than these are not worth acting on.
_SAME_ACCURACY = 0.05
_SAME_DELAY_RATIO, _SAME_DELAY_ROWS = 1.2, 5


@dataclass(frozen=True)
class Tolerance:
    """The false alarms that a user accepts: a share of the clean stretches, or of their windows."""

    share: float
    of: Yardstick = "stretches"

    def measured(self, point: Point[Any]) -> Estimate:
        found = point.performance
        return found.false_windows if self.of == "windows" else found.false_alarms

    def allows(self, point: Point[Any]) -> bool:
        """Only false alarms that are too many beyond doubt count against a candidate."""
        return self.measured(point).low <= self.share


@dataclass(frozen=True)
class Recommendation:
    choice: Point[Any] | None  # None when no candidate deserves it
    headline: str
    reason: str
    caution: str = ""


def recommend(
    points: Sequence[Point[Any]], name: Callable[[Any], str], tolerance: Tolerance
) -> Recommendation:
    """Quiet enough, then most often right about the sensors, then soonest.

    Of equals the last wins: a longer or automatic setting also suits attacks that were not planted.
    """
    tried = [point for point in points if point.performance.attacks]
    if not tried:
        return Recommendation(
            None, "None of these can be used on the clean rows.", "The reasons are below."
        )
    useful = [point for point in tried if _accuracy(point)]
    if not useful:
        return Recommendation(
            None,
            "None of these named an attacked sensor.",
            "Try another method, more clean rows, or stronger attacks.",
        )
    pool = [point for point in useful if tolerance.allows(point)] or useful
    # In a short sweep, one lucky trial must not decide.
    margin = _SAME_ACCURACY + 1 / (max(point.performance.attacks for point in pool) + 4)
    most = max(map(_accuracy, pool))
    accurate = [point for point in pool if _accuracy(point) >= most - margin]
    soon = min(map(_delay, accurate)) * _SAME_DELAY_RATIO + _SAME_DELAY_ROWS
    equals = [point for point in accurate if _delay(point) <= soon]
    choice = equals[-1]

    if len(tried) == 1:
        why = "Nothing else was tried."
    elif max(map(_accuracy, useful)) > most + margin:
        why = f"It names the sensors best of those within {tolerance.share:.0%} false alarms."
    elif len(equals) > 1:
        why = "No other did clearly better."
    elif len(accurate) > 1:
        why = "It is the quickest of those that name the sensors best."
    else:
        why = "It names the sensors best."
    reason = f"{why} {_record(choice, tolerance)}"
    return Recommendation(choice, f"Use {name(choice.value)}.", reason, _caution(choice, tolerance))


def delay_text(performance: Performance) -> str:
    """In rows, and in time where the record has a clock. Empty if no attack was caught."""
    rows, seconds = performance.delay_rows.value, performance.delay_seconds.value
    if math.isnan(rows):
        return ""
    return counted(round(rows), "row") + (f" ({duration(seconds)})" if seconds > 0 else "")


def _accuracy(point: Point[Any]) -> float:
    """The F1 score of localization."""
    precision = point.performance.localization_precision.value
    recall = point.performance.localization_recall.value
    return 2 * precision * recall / (precision + recall) if recall else 0


def _delay(point: Point[Any]) -> float:
    rows = point.performance.delay_rows.value
    return math.inf if math.isnan(rows) else rows


def _record(point: Point[Any], tolerance: Tolerance) -> str:
    found = point.performance
    after = f", after {delay} on average" if (delay := delay_text(found)) else ""
    return (
        f"It caught {found.detection_recall.value * found.attacks:.0f} of "
        f"{counted(found.attacks, 'attack')}{after}, named {found.localization_recall.value:.0%} "
        f"of the attacked sensors, and alarmed in {tolerance.measured(point).value:.0%} of the "
        f"clean {tolerance.of}."
    )


def _caution(point: Point[Any], tolerance: Tolerance) -> str:
    if not tolerance.allows(point):
        return (
            f"No choice that finds the attacks keeps false alarms within {tolerance.share:.0%}. "
            "Try another method, a lower false-alarm rate on the Scan page, or more clean rows."
        )
    if point.performance.localization_recall.value < 0.5:
        return "Even so, it leaves most attacked sensors unnamed. Compare the other methods too."
    return ""
