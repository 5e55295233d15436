"""Which candidate of a sweep to use, and why."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fsviz.evaluation.metrics import Performance
from fsviz.evaluation.sweeps import Point
from fsviz.wording import counted, duration

USUAL_TOLERANCE = 0.05  # the share of the clean rows that may lie in incidents

# Differences smaller than these are not worth acting on.
_SAME_ACCURACY = 0.05
_SAME_COUNT_RATIO = 1.5
_SAME_DELAY_RATIO, _SAME_DELAY_ROWS = 1.2, 5


@dataclass(frozen=True)
class Recommendation:
    choice: Point[Any] | None  # None when no candidate deserves it
    reason: str
    caution: str = ""


def recommend(points: Sequence[Point[Any]], usual: Any, tolerance: float) -> Recommendation:
    """Quiet enough, then most often right, then with the fewest false incidents, then soonest.

    Of equals the `usual` value wins, or else the last, which also suits fainter attacks.
    """
    tried = [point for point in points if point.performance.attacks]
    if not tried:
        return Recommendation(None, "None of these can be used here. The reasons are below.")
    useful = [point for point in tried if _merit(point) > 0]
    if not useful:
        return Recommendation(
            None, "None names the attacked sensors more often than it cries wolf."
        )
    # One that is quiet because it is nearly deaf must not rule the others out.
    hearing = [point for point in useful if _merit(point) >= max(map(_merit, useful)) / 2]
    pool = [point for point in hearing if point.untouched.flagged <= tolerance] or hearing
    # In a short sweep, one lucky attack must not decide.
    margin = _SAME_ACCURACY + 1 / (min(point.performance.attacks for point in pool) + 4)
    best = max(map(_merit, pool))
    accurate = [point for point in pool if _merit(point) >= best - margin]
    few = min(point.untouched.false_incidents for point in accurate) * _SAME_COUNT_RATIO
    calm = [point for point in accurate if point.untouched.false_incidents <= few]
    soon = min(map(_delay, calm)) * _SAME_DELAY_RATIO + _SAME_DELAY_ROWS
    equals = [point for point in calm if _delay(point) <= soon]
    choice = next((point for point in equals if point.value == usual), equals[-1])

    if len(tried) == 1:
        why = "Nothing else was tried."
    elif max(map(_merit, useful)) > best + margin:
        why = f"It names the sensors best of those within {tolerance:.0%} false alarms."
    elif len(equals) > 1:
        why = "No other did clearly better."
    elif len(calm) > 1:
        why = "It is the quickest of the best."
    elif len(accurate) > 1:
        why = "It has the fewest false incidents of the best."
    else:
        why = "It has the best balance of right names and false alarms."
    return Recommendation(choice, f"{why} It {track_record(choice)}.", _caution(choice, tolerance))


def beats(point: Point[Any], yardstick: Point[None], tolerance: float) -> bool:
    """Whether it is worth leaving the default detector for."""
    preferred = recommend([point, yardstick], yardstick.value, tolerance).choice
    return preferred is point and _merit(point) >= _merit(yardstick)


def track_record(point: Point[Any]) -> str:
    found, untouched = point.performance, point.untouched
    after = f", after {delay} on average" if (delay := delay_text(found)) else ""
    false = "no false incident"
    if untouched.false_incidents:
        false = counted(untouched.false_incidents, "false incident")
    if untouched.flagged >= 0.005:
        false += f", with {untouched.flagged:.0%} of the clean rows under alarm"
    return (
        f"caught {found.detection_recall.value * found.attacks:.0f} of "
        f"{counted(found.attacks, 'attack')}{after}, and named "
        f"{found.localization_recall.value:.0%} of the attacked sensors. Its scan of this record "
        f"has {false}"
    )


def delay_text(performance: Performance) -> str:
    """In rows, and in time where the record has a clock. Empty if no attack was caught."""
    rows, seconds = performance.delay_rows.value, performance.delay_seconds.value
    if math.isnan(rows):
        return ""
    return counted(round(rows), "row") + (f" ({duration(seconds)})" if seconds > 0 else "")


def accuracy(performance: Performance) -> float:
    """The F1 score of localization."""
    precision = performance.localization_precision.value
    recall = performance.localization_recall.value
    return 2 * precision * recall / (precision + recall) if recall else 0


def _merit(point: Point[Any]) -> float:
    """One that always rings names some liars by luck, so time under alarm counts against it."""
    return accuracy(point.performance) - point.untouched.flagged


def _delay(point: Point[Any]) -> float:
    rows = point.performance.delay_rows.value
    return math.inf if math.isnan(rows) else rows


def _caution(point: Point[Any], tolerance: float) -> str:
    if point.untouched.flagged > tolerance:
        return (
            f"No choice that finds the attacks keeps false alarms within {tolerance:.0%}. "
            "Try another method, a lower false-alarm rate on the Scan page, or a longer reference."
        )
    if point.performance.localization_recall.value < 0.5:
        return "Even so, it leaves most attacked sensors unnamed. Compare the other methods too."
    return ""
