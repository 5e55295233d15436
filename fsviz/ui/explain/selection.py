"""Which sensor and which stretch are being explained."""

import numpy as np
import streamlit as st

from fsviz.case import Investigation
from fsviz.case.overview import confidence, who
from fsviz.charts.cells import by_severity
from fsviz.detection.results import Incident, ScanResult
from fsviz.detection.sentences import doubt
from fsviz.ui.incidents import focus_on, focus_on_window
from fsviz.ui.queue import Queue
from fsviz.ui.sight import Focus
from fsviz.ui.widgets import bound
from fsviz.ui.workspace import Workspace


def current_focus(workspace: Workspace, result: ScanResult, queue: Queue) -> Focus:
    """What the visitor picked; else the incident in hand or the surest; else the highest score."""
    sight = queue.sight
    if sight.focus and sight.focus.sensor in result.scores:
        return sight.focus
    picked = next((one for one in result.incidents if one.id == sight.incident), None)
    if incident := picked or queue.in_hand or min(result.incidents, key=doubt, default=None):
        return focus_on(incident)
    sensor = workspace.derive(by_severity)[0]
    highest = int(np.nan_to_num(result.scores[sensor].to_numpy()).argmax())
    return focus_on_window(result, sensor, highest)


def incidents_in(result: ScanResult, focus: Focus) -> list[Incident]:
    """Those that overlap the stretch: first the one that it is, then those that name its sensor."""
    start, stop = focus[1:]
    during = (one for one in result.incidents if one.start_row < stop and start < one.stop_row)
    return sorted(during, key=lambda one: (focus_on(one) != focus, focus.sensor not in one.sensors))


def pickers(workspace: Workspace, investigation: Investigation, queue: Queue, focus: Focus) -> None:
    def title(one: Incident) -> str:
        status = investigation.case.status_of(one)
        parts = [who(one, 2), workspace.axis.label(one.start_row), confidence(one), status, one.id]
        return " · ".join(filter(None, parts))

    result, sight = investigation.result, queue.sight
    bound(
        st.selectbox,
        "Sensor",
        key="sensor-picker",
        current=focus.sensor,
        on_change=lambda sensor: sight.change(focus=focus._replace(sensor=sensor), sensors=()),
        options=workspace.derive(by_severity),
        filter_mode="contains",
    )
    if result.incidents:
        current = next(iter(incidents_in(result, focus)), None)
        titles = {one.id: title(one) for one in [*queue.incidents, *filter(None, [current])]}
        bound(
            st.selectbox,
            "Incident",
            key="incident-picker",
            current=current and current.id,
            on_change=sight.take_up,
            options=list(titles),
            format_func=titles.get,
            placeholder="Go to an incident",
            filter_mode="contains",
        )
        queue.stepper(current)
