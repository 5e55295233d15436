"""A sensor's raw readings, with those of its neighbours laid over them."""

from functools import partial

import streamlit as st

from fsviz.charts.axis import Span
from fsviz.charts.evidence import with_context
from fsviz.detection.results import ScanResult
from fsviz.ui import closer, state
from fsviz.ui.sight import Focus
from fsviz.ui.spans import span_fields
from fsviz.ui.workspace import Workspace

_WITNESSES = 2


def show(workspace: Workspace, result: ScanResult, focus: Focus) -> None:
    witnesses = result.protection["witnesses"][focus.sensor][:_WITNESSES]
    with st.container(horizontal=True, vertical_alignment="center"):
        sensors = closer.sensor_search(workspace.record, [focus.sensor, *witnesses])
        stretch_fields(workspace, focus)
    view = with_context(*focus[1:], workspace.record.rows)
    closer.overlay(workspace.record, sensors, view, partial(examine, focus), marked=focus[1:])


def stretch_fields(workspace: Workspace, focus: Focus) -> None:
    span_fields(workspace.axis, focus[1:], partial(examine, focus), key="stretch")
    wider = with_context(*focus[1:], workspace.record.rows)
    st.button("Widen", icon=":material/zoom_out:", on_click=examine, args=[focus, wider])


def examine(focus: Focus, span: Span) -> None:
    state.sight().focus = Focus(focus.sensor, *span)
