"""Measured figures with their 95% error bands."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

_UPPER_SHARE = 0.975


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


UNKNOWN = Estimate(math.nan, math.nan, math.nan)


def share(hits: int, total: int, *, trials: int | None = None) -> Estimate:
    """`hits / total` with Wilson's interval, which stays honest at 0 and at 1.

    Give `trials` where the counts come in clusters: only whole trials are independent.
    """
    if total == 0:
        return UNKNOWN
    value, count = hits / total, trials or total
    pull = float(special.ndtri(_UPPER_SHARE)) ** 2 / count
    centre = (value + pull / 2) / (1 + pull)
    reach = math.sqrt(pull * value * (1 - value) + pull**2 / 4) / (1 + pull)
    return Estimate(value, max(centre - reach, 0), min(centre + reach, 1))


def mean(amounts: Sequence[float]) -> Estimate:
    """The mean of amounts that cannot be negative, with Student's interval."""
    count = len(amounts)
    if count == 0:
        return UNKNOWN
    value = float(np.mean(amounts))
    if count == 1:
        return UNKNOWN._replace(value=value)
    reach = float(special.stdtrit(count - 1, _UPPER_SHARE) * np.std(amounts, ddof=1) / count**0.5)
    return Estimate(value, max(value - reach, 0), value + reach)
