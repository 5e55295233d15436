"""An incident as a card with what an analyst can do about it, and the undoing of those marks."""

from typing import NoReturn

import streamlit as st

from fsviz.case import Investigation
from fsviz.case.overview import CONFIDENCE_MEANING, confidence
from fsviz.detection.results import Incident, ScanResult
from fsviz.types import Sensor
from fsviz.ui.text import bulleted, escape
from fsviz.ui.widgets import bound, showing_errors, toast_error
from fsviz.ui.workspace import Focus, View, Workspace
from fsviz.wording import counted, duration

VIEWS: dict[View, str] = {"evidence": "Evidence", "conditionals": "KNN against model"}
_LONGEST_NOTE = 5_000
_FEWEST_TO_JUDGE = 50


def explain(
    workspace: Workspace, focus: Focus, view: View | None = None, moment: int | None = None
) -> NoReturn:
    workspace.focus, workspace.view, workspace.moment = focus, view or workspace.view, moment
    st.switch_page("pages/explain.py")


def view_picker(workspace: Workspace) -> None:
    bound(
        st.segmented_control,
        "View",
        key="view-picker",
        current=workspace.view,
        on_change=lambda view: setattr(workspace, "view", view),
        options=list(VIEWS),
        format_func=VIEWS.get,
        required=True,
        label_visibility="collapsed",
    )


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


def incident_card(
    workspace: Workspace, investigation: Investigation, number: int, shown: Sensor | None = None
) -> None:
    """`number` counts from 1, in time order. `shown` is the sensor whose evidence is below."""
    incident = investigation.result.incidents[number - 1]
    axis, span = workspace.axis, (incident.start_row, incident.stop_row)
    with st.container(border=True, gap="xsmall", key=f"incident-{number}"):
        st.markdown(f":red-badge[Incident {number}] {escape(investigation.sentence(incident))}")
        sure = confidence(incident)
        st.caption(
            f"From {axis.describe(*span)} ({length(workspace, *span)}) · "
            f"first alarm at {axis.label(incident.alarm_row)} · "
            f"up to {incident.severity:,.{int(incident.severity < 100)}f} times the threshold"
            + (f" · confidence **{sure}**" if sure else ""),
            help=CONFIDENCE_MEANING if sure else None,
        )
        if shown is not None and incident.evidence:
            if len(incident.sensors) > 1:
                st.markdown(f"Against {escape(incident.sensors[0])}:")
            st.markdown(bulleted(incident.evidence))
        if note := workspace.case.note_on(incident):
            lines = "  \n".join(map(escape, note.splitlines()))
            st.markdown(f":gray[:material/edit_note:] {lines}")
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            if shown is None:
                if st.button("See the evidence", key=f"evidence-{number}", type="primary"):
                    explain(workspace, focus_on(incident), "evidence")
                if st.button(VIEWS["conditionals"], key=f"conditionals-{number}"):
                    explain(workspace, focus_on(incident), "conditionals")
            elif len(incident.sensors) > 1:
                _sensor_switch(workspace, incident, number, shown)
            _actions(workspace, incident, number, incident.sensors[0] if shown is None else shown)


def mark_normal(workspace: Workspace, start_row: int, stop_row: int) -> None:
    spans = {*workspace.settings.normal, (start_row, stop_row)}
    workspace.update_settings(normal=tuple(sorted(spans)))


def exclude(workspace: Workspace, sensor: Sensor) -> None:
    with showing_errors(toast_error):
        workspace.update_settings(exclude=(*workspace.settings.exclude, sensor))


def corrections(workspace: Workspace) -> None:
    """The stretches marked normal and the sensors left out; a click takes one back."""
    settings = workspace.settings
    marks = [
        *(
            ("normal", span, f"Normal: {workspace.axis.describe(*span)}")
            for span in settings.normal
        ),
        *(("exclude", sensor, f"Left out: {sensor}") for sensor in settings.exclude),
    ]
    place = st.empty()  # always there, so that the elements after it keep their places
    if not marks:
        return
    with place.container(horizontal=True, gap="xsmall", key="corrections"):
        for position, (option, mark, label) in enumerate(marks):
            others = tuple(each for each in getattr(settings, option) if each != mark)
            st.button(
                escape(label),
                key=f"correction-{position}",
                icon=":material/close:",
                icon_position="right",
                help="Take this back and scan again.",
                on_click=workspace.update_settings,
                kwargs={option: others},
            )


def _sensor_switch(workspace: Workspace, incident: Incident, number: int, shown: Sensor) -> None:
    def look_at(sensor: Sensor) -> None:
        workspace.focus = focus_on(incident)._replace(sensor=sensor)

    bound(
        st.pills,
        "The sensors that it names",
        key=f"named-{number}",
        current=shown,
        on_change=look_at,
        options=incident.sensors,
        format_func=escape,
        required=True,
        label_visibility="collapsed",
    )


def _actions(workspace: Workspace, incident: Incident, number: int, sensor: Sensor) -> None:
    if st.button("Note", key=f"note-{number}", icon=":material/edit_note:", type="tertiary"):
        _note_dialog(workspace, incident)
    st.button(
        "Mark as normal",
        key=f"normal-{number}",
        icon=":material/check:",
        type="tertiary",
        help="This was ordinary operation: learn from it, and scan again.",
        on_click=mark_normal,
        args=(workspace, incident.start_row, incident.stop_row),
    )
    st.button(
        f"Leave out {escape(sensor)}",
        key=f"exclude-{number}",
        icon=":material/visibility_off:",
        type="tertiary",
        help="Scan again without this sensor.",
        on_click=exclude,
        args=(workspace, sensor),
    )


@st.dialog("Note on this incident")
def _note_dialog(workspace: Workspace, incident: Incident) -> None:
    with st.form("note", border=False):
        text = st.text_area(
            "It goes into the report and the saved settings.",
            workspace.case.note_on(incident),
            max_chars=_LONGEST_NOTE,
        )
        if st.form_submit_button("Save the note", type="primary"):
            workspace.revise(workspace.case.with_note(incident, text))
            st.rerun()
