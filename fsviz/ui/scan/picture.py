"""The timeline, the lanes beneath it, and the score lines."""

import plotly.graph_objects as go
import streamlit as st

from fsviz.case import Investigation
from fsviz.charts.cells import by_severity
from fsviz.charts.scores import score_chart
from fsviz.charts.timeline import MOST_LANES, overall_chart, tested_span, timeline
from fsviz.ui.incidents import explain, focus_on_window
from fsviz.ui.kept import kept
from fsviz.ui.spans import draggable_chart, zoom_out_button
from fsviz.ui.widgets import NO_TOOLBAR, paged, show_chart
from fsviz.ui.workspace import Workspace

_MOST_SCORE_CHARTS = 8


def timelines(workspace: Workspace, investigation: Investigation) -> None:
    result, truth, view = investigation.result, investigation.record.truth, workspace.zoom.span
    charts = st.container(gap=None)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Click a cell to see why. Drag across the top line to zoom.")
        zoom_out_button(workspace.zoom)
        sensors = paged(workspace.derive(by_severity, view), MOST_LANES, "Sensors", key="lanes")
        raw = st.toggle("Raw scores", **kept("raw-scores"))

    with charts:
        overall = overall_chart(result, truth, view)
        _zoomable(overall, workspace, key="overall", alt="The highest score over time")
        clicked = show_chart(
            timeline(result, truth, view, sensors=sensors, raw=raw),
            key="timeline",
            alt="Each sensor's score over time, the most severe first",
            on_select="rerun",
            selection_mode="points",
            config=NO_TOOLBAR,
        )
    for point in clicked.selection.points:
        window = int(point["customdata"]["0"])
        explain(workspace, focus_on_window(result, sensors[int(point["y"])], window))


def score_lines(workspace: Workspace, investigation: Investigation) -> None:
    ranked = workspace.derive(by_severity)
    sensors = st.multiselect(
        "Sensors", ranked, ranked[:3], max_selections=_MOST_SCORE_CHARTS, select_all=False
    )
    result, truth = investigation.result, investigation.record.truth
    if result.settings.uses_default_detector:
        st.caption(
            "A score says how strong the evidence of a lie is, for a whole stretch at a time. "
            "It is above the dashed line just where an incident names the sensor."
        )
    else:
        st.caption(
            "A score says how unlike its usual self a sensor was, given the others. "
            "Above the dashed line it is suspect."
        )
    for position, sensor in enumerate(sensors):
        figure = score_chart(result, sensor, truth, workspace.zoom.span or tested_span(result))
        _zoomable(figure, workspace, key=f"score-{position}", alt=f"The score of {sensor}")


def _zoomable(figure: go.Figure, workspace: Workspace, *, key: str, alt: str) -> None:
    draggable_chart(figure, workspace.axis, workspace.zoom.to, key=key, alt=alt)
