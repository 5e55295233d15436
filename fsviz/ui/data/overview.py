"""The record in a sentence and a picture, and the optional choice of a trusted stretch."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import streamlit as st

from fsviz.case.doubts import warnings_if_short
from fsviz.charts.axis import Span, TimeAxis
from fsviz.charts.readings import readings_chart
from fsviz.records import Record, name_key
from fsviz.simulation import Simulation
from fsviz.types import Sensor
from fsviz.ui.spans import draggable_chart, span_slider, zoom_out_button
from fsviz.ui.state import Visit
from fsviz.ui.text import escape
from fsviz.ui.widgets import bound, paged
from fsviz.ui.workspace import Source, Workspace, simulated_workspace, usual_reference_rows
from fsviz.wording import counted, duration, listed

LANES = 12
_PICK = "Pick a reference"
_STORIES = {
    "demo": "A cooling loop whose flow meter FT-204 plays back an old recording for two days. "
    "Its readings look ordinary; only the other sensors give it away.",
    "simulation": "This is the paper's simulation: a Gaussian copula on a graph of sensors. "
    "A change below takes effect at once.",
}


def source_picker(visit: Visit, labels: Mapping[str, str]) -> None:
    def pick(source: Source) -> None:
        visit.source = source
        if source == "simulation" and source not in visit.workspaces:
            visit.open(simulated_workspace(Simulation()))

    bound(
        st.segmented_control,
        "Source",
        key="source-picker",
        current=visit.source,
        on_change=pick,
        options=list(labels),
        format_func=labels.get,
        required=True,
        label_visibility="collapsed",
    )


def summary(workspace: Workspace) -> None:
    record = workspace.record
    with st.container(border=True, horizontal=True, vertical_alignment="center", key="summary"):
        with st.container(gap="xxsmall"):
            st.markdown(f"**{escape(record.name)}** has {_extent(record)}. {_scope(workspace)}")
            if story := _STORIES.get(workspace.source):
                st.caption(story)
        nothing = record.nothing_to_test
        if st.button("Scan it", type="primary", icon=":material/radar:", disabled=bool(nothing)):
            st.switch_page("pages/scan.py")
    if nothing:
        st.warning(escape(nothing), icon=":material/block:")
    rows = record.rows + (workspace.reference.rows if workspace.reference else 0)
    short = [] if nothing else warnings_if_short(rows, workspace.settings)
    for warning in [*workspace.warnings, *_reference_warnings(workspace), *short]:
        st.warning(escape(warning), icon=":material/warning:")


def readings(workspace: Workspace) -> None:
    reference, trusted = workspace.reference, workspace.reference_span
    with st.container(horizontal=True, vertical_alignment="center"):
        if reference is None:
            choice = _toggle("Drag on the chart to", ["Zoom", _PICK])
        else:
            choice = _toggle("Show", ["Record", "Reference"])
        if reference and choice == "Reference":
            shown, zoom, spans = reference, workspace.reference_zoom, [(0, reference.rows)]
        else:
            shown, zoom = workspace.record, workspace.zoom
            spans = [*([trusted] if trusted else []), *workspace.settings.normal]
        zoom_out_button(zoom)
        st.space("stretch")
        sensors = _lanes(shown)

    axis = TimeAxis(shown.frame.index)
    draggable_chart(
        readings_chart(shown, sensors, zoom.span or (0, shown.rows), spans),
        axis,
        partial(_trust, workspace) if choice == _PICK else zoom.to,
        key="readings-chart",
        alt="Each sensor's readings over time",
    )
    if trusted:
        _reference_slider(workspace, trusted)
    elif choice == _PICK:
        with st.container(horizontal=True, vertical_alignment="center"):
            first = (0, usual_reference_rows(workspace.record))
            st.button("Trust the first rows", on_click=_trust, args=(workspace, first))
            st.caption("Or drag across a stretch that you know to be clean. None is needed.")


def sensor_picker(workspace: Workspace) -> None:
    sensors = list(workspace.record.frame)
    bound(
        st.multiselect,
        "Leave out",
        key="excluded-sensors",
        current=[sensor for sensor in workspace.settings.exclude if sensor in sensors],
        on_change=lambda excluded: workspace.update_settings(exclude=tuple(excluded)),
        options=sensors,
        placeholder=f"None: all {len(sensors)} are scanned",
    )
    st.caption("A sensor that is left out is neither tested nor asked to vouch for the others.")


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


def _lanes(record: Record) -> Sequence[Sensor]:
    sensors = list(record.frame)
    if len(sensors) <= LANES:
        return sensors
    found = st.multiselect(
        "Find sensors",
        sensors,
        placeholder="Find sensors",
        label_visibility="collapsed",
        select_all=False,
        width=360,
    )
    attacked = [sensor for attack in record.truth for sensor in attack.sensors]
    attacked_first = list(dict.fromkeys([*attacked, *sensors]))
    return paged(found or attacked_first, LANES, "Sensors", key="readings-page")


def _toggle(label: str, options: list[str]) -> str:
    st.caption(label, width="content")
    return st.segmented_control(
        label, options, default=options[0], required=True, label_visibility="collapsed"
    )


def _extent(record: Record) -> str:
    extent = f"{counted(record.frame.shape[1], 'sensor')} and {counted(record.rows, 'row')}"
    if record.span is None:
        return f"{extent}, with no times"
    first, last = (f"{moment.day} {moment:%b %Y %H:%M}" for moment in record.span)
    pace = f", one every {duration(record.interval.total_seconds())}" if record.interval else ""
    return f"{extent}{pace.replace('every 1 ', 'every ')}, from {first} to {last}"


def _scope(workspace: Workspace) -> str:
    if reference := workspace.reference:
        return f"It will be checked against **{escape(reference.name)}**: {_extent(reference)}."
    if workspace.reference_span is None:
        unmarked = " that is not marked as normal" if workspace.settings.normal else ""
        return f"Every row{unmarked} will be checked."
    start, stop = workspace.reference_span
    axis = workspace.axis
    when = f"from {axis.describe(start, stop)}" if start else f"up to {axis.label(stop - 1)}"
    lead = "It" if workspace.has_reference else "The chosen method needs a reference, so it"
    return f"{lead} is trusted {when}; the rest will be checked."


def _reference_warnings(workspace: Workspace) -> Iterator[str]:
    record, reference = workspace.record, workspace.reference
    if reference:
        known = {name_key(sensor) for sensor in reference.frame}
        if unknown := [sensor for sensor in record.frame if name_key(sensor) not in known]:
            yield f"The reference lacks {listed(unknown)}, which therefore cannot be checked."
    start, stop = workspace.reference_span or (0, reference.rows if reference else 0)
    if any(one.start_row < stop and start < one.stop_row for one in (reference or record).truth):
        if workspace.settings.uses_default_detector:
            yield "The reference holds a known attack, which can get a note there but no incident."
        else:
            yield "The reference holds a known attack, which this method would learn as normal."
