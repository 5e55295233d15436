"""A plain baseline: regress each sensor on the others, and flag residuals beyond a threshold.

That is the method of ADTK's RegressionAD, with its fence of three interquartile ranges.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fsviz.detection.runs import true_runs
from fsviz.types import Sensor

FENCE = 3
PAUSE = 24  # rows: flags this close together are one alarm, so that a lie can be covered by one


class Flagged(NamedTuple):
    sensors: list[Sensor]
    start_row: int
    stop_row: int


def regression_alarms(data: pd.DataFrame, reference: pd.DataFrame | None) -> list[Flagged]:
    learnt = data if reference is None else reference
    known, given = (t.interpolate(limit_direction="both").fillna(0) for t in (learnt, data))
    known, given = ((t - known.mean()) / known.std().replace(0, 1) for t in (known, given))
    # One inverse gives every sensor's least-squares residual.
    precision = np.linalg.inv(known.cov() + 1e-6 * np.eye(data.shape[1]))
    before, after = (
        np.abs(t.to_numpy() @ precision / np.diag(precision)).T for t in (known, given)
    )
    alarms = []
    for sensor, usual, now in zip(data.columns, before, after, strict=True):
        low, high = np.quantile(usual, [0.25, 0.75])
        flagged = now > high + FENCE * (high - low) + 1e-9
        for start, stop in true_runs(~flagged):
            flagged[start:stop] = start > 0 and stop < len(flagged) and stop - start <= PAUSE
        alarms += [Flagged([sensor], *run) for run in true_runs(flagged).tolist()]
    return alarms
