"""The timeline, the lanes beneath it, and the score lines; for one method, or two on one axis."""

from collections.abc import Sequence
from itertools import chain

import plotly.graph_objects as go
import streamlit as st

from fsviz.case import Investigation
from fsviz.charts.axis import Span
from fsviz.charts.cells import by_severity
from fsviz.charts.scores import score_chart
from fsviz.charts.timeline import (
    MOST_LANES,
    crossings_chart,
    overall_chart,
    tested_span,
    timeline,
)
from fsviz.detection.results import Incident, ScanResult
from fsviz.evaluation.methods import method_of
from fsviz.types import Sensor
from fsviz.ui import state
from fsviz.ui.incidents import explain, focus_on_window, view_picker
from fsviz.ui.kept import kept
from fsviz.ui.scan.method import method_phrase
from fsviz.ui.scan.truth import scorecard
from fsviz.ui.spans import draggable_chart, zoom_fields
from fsviz.ui.text import escape
from fsviz.ui.widgets import NO_TOOLBAR, paged, show_chart
from fsviz.ui.workspace import Workspace
from fsviz.wording import counted

_MOST_SCORE_CHARTS = 8
_LANES_OF_EACH = 6  # of two methods, so that both fit a screen


def timelines(workspace: Workspace, result: ScanResult, in_hand: Incident | None) -> None:
    """The lanes that were asked for come first, and those of the incident in hand are in view."""
    sight = state.sight()
    view = sight.zoom or tested_span(result)
    raw = _times(workspace, view)
    charts = st.container(gap=None)
    ranked = workspace.derive(by_severity, sight.zoom)
    named = in_hand.sensors if in_hand else []
    first = [*sight.blamed, *(sensor for sensor in named if sensor not in ranked[:MOST_LANES])]
    ranked = [sensor for sensor in dict.fromkeys([*first, *ranked]) if sensor in result.scores]
    sensors = _toolbar(ranked, MOST_LANES)
    scorecard(workspace, result, key="truth")
    with charts:
        overall = overall_chart(result, workspace.record.truth, view)
        _zoomable(overall, workspace, key="overall", alt="The highest score over time")
        figure = timeline(
            result, workspace.record.truth, view, sensors=sensors, raw=raw, in_hand=in_hand
        )
        _lanes(figure, workspace, result, sensors, key="timeline")


def side_by_side(workspace: Workspace, first: ScanResult, second: ScanResult) -> None:
    """With the same time across and the same sensors down, so that cells can be compared."""
    truth, results = workspace.record.truth, {"A": first, "B": second}
    view: Span = state.sight().zoom or min(map(tested_span, results.values()))
    raw = _times(workspace, view)
    rankings = zip(by_severity(first, view), by_severity(second, view), strict=True)
    attacked = (sensor for attack in truth for sensor in attack.sensors if sensor in first.scores)
    charts = st.container(gap=None)
    ranked = list(dict.fromkeys(chain(attacked, *rankings)))
    sensors = _toolbar(ranked, _LANES_OF_EACH)
    with charts:
        named = {f"{mark}: {method_of(each.settings)}": each for mark, each in results.items()}
        alt = "Each method's highest score over time, with its crossings"
        _zoomable(crossings_chart(named, truth, view), workspace, key="overall", alt=alt)
        for (mark, result), key in zip(results.items(), ["timeline", "second"], strict=True):
            with st.container(gap="xxsmall", key=f"{key}-heading"):
                found = counted(len(result.incidents), "incident")
                st.markdown(f"**{mark}: {escape(method_phrase(result.settings))}.** {found}.")
                scorecard(workspace, result, key=f"{key}-truth")
                st.space("xsmall")
            footer = raw or result is second  # raw scores need a scale each
            figure = timeline(result, truth, view, sensors=sensors, raw=raw, footer=footer)
            _lanes(figure, workspace, result, sensors, key=key)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Swap A and B", icon=":material/swap_vert:", on_click=workspace.swap_methods)
        st.caption("The verdict, the incidents and the downloads are A's. A click in B swaps them.")


def score_lines(workspace: Workspace, investigation: Investigation) -> None:
    ranked = workspace.derive(by_severity)
    sensors = st.multiselect(
        "Sensors",
        ranked,
        ranked[:3],
        max_selections=_MOST_SCORE_CHARTS,
        select_all=False,
        filter_mode="contains",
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
        figure = score_chart(result, sensor, truth, state.sight().zoom or tested_span(result))
        _zoomable(figure, workspace, key=f"score-{position}", alt=f"The score of {sensor}")


def _zoomable(figure: go.Figure, workspace: Workspace, *, key: str, alt: str) -> None:
    draggable_chart(figure, workspace.axis, state.sight().zoom_to, key=key, alt=alt)


def _times(workspace: Workspace, view: Span) -> bool:
    """The row above the charts. True if raw scores are asked for."""
    with st.container(horizontal=True, vertical_alignment="center"):
        zoom_fields(workspace.axis, view)
        if not state.sight().zoom:
            st.caption("Or drag across the top line.", width="content")
        st.space("stretch")
        return st.toggle("Raw scores", **kept("raw-scores"))


def _toolbar(ranked: Sequence[Sensor], lanes: int) -> Sequence[Sensor]:
    """The row beneath them. It gives the sensors to draw."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Click a cell to open", width="content")
        view_picker()
        st.space("stretch")
        return paged(ranked, lanes, "Sensors", key="lanes")


def _lanes(
    figure: go.Figure, workspace: Workspace, result: ScanResult, sensors: Sequence[Sensor], key: str
) -> None:
    clicked = show_chart(
        figure,
        key=key,
        alt="Each sensor's score over time, the most severe first",
        on_select="rerun",
        selection_mode="points",
        config=NO_TOOLBAR,
    )
    for point in clicked.selection.points:
        window = int(point["customdata"]["0"])
        if result is not workspace.result:
            workspace.swap_methods()
        focus = focus_on_window(result, sensors[int(point["y"])], window)
        explain(focus, moment=workspace.axis.row_at(point["x"]))
