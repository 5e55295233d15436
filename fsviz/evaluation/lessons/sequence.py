"""Lesson 1: each reading looks normal, and the sequence doesn't."""

from dataclasses import dataclass

import numpy as np
import scipy

from fsviz.evaluation.lessons.grades import ALPHA, Grade, grade_alarm, p_value
from fsviz.types import Floats

MOST_SEEN = 60
USUAL_LEVEL, USUAL_SPREAD = 50, 2

_REFERENCE_ROWS = 200
# The forger keeps to the high side of normal: from the 40th percentile to the 97th.
_FORGED_SHARES = (0.4, 0.97)


@dataclass(frozen=True, eq=False)
class Sequence:
    reference: Floats
    forged: Floats
    limits: tuple[float, float]  # of the range check
    grades: list[Grade]
    finding: str


def forge_sequence(seen: int, seed: int) -> Sequence:
    """The first `seen` readings of a forger who never leaves the usual range."""
    rng = np.random.default_rng(seed)
    reference = rng.normal(USUAL_LEVEL, USUAL_SPREAD, _REFERENCE_ROWS)
    forged = np.quantile(reference, rng.uniform(*_FORGED_SHARES, MOST_SEEN))[:seen]
    low, high = float(reference.min()), float(reference.max())
    outside = int(((forged < low) | (forged > high)).sum())
    chance = float(scipy.stats.ks_2samp(reference, forged).pvalue)
    grades = [
        grade_alarm(
            "Each reading alone",
            alarmed=outside > 0,
            attacked=True,
            detail=f"{outside} of {seen} outside the usual range",
        ),
        grade_alarm(
            "The readings together",
            alarmed=chance <= ALPHA,
            attacked=True,
            detail=f"Against the reference: {p_value(chance)}",
        ),
    ]
    return Sequence(reference, forged, (low, high), grades, _finding(seen, grades[1].passed))


def _finding(seen: int, caught: bool) -> str:
    if seen == 1:
        return "One forged reading looks like any other. Let more of them arrive."
    if not caught:
        return (
            f"All {seen} forged readings are ordinary, and so few could lean to one side by "
            "chance. Let more of them arrive."
        )
    return (
        f"All {seen} forged readings are ordinary, so a range check passes every one. Together "
        "they crowd to the high side, which an honest sensor would hardly ever do."
    )
