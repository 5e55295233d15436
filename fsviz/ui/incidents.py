"""An incident as a card with what an analyst can do about it, and the undoing of those marks."""

from typing import NoReturn

import streamlit as st

from fsviz.case import Investigation
from fsviz.detection.results import Incident, ScanResult
from fsviz.types import Sensor
from fsviz.ui.text import escape
from fsviz.ui.widgets import showing_errors
from fsviz.ui.workspace import Focus, Workspace
from fsviz.wording import counted, duration

_LONGEST_NOTE = 5_000


def explain(workspace: Workspace, focus: Focus) -> NoReturn:
    workspace.focus = focus
    st.switch_page("pages/explain.py")


def focus_on(incident: Incident) -> Focus:
    return Focus(incident.sensors[0], incident.start_row, incident.stop_row)


def focus_on_window(result: ScanResult, sensor: Sensor, position: int) -> Focus:
    window = result.windows.iloc[position]
    return Focus(sensor, int(window["start_row"]), int(window["stop_row"]))


def length(workspace: Workspace, start_row: int, stop_row: int) -> str:
    """How long a stretch lasted, in time where the record has a clock."""
    clock, interval = workspace.axis.clock, workspace.record.interval
    if clock is None or interval is None:
        return counted(stop_row - start_row, "row")
    return duration((clock[stop_row - 1] - clock[start_row] + interval).total_seconds())


def incident_card(
    workspace: Workspace, investigation: Investigation, number: int, *, with_link: bool
) -> None:
    """`number` counts from 1, in time order."""
    incident = investigation.result.incidents[number - 1]
    axis, span = workspace.axis, (incident.start_row, incident.stop_row)
    with st.container(border=True, gap="xsmall", key=f"incident-{number}"):
        st.markdown(f":red-badge[Incident {number}] {escape(investigation.sentence(incident))}")
        st.caption(
            f"{axis.describe(*span)} ({length(workspace, *span)}) · "
            f"first alarm at {axis.label(incident.alarm_row)} · "
            f"up to {incident.severity:,.1f} times the threshold"
        )
        if note := workspace.case.note_on(incident):
            lines = "  \n".join(map(escape, note.splitlines()))
            st.markdown(f":gray[:material/edit_note:] {lines}")
        with st.container(horizontal=True):
            label = "See the evidence"
            if with_link and st.button(label, key=f"evidence-{number}", type="primary"):
                explain(workspace, focus_on(incident))
            _actions(workspace, incident, number)


def mark_normal(workspace: Workspace, start_row: int, stop_row: int) -> None:
    spans = {*workspace.settings.normal, (start_row, stop_row)}
    workspace.update_settings(normal=tuple(sorted(spans)))


def exclude(workspace: Workspace, sensor: Sensor) -> None:
    with showing_errors():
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
    if not marks:
        return
    with st.container(horizontal=True, gap="xsmall", key="corrections"):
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


def _actions(workspace: Workspace, incident: Incident, number: int) -> None:
    if st.button("Note", key=f"note-{number}", icon=":material/edit_note:"):
        _note_dialog(workspace, incident)
    st.button(
        "Mark as normal",
        key=f"normal-{number}",
        icon=":material/check:",
        help="This was ordinary operation: learn from it, and scan again.",
        on_click=mark_normal,
        args=(workspace, incident.start_row, incident.stop_row),
    )
    st.button(
        f"Leave out {escape(incident.sensors[0])}",
        key=f"exclude-{number}",
        icon=":material/visibility_off:",
        help="Scan again without this sensor.",
        on_click=exclude,
        args=(workspace, incident.sensors[0]),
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
