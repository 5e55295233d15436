"""The paper's two remedies for real records: differences, and a power transform."""

import numpy as np
import scipy

from fsviz.models.base import spread_rows
from fsviz.models.scaling import Scaling
from fsviz.types import Floats

_POWERS = (-2, 4)  # as far below 1, which changes nothing, as above it
_MOST_FITTED_ROWS = 10_000


def differences(rows: Floats, order: int) -> Floats:
    """Changes from row to row. The first is repeated, so that rows keep their positions."""
    changes = np.empty(rows.shape)
    for column, readings in enumerate(rows.T):
        with np.errstate(over="ignore", invalid="ignore"):
            steps = np.diff(readings, order)
        steps[np.isinf(steps)] = np.nan
        # A counter's steps differ only by rounding, which standardizing would blow up.
        rounding = 4 * order * np.spacing(np.fmax.reduce(np.abs(readings)))
        low, high = np.fmin.reduce(steps), np.fmax.reduce(steps)
        if high <= low + rounding:
            steps[~np.isnan(steps)] = 0 if low <= rounding and high >= -rounding else low
        changes[order:, column] = steps
    changes[:order] = changes[order]
    return changes


def yeo_johnson(reference: Floats, query: Floats) -> tuple[Floats, Floats]:
    """Make each sensor as normal as a power can, by the reference. Overwrites its arguments.

    The readings must be standardized already, or the result would depend on their units.
    """
    for column, readings in enumerate(reference.T):
        power = _best_power(spread_rows(readings[~np.isnan(readings)], _MOST_FITTED_ROWS))
        for rows in (reference, query):
            rows[:, column] = scipy.stats.yeojohnson(rows[:, column], power)
    scaling = Scaling.fit(reference)
    return scaling.apply(reference), scaling.apply(query)


def _best_power(readings: Floats) -> float:
    if np.ptp(readings) == 0:
        return 1.0
    return scipy.optimize.fminbound(
        lambda power: -scipy.stats.yeojohnson_llf(power, readings), *_POWERS
    )
