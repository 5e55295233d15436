"""Learn how often a finding is right, on records that the network has not seen."""

from collections.abc import Iterator

import numpy as np
from sklearn.linear_model import LogisticRegression

from fsviz.detection.default.findings.scoring import Scored
from fsviz.detection.default.network.model import Model
from fsviz.detection.runs import shared_rows
from fsviz.training.chance import Chance
from fsviz.training.records import varied
from fsviz.training.scenes import scene
from fsviz.types import Floats

LENIENT = 1.5  # the score from which a finding is learnt from


def calibration(model: Model, records: list[Floats], seed: int, scenes: int) -> tuple[float, float]:
    """Give the slope and the intercept, from so many scenes of each record."""
    seen = [
        outcome
        for place, record in enumerate(records)
        for number in range(scenes)
        for outcome in _outcomes(model, record, Chance(seed, place, number, 1))
    ]
    if len({is_right for _, is_right in seen}) < 2:
        return model.calibration
    scores, rights = np.transpose(seen)
    fit = LogisticRegression().fit(scores[:, None], rights)
    return float(fit.coef_.item()), float(fit.intercept_.item())


def _outcomes(model: Model, record: Floats, chance: Chance) -> Iterator[tuple[float, bool]]:
    """There is one lie in each scene. A record's own faults count as false."""
    one = scene(varied(record, chance), chance, alone=True)
    if len(one.channels) > 1:
        for found in Scored.of(one.section, model).findings(model, LENIENT):
            if found.start < 0:  # in the reference, which gives no incident
                continue
            rows = found.start + one.seam, found.stop + one.seam
            lies = (lie for lie in one.lies if lie.sensor in (found.sensor, *found.rivals))
            yield found.margin + LENIENT, any(shared_rows(*rows, x.start, x.stop) for x in lies)
