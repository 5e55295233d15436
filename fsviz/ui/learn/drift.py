"""Lesson 6."""

from fsviz.charts.learn.drift import drifting_chart, watch_chart
from fsviz.evaluation.lessons.drift import DRIFTS, watch_drift
from fsviz.ui.learn.settings import setting
from fsviz.ui.learn.stage import Stage, remembered

_watch_drift = remembered(watch_drift)


def show(seed: int) -> None:
    stage = Stage(verdicts=3)
    drift = setting(
        "drift",
        stage.controls.segmented_control,
        "Benign drift",
        list(DRIFTS),
        default="Clear",
        required=True,
    )
    with stage.waiting:
        drifting = _watch_drift(DRIFTS[drift], seed)
    record = drifting.record
    stage.tell(drifting.finding, drifting.grades)
    stage.draw(
        {"One of nine sensors": drifting_chart(record)}
        | {method: watch_chart(watch, record) for method, watch in drifting.watches.items()},
        widths=[1.4, 1, 1, 1],
    )
