"""Which candidate of a sweep to use, and why."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from fsviz.evaluation.sweeps import Point
from fsviz.evaluation.wording import delay

# Differences smaller than these are not worth acting on.
_SAME_ACCURACY = 0.05
_SAME_DELAY = 1.2


@dataclass(frozen=True)
class Recommendation:
    choice: Point[Any] | None  # None when no candidate deserves it
    headline: str
    reason: str


def recommend(
    points: Sequence[Point[Any]], name: Callable[[Any], str], tolerance: float
) -> Recommendation:
    """Quiet enough, then most often right about the sensors, then soonest.

    Only false alarms that exceed `tolerance` beyond doubt rule a candidate out. Of equals the last
    wins, as a longer window or an estimated budget also suits attacks unlike the planted ones.
    """
    tried = [point for point in points if point.performance.attacks]
    if not tried:
        return Recommendation(None, "None of these can be used on the clean rows.", "")
    quiet = [point for point in tried if point.performance.false_alarms.low <= tolerance]
    if not quiet:
        best = min(tried, key=lambda point: point.performance.false_alarms.value)
        return Recommendation(
            None,
            f"None of these keeps false alarms within {tolerance:.0%}.",
            f"Even {name(best.value)} alarmed in {best.performance.false_alarms.value:.0%} of the "
            "clean stretches. Try another method, or a longer or steadier reference.",
        )
    most = max(map(_accuracy, quiet))
    if most == 0:
        return Recommendation(
            None,
            "None of these names an attacked sensor without too many false alarms.",
            "Try another method, a longer reference, or stronger attacks.",
        )
    accurate = [point for point in quiet if _accuracy(point) >= most - _SAME_ACCURACY]
    soonest = min(map(_delay, accurate))
    equals = [point for point in accurate if _delay(point) <= soonest * _SAME_DELAY]
    choice = equals[-1]

    if len(equals) > 1:
        why = "No other did clearly better."
    elif len(accurate) > 1:
        why = "It is the quickest of those that name the sensors best."
    elif len(quiet) == len(tried):
        why = "It names the sensors best." if len(tried) > 1 else "Nothing else was tried."
    else:
        why = f"It names the sensors best of those within {tolerance:.0%} false alarms."
    return Recommendation(choice, f"Use {name(choice.value)}.", f"{why} {_record(choice)}")


def _accuracy(point: Point[Any]) -> float:
    """The F1 score of localization."""
    precision = point.performance.localization_precision.value
    recall = point.performance.localization_recall.value
    return 2 * precision * recall / (precision + recall) if recall else 0


def _delay(point: Point[Any]) -> float:
    rows = point.performance.delay_rows.value
    return math.inf if math.isnan(rows) else rows


def _record(point: Point[Any]) -> str:
    found = point.performance
    trials = found.attacks
    after = "" if math.isinf(_delay(point)) else f", after {delay(found)} on average"
    return (
        f"It caught {found.detection_recall.value * trials:.0f} of {trials} attacks{after}, "
        f"named {found.localization_recall.value:.0%} of the attacked sensors, and alarmed in "
        f"{found.false_alarms.value * trials:.0f} of {trials} clean stretches."
    )
