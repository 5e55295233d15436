"""The scores that a user sees: each row's own evidence, on the side of 1 that the incidents say."""

import numpy as np

from fsviz.detection.default.findings.finding import ODDS_PER_E
from fsviz.detection.findings import Alarm
from fsviz.types import Floats

SOFTNESS = 0.5  # in logits: how far from the threshold a score begins to bend away from 1
LEAST_STEP = 1e-3  # between a score and 1


def scores_from(margins: Floats, alarms: list[Alarm], starts: np.ndarray) -> Floats:
    """Give (windows, sensors). Each window begins at one of `starts`, and has its highest score.

    An incident reaches beyond the rows that pass the threshold, and a brief fault is no incident.
    So the scores bend, to stay above 1 within incidents and below it outside, and keep their order.
    """
    inside = np.zeros(margins.shape, bool)
    for alarm in alarms:
        inside[list(alarm.columns), alarm.start : alarm.stop] = True
    if len(starts) < margins.shape[1]:
        margins = np.maximum.reduceat(margins, starts, axis=1)
        inside = np.logical_or.reduceat(inside, starts, axis=1)
    side = np.where(inside, np.float32(1), np.float32(-1))
    distance = SOFTNESS * np.logaddexp(0, side * margins / SOFTNESS) / ODDS_PER_E
    return np.exp(side * (distance + LEAST_STEP)).T
