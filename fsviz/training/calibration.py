"""Turn the judge's odds into a confidence, by how often its findings on unseen records are real."""

from sklearn.linear_model import LogisticRegression

from fsviz.detection.default.findings.judging import Judging
from fsviz.detection.default.judge.network import USUAL_THRESHOLD, Judge
from fsviz.detection.runs import shared_rows
from fsviz.training.chance import Chance
from fsviz.training.records import varied
from fsviz.training.scenes import scene
from fsviz.types import Floats

Outcome = tuple[float, bool]  # a finding's log odds, and whether it lies on a planted lie


def outcomes(judge: Judge, record: Floats, key: tuple[int, ...], scenes: int) -> list[Outcome]:
    """With one lie in each scene. A record's own faults count as false, which errs low."""
    found, judging = [], Judging(judge, USUAL_THRESHOLD)
    for number in range(scenes):
        chance = Chance(*key, number, 1)
        one = scene(varied(record, chance), chance, alone=True)
        for finding in judging(one.section).findings if len(one.channels) else ():
            start, stop = finding.start + one.seam, finding.stop + one.seam
            on_lie = (lie for lie in one.lies if lie.sensor == finding.sensor)
            is_real = any(shared_rows(start, stop, lie.start, lie.stop) for lie in on_lie)
            found += [(judging.odds(finding.score), is_real)] * (finding.start >= 0)
    return found


def calibration(seen: list[Outcome]) -> tuple[float, float]:
    """The slope and the intercept, from the judge's log odds to those seen."""
    if len({is_real for _, is_real in seen}) < 2:
        return 1, 0
    model = LogisticRegression().fit([[odds] for odds, _ in seen], [real for _, real in seen])
    return float(model.coef_[0, 0]), float(model.intercept_[0])
