"""Learn what a finding's context is worth, and its confidence, on records that were left out."""

from dataclasses import replace

import numpy as np
from sklearn.linear_model import LogisticRegression

from fsviz.detection.default.evidence.table import Evidence
from fsviz.detection.default.findings.picking import pick
from fsviz.detection.default.findings.weighing import Weighing
from fsviz.detection.default.judge.network import Judge
from fsviz.detection.runs import shared_rows
from fsviz.training.chance import Chance
from fsviz.training.records import varied
from fsviz.training.scenes import scene
from fsviz.types import Floats

LENIENT = 0  # the log odds from which a finding is learnt from


def outcomes(judge: Judge, record: Floats, key: tuple[int, ...], scenes: int) -> Floats:
    """For each finding: its log odds, its context, and whether it lies on a planted lie.

    There is one liar in each scene. A record's own faults count as false, which errs low.
    """
    found = []
    for number in range(scenes):
        chance = Chance(*key, number, 1)
        one = scene(varied(record, chance), chance, alone=True)
        if not len(one.channels):
            continue
        evidence = Evidence(one.section)
        weighed = Weighing(evidence, replace(judge, context=(0, 0)), LENIENT).search()
        taken = weighed[pick(evidence, weighed, LENIENT, weighed.stretches[:0]).taken]
        spans = taken.stretches
        for place in np.flatnonzero(spans.start >= one.seam):
            rows, sensor = (spans.start[place], spans.stop[place]), spans.channel[place]
            on_sensor = (lie for lie in one.lies if lie.sensor == one.channels.sensors[sensor])
            is_real = any(shared_rows(*rows, lie.start, lie.stop) for lie in on_sensor)
            found.append([taken.odds[place], *taken.context[place], is_real])
    return np.reshape(found, (-1, 4))


def calibrated(judge: Judge, seen: Floats) -> Judge:
    if len(np.unique(seen[:, -1])) < 2:
        return judge
    model = LogisticRegression().fit(seen[:, :-1], seen[:, -1])
    slope, length, elsewhere = model.coef_[0].tolist()
    calibration = slope, float(model.intercept_[0])
    return replace(judge, context=(length / slope, elsewhere / slope), calibration=calibration)
