"""Which sensor and which stretch are being explained."""

import numpy as np
import streamlit as st

from fsviz.charts.cells import by_severity
from fsviz.detection.results import ScanResult
from fsviz.ui.incidents import focus_on, focus_on_window
from fsviz.ui.widgets import bound
from fsviz.ui.workspace import Focus, Workspace


def current_focus(workspace: Workspace, result: ScanResult) -> Focus:
    """What the visitor picked; else the worst incident; else the highest score."""
    if workspace.focus and workspace.focus.sensor in result.scores:
        return workspace.focus
    if result.incidents:
        return focus_on(max(result.incidents, key=lambda incident: incident.severity))
    sensor = workspace.derive(by_severity)[0]
    highest = int(np.nan_to_num(result.scores[sensor].to_numpy()).argmax())
    return focus_on_window(result, sensor, highest)


def incidents_in(result: ScanResult, focus: Focus) -> list[int]:
    """The numbers, from 1, of the incidents that overlap the stretch."""
    return [
        number
        for number, incident in enumerate(result.incidents, start=1)
        if incident.start_row < focus.stop_row and focus.start_row < incident.stop_row
    ]


def pickers(workspace: Workspace, result: ScanResult, focus: Focus) -> None:
    def look_at(new: Focus) -> None:
        workspace.focus = new

    def go_to(number: int | None) -> None:
        if number:
            look_at(focus_on(result.incidents[number - 1]))

    def title(number: int) -> str:
        incident = result.incidents[number - 1]
        more = f" +{len(incident.sensors) - 1}" if incident.sensors[1:] else ""
        return f"{number} · {axis.label(incident.start_row)} · {incident.sensors[0]}{more}"

    axis = workspace.axis
    if result.incidents:
        overlapping = incidents_in(result, focus)
        own = [each for each in overlapping if focus.sensor in result.incidents[each - 1].sensors]
        bound(
            st.selectbox,
            "Incident",
            key="incident-picker",
            current=next(iter(own + overlapping), None),
            on_change=go_to,
            options=range(1, len(result.incidents) + 1),
            format_func=title,
            placeholder="Go to an incident",
            width=330,
        )
    bound(
        st.selectbox,
        "Sensor",
        key="sensor-picker",
        current=focus.sensor,
        on_change=lambda sensor: look_at(focus._replace(sensor=sensor)),
        options=workspace.derive(by_severity),
        width=260,
    )
