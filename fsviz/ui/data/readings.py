"""The record as lanes, as an overlay or beside its reference; and picking a trusted stretch."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import streamlit as st

from fsviz.charts.axis import Span
from fsviz.charts.beside import UNLIKE, Sides, beside_chart
from fsviz.charts.readings import readings_chart
from fsviz.records import name_key
from fsviz.types import Sensor
from fsviz.ui import closer, state
from fsviz.ui.sight import Drawing
from fsviz.ui.spans import draggable_chart, span_slider, zoom_fields
from fsviz.ui.text import escape
from fsviz.ui.widgets import NO_TOOLBAR, paged, show_chart, switch
from fsviz.ui.workspace import Workspace, usual_reference_rows
from fsviz.wording import counted, listed

LANES = 12
DRAWINGS: dict[Drawing, str] = {
    "lanes": "Lanes",
    "overlay": "Overlay",
    "reference": "Beside the reference",
}
_PICK = "Pick a reference"
_FIRST_OVERLAID = 3


def show(workspace: Workspace) -> None:
    sight, record = state.sight(), workspace.record
    attacked = [sensor for attack in record.truth for sensor in attack.sensors]
    everyone = list(dict.fromkeys([*attacked, *record.frame]))
    with st.container(horizontal=True, vertical_alignment="center"):
        switch("Drawing", DRAWINGS, sight.drawing, lambda drawing: sight.change(drawing=drawing))
        is_overlay = sight.drawing == "overlay"
        picked = closer.sensor_search(record, everyone[:_FIRST_OVERLAID] if is_overlay else ())
        zoom_fields(workspace.axis)
    view = sight.zoom or (0, record.rows)
    if is_overlay:
        closer.overlay(record, picked, view, sight.zoom_to)
    elif sight.drawing == "reference":
        _beside_the_reference(workspace, picked, view)
    else:
        _lanes(workspace, picked or (everyone if len(everyone) > LANES else [*record.frame]), view)
    if trusted := workspace.reference_span:
        _reference_slider(workspace, trusted)


def _lanes(workspace: Workspace, sensors: Sequence[Sensor], view: Span) -> None:
    chart, trusted, choice = st.container(), workspace.reference_span, None
    with st.container(horizontal=True, vertical_alignment="center"):
        if workspace.reference is None:
            st.caption(label := "Drag on the chart to", width="content")
            choice = st.segmented_control(
                label, ["Zoom", _PICK], default="Zoom", required=True, label_visibility="collapsed"
            )
        if choice == _PICK and not trusted:
            first = (0, usual_reference_rows(workspace.record))
            st.button("Trust the first rows", on_click=_trust, args=(workspace, first))
            st.caption("Or drag across a stretch that you know to be clean. None is needed.")
        st.space("stretch")
        sensors = paged(sensors, LANES, "Sensors", key="readings-page")
    with chart:
        spans = [*([trusted] if trusted else []), *workspace.settings.normal]
        draggable_chart(
            readings_chart(workspace.record, sensors, view, spans),
            workspace.axis,
            partial(_trust, workspace) if choice == _PICK else state.sight().zoom_to,
            key="readings-chart",
            alt="Each sensor's readings over time",
        )


def _beside_the_reference(workspace: Workspace, picked: Sequence[Sensor], view: Span) -> None:
    frame, is_tested = workspace.record.frame, ~workspace.is_trusted
    if workspace.reference:
        names = {name_key(sensor): sensor for sensor in frame}
        reference = workspace.reference.frame.rename(columns=lambda n: names.get(name_key(n), n))
        reference = reference.loc[:, reference.columns.isin(frame.columns)]
    elif span := workspace.reference_span:
        reference = frame.iloc[slice(*span)]
    else:
        st.info(f"There is no reference. Upload one, or choose **{_PICK}** under **Lanes**.")
        return
    tested = view[0] + np.flatnonzero(is_tested[slice(*view)])
    if reference.empty or not len(tested):
        st.info("Nothing here can be compared: no tested row, or no sensor that both have.")
        return
    rows = slice(tested[0], tested[-1] + 1)
    sides = Sides(reference, frame.iloc[rows], is_tested[rows])
    likeness = sides.likeness()
    sentence = "Every sensor reads much as it does in the reference."
    if unlike := [sensor for sensor, share in likeness.items() if not share >= UNLIKE]:
        sentence = (
            f"**Unlike the reference in {len(unlike):,} of {counted(len(likeness), 'sensor')}:** "
            f"{escape(listed(unlike, 4))}. It may come from another season or operating state."
        )
    meaning = "100% means that the values are spread alike, and 0% that they share no range."
    st.markdown(sentence, help=meaning)
    chart = st.container()
    sensors = [sensor for sensor in picked if sensor in likeness] or list(likeness)
    shown = {each: likeness[each] for each in paged(sensors, LANES, "Sensors", key="beside-page")}
    with chart:
        figure = beside_chart(sides, shown, workspace.record.units)
        alt = "Each sensor in the reference and in the data, the least alike first"
        show_chart(figure, key="beside", alt=alt, config=NO_TOOLBAR)


def _reference_slider(workspace: Workspace, trusted: Span) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        span_slider(
            "Reference: a stretch that you trust",
            workspace.axis,
            trusted,
            partial(_trust, workspace),
            key="reference-span",
            help="The scan learns from these rows how the sensors normally relate, and reports "
            "no incident in them. Only the paper's methods need a reference.",
        )
        if workspace.has_reference:
            st.button(
                "Clear the reference",
                icon=":material/close:",
                on_click=workspace.update_settings,
                kwargs={"reference_start": 0, "reference_rows": None},
            )


def _trust(workspace: Workspace, span: Span) -> None:
    workspace.update_settings(reference_start=span[0], reference_rows=span[1] - span[0])
