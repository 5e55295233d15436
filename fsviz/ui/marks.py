"""What the scan is told to learn from or to leave out, what that changed, and taking it back."""

from collections.abc import Sequence

import streamlit as st

from fsviz.case.overview import who
from fsviz.case.triage import Changes
from fsviz.detection.results import Incident
from fsviz.types import Sensor
from fsviz.ui.text import escape
from fsviz.ui.widgets import showing_errors, toast_error
from fsviz.ui.workspace import Workspace
from fsviz.wording import listed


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
    # Always there, so that the elements after them keep their places.
    buttons, changes = st.empty(), st.empty()
    if workspace.is_scanned and workspace.before_marks:
        with changes.container(border=True, horizontal=True, key="changes"):
            _changes(workspace, workspace.before_marks.result.incidents)
    if not marks:
        return
    with buttons.container(horizontal=True, gap="xsmall", key="corrections"):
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


def _changes(workspace: Workspace, before: Sequence[Incident]) -> None:
    def named(incident: Incident) -> str:
        return f"{incident.id} ({who(incident, 2)}, {workspace.axis.label(incident.start_row)})"

    after = workspace.investigation.result.incidents
    changes = Changes.between(before, after)
    lines = [
        f"- **{title}: {len(incidents):,}.** {escape(listed([*map(named, incidents)], 12))}"
        for title, incidents in zip(("Gone", "New", "Changed"), changes, strict=True)
        if incidents
    ]
    same = len(after) - len(changes.new) - len(changes.altered)
    lead = "The scan was run again with the new marks"
    lead += f". Incidents that are as they were: {same:,}." if lines else ". No incident changed."
    st.markdown("\n".join([lead, *lines]), width="stretch")
    st.button("Undo", icon=":material/undo:", type="primary", on_click=workspace.undo_marks)
    st.button("Keep", on_click=setattr, args=(workspace, "before_marks", None))
