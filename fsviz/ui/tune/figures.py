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
from fsviz.ui.widgets import show_chart
from fsviz.wording import duration, listed

_MEANINGS = {
    "Detection": "Recall: the attacks that raised an alarm which the clean rows did not. "
    "Precision: the alarms that were attacks, where half of all scans have one.",
    "Localization": "Recall: the attacked sensors that were named. Precision: the named sensors "
    "that were attacked.",
    "False alarms": "The clean stretches with any incident. The paper's methods promise their "
    "false-alarm rate for each window only, so for them the clean windows that crossed a "
    "threshold are drawn too.",
    "Delay": "From the start of an attack to the first alarm, over the attacks that were caught.",
    "Run time": "The median time of one scan on this machine, its thresholds included.",
}


def show(setup: Setup, points: Sequence[Point[Any]], choice: Point[Any] | None) -> None:
    dial = setup.dial
    with st.container():
        _refusals(setup, points)
    if all(point.refusal for point in points):
        return
    charts = SweepCharts(points, dial.axis, choice)
    panels = {
        "Detection": charts.accuracy("detection"),
        "Localization": charts.accuracy("localization"),
        "False alarms": charts.false_alarms(setup.tolerance),
        "Delay": charts.delay(),
    }
    if dial is METHOD:
        panels["Run time"] = charts.run_time()
    cells = [cell for _ in range(0, len(panels), 2) for cell in st.columns(2, gap="medium")]
    for cell, (title, chart) in zip(cells, panels.items(), strict=False):
        with cell.container(gap=None):
            st.markdown(f"**{title}**", help=_MEANINGS[title])
            show_chart(chart, key=f"tune-{dial.title}-{title}", alt=f"{title} by {dial.axis}")

    st.caption(escape(_how(setup)))
    if any(point.performance.attacks for point in points):
        st.expander("The figures as a table").table(_table(dial, points), hide_index=True)


def _refusals(setup: Setup, points: Sequence[Point[Any]]) -> None:
    refused: dict[str, list[str]] = {}
    for point in points:
        if point.refusal:
            refused.setdefault(point.refusal, []).append(value_label(point.value))
    if refused:
        reasons = bulleted(f"{listed(labels)}: {reason}" for reason, labels in refused.items())
        st.warning(
            f"Not everything could be tried. A trial's reference is {setup.sweep.reference_rows:,} "
            f"of the {len(setup.sweep.clean):,} clean rows.\n{reasons}"
        )


def _how(setup: Setup) -> str:
    sweep = setup.sweep
    return (
        f"{setup.dial.meaning} Each trial scans {sweep.tested_rows:,} of the "
        f"{len(sweep.clean):,} clean rows against {sweep.reference_rows:,} others: once as "
        f"they are, and once with an attack in the last {sweep.attack_rows:,}. The grey stripe is "
        "the recommendation. Bands are 95% intervals, too narrow where trials share rows."
    )


def _table(dial: Dial, points: Sequence[Point[Any]]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            dial.title: value_label(point.value),
            "Trials": found.attacks,
            "Detection precision": _share(found.detection_precision),
            "Detection recall": _share(found.detection_recall),
            "Localization precision": _share(found.localization_precision),
            "Localization recall": _share(found.localization_recall),
            "False alarms, stretches": _share(found.false_alarms),
            "False alarms, windows": _share(found.false_windows),
            "Delay": delay_text(found),
            "One scan": duration(point.seconds),
        }
        for point in points
        if (found := point.performance).attacks
    )


def _share(estimate: Estimate) -> str:
    value, low, high = estimate
    return "" if math.isnan(value) else f"{value:.0%} ({100 * low:.0f}\N{EN DASH}{high:.0%})"
