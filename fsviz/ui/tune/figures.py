"""A sweep's results, as charts and as a table."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from fsviz.charts.tune import SweepCharts, value_label
from fsviz.evaluation.dials import METHOD, Dial
from fsviz.evaluation.estimates import Estimate
from fsviz.evaluation.recommendation import delay_text
from fsviz.evaluation.sweeps import Point
from fsviz.ui.text import bulleted, escape
from fsviz.ui.tune.controls import Setup
from fsviz.ui.widgets import NO_TOOLBAR, grid, show_chart
from fsviz.wording import duration, listed

_MEANINGS = {
    "Accuracy": "Recall: the attacked sensors that were named. Precision: of the sensors named "
    "during an attack, those that were attacked.",
    "Delay": "From the start of an attack to the first alarm, over the attacks that were caught.",
    "False alarms": "The share of the clean rows that lie in an incident, and the number of false "
    "incidents, in the very scan that the Scan page would show.",
    "Detection": "Recall: the attacks that raised a new alarm. Precision: of the incidents in an "
    "attacked copy of the record, those that were planted attacks.",
    "Run time": "For the scores and thresholds of the whole record, on this machine.",
}


def show(
    setup: Setup,
    points: Sequence[Point[Any]],
    choice: Point[Any] | None,
    yardstick: Point[None] | None,
) -> None:
    dial = setup.dial
    with st.container():
        _refusals(points)
    if all(point.refusal for point in points):
        return
    charts = SweepCharts(points, dial.axis, choice, yardstick)
    panels = {
        "Accuracy": charts.accuracy("localization"),
        "Delay": charts.delay(),
        "False alarms": charts.false_alarms(setup.tolerance),
        "Detection": charts.accuracy("detection"),
        "Run time": charts.run_time(),
    }
    cells = grid(len(panels), 2 if dial is METHOD else 3)  # the names of methods need room
    for cell, (title, chart) in zip(cells, panels.items(), strict=True):
        with cell.container(gap=None):
            st.markdown(f"**{title}**", help=_MEANINGS[title])
            key, alt = f"tune-{dial.title}-{title}", f"{title} by {dial.axis}"
            show_chart(chart, key=key, alt=alt, config=NO_TOOLBAR)

    st.caption(escape(_how(setup)))
    if any(point.performance.attacks for point in points):
        st.expander("The figures as a table").table(_table(dial, points), hide_index=True)


def _refusals(points: Sequence[Point[Any]]) -> None:
    refused: dict[str, list[str]] = {}
    for point in points:
        if point.refusal:
            refused.setdefault(point.refusal, []).append(value_label(point.value))
    if refused:
        reasons = bulleted(f"{listed(labels)}: {reason}" for reason, labels in refused.items())
        st.warning(f"The Scan page would refuse some of these.\n{reasons}")


def _how(setup: Setup) -> str:
    bench = setup.sweep.bench
    return (
        f"{setup.dial.meaning} Each value scans the whole record as the Scan page would: once as "
        f"it is, and then with attacks of {setup.sweep.plan.rows:,} rows planted in its "
        f"{bench.clean.sum():,} clean, tested rows. Clean rows are those outside known attacks or, "
        "with none known, outside the incidents that the default detector is sure of. The grey "
        "stripe is the recommendation, and bands are 95% intervals."
    )


def _table(dial: Dial, points: Sequence[Point[Any]]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            dial.title: value_label(point.value),
            "Attacks": found.attacks,
            "Detection precision": _share(found.detection_precision),
            "Detection recall": _share(found.detection_recall),
            "Localization precision": _share(found.localization_precision),
            "Localization recall": _share(found.localization_recall),
            "False incidents": point.untouched.false_incidents,
            "Clean rows under alarm": f"{point.untouched.flagged:.1%}",
            "Delay": delay_text(found),
            "One scan": duration(point.untouched.seconds),
        }
        for point in points
        if (found := point.performance).attacks
    )


def _share(estimate: Estimate) -> str:
    value, low, high = estimate
    return "" if math.isnan(value) else f"{value:.0%} ({100 * low:.0f}\N{EN DASH}{high:.0%})"
