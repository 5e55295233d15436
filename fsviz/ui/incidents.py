"""An incident as a card, with an analyst's verdict on it and the ways to its evidence."""

from collections.abc import Iterable
from typing import NoReturn

import streamlit as st

from fsviz.case import Investigation
from fsviz.case.notes import STATUSES, Status
from fsviz.case.overview import CONFIDENCE_MEANING, confidence
from fsviz.detection.results import Incident, ScanResult
from fsviz.types import Sensor
from fsviz.ui import state
from fsviz.ui.marks import exclude, mark_normal
from fsviz.ui.sight import Focus, View
from fsviz.ui.text import bulleted, escape
from fsviz.ui.widgets import bound, switch
from fsviz.ui.workspace import Workspace
from fsviz.wording import counted, duration

VIEWS: dict[View, str] = {
    "evidence": "Evidence",
    "readings": "Readings",
    "conditionals": "KNN against model",
}
_LONGEST_NOTE = 5_000
_FEWEST_TO_JUDGE = 50


def explain(focus: Focus, view: View | None = None, moment: int | None = None) -> NoReturn:
    sight = state.sight()
    sight.change(focus=focus, view=view or sight.view, moment=moment, sensors=())
    st.switch_page("pages/explain.py")


def view_picker() -> None:
    sight = state.sight()
    switch("View", VIEWS, sight.view, lambda view: sight.change(view=view))


def focus_on(incident: Incident) -> Focus:
    return Focus(incident.sensors[0], incident.start_row, incident.stop_row)


def focus_on_window(result: ScanResult, sensor: Sensor, position: int) -> Focus:
    """A window too short to judge gives way to the incident that holds it, or else grows."""
    start, stop = map(int, result.windows[["start_row", "stop_row"]].iloc[position])
    lacking = _FEWEST_TO_JUDGE - (stop - start)
    if lacking <= 0:
        return Focus(sensor, start, stop)
    for incident in result.incidents:
        if sensor in incident.sensors and incident.start_row < stop and start < incident.stop_row:
            return focus_on(incident)._replace(sensor=sensor)
    return Focus(sensor, max(start - lacking // 2, 0), min(stop + lacking // 2, len(result.data)))


def length(workspace: Workspace, start_row: int, stop_row: int) -> str:
    """How long a stretch lasted, in time where the record has a clock."""
    clock, interval = workspace.axis.clock, workspace.record.interval
    if clock is None or interval is None:
        return counted(stop_row - start_row, "row")
    return duration((clock[stop_row - 1] - clock[start_row] + interval).total_seconds())


def judge(workspace: Workspace, incidents: Iterable[Incident], status: Status) -> None:
    for incident in incidents:
        workspace.revise(workspace.case.with_status(incident, status))


def brief_card(workspace: Workspace, investigation: Investigation, incident: Incident) -> None:
    """For a narrow column."""
    _account(workspace, investigation, incident)
    _verdict(workspace, incident)
    with st.container(horizontal=True, gap="xsmall"):
        if st.button("See the evidence", type="primary"):
            explain(focus_on(incident), "evidence")
        if st.button(VIEWS["conditionals"]):
            explain(focus_on(incident), "conditionals")
    _marks(workspace, incident, incident.sensors[0])


def full_card(
    workspace: Workspace, investigation: Investigation, incident: Incident, shown: Sensor
) -> None:
    """`shown` is the sensor whose evidence is below."""
    facts, verdict = st.columns([5, 3], gap="medium")
    with facts.container(gap="xsmall"):
        _account(workspace, investigation, incident)
        if incident.evidence and len(incident.sensors) > 1:
            st.markdown(f"Against {escape(incident.sensors[0])}:")
        if incident.evidence:
            st.markdown(bulleted(incident.evidence))
        if len(incident.sensors) > 1:
            _sensor_switch(incident, shown)
    with verdict.container(gap="xsmall"):
        _verdict(workspace, incident)
        _marks(workspace, incident, shown)


def _account(workspace: Workspace, investigation: Investigation, incident: Incident) -> None:
    axis, span, sure = workspace.axis, (incident.start_row, incident.stop_row), confidence(incident)
    st.markdown(escape(investigation.sentence(incident)))
    st.caption(
        f"Incident {escape(incident.id)} · {axis.describe(*span)} ({length(workspace, *span)}) · "
        f"first alarm at {axis.label(incident.alarm_row)} · "
        f"up to {incident.severity:,.{int(incident.severity < 100)}f} times the threshold"
        + (f" · confidence **{sure}**" if sure else ""),
        help=CONFIDENCE_MEANING if sure else None,
    )


def _verdict(workspace: Workspace, incident: Incident) -> None:
    def give(status: Status) -> None:
        judge(workspace, [incident], status)
        state.sight().incident = incident.id

    bound(
        st.segmented_control,
        "Status",
        key=f"status-{incident.id}",
        current=workspace.case.status_of(incident),
        on_change=give,
        options=STATUSES,
        format_func=str.capitalize,
        required=True,
        label_visibility="collapsed",
        width="stretch",
    )
    bound(
        st.text_area,
        "Note",
        key=f"note-{incident.id}",
        current=workspace.case.note_on(incident),
        on_change=lambda text: workspace.revise(workspace.case.with_note(incident, text)),
        max_chars=_LONGEST_NOTE,
        height=68,
        placeholder="A note for the report. It is kept when you click elsewhere.",
        label_visibility="collapsed",
    )


def _marks(workspace: Workspace, incident: Incident, sensor: Sensor) -> None:
    with st.container(horizontal=True, gap="small"):
        st.button(
            "Mark as normal",
            key=f"normal-{incident.id}",
            icon=":material/school:",
            type="tertiary",
            help="Learn from these rows and scan again. That may change other incidents: "
            "you will see which, and can undo it.",
            on_click=mark_normal,
            args=(workspace, incident.start_row, incident.stop_row),
        )
        st.button(
            f"Leave out {escape(sensor)}",
            key=f"exclude-{incident.id}",
            icon=":material/visibility_off:",
            type="tertiary",
            help="Scan again without this sensor.",
            on_click=exclude,
            args=(workspace, sensor),
            wrap=True,
        )


def _sensor_switch(incident: Incident, shown: Sensor) -> None:
    bound(
        st.pills,
        "The sensors that it names",
        key=f"named-{incident.id}",
        current=shown,
        on_change=lambda name: state.sight().change(focus=focus_on(incident)._replace(sensor=name)),
        options=incident.sensors,
        format_func=escape,
        required=True,
        label_visibility="collapsed",
    )
