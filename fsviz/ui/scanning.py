"""Running a scan when one is due, with progress, and with a warning before a slow one."""

import streamlit as st

from fsviz.detection.results import ScanResult
from fsviz.detection.windowed import estimate_seconds
from fsviz.errors import InputError
from fsviz.settings import Settings
from fsviz.ui.state import Visit
from fsviz.ui.text import escape
from fsviz.ui.widgets import progress_bar, show_error
from fsviz.ui.workspace import Workspace
from fsviz.wording import duration

SLOW_SECONDS = 10
_APPROVED = "approved-settings"


def subject(workspace: Workspace) -> str:
    """Which data a page is about, as Markdown."""
    against = f" against {workspace.reference.name}" if workspace.reference else ""
    return escape(workspace.record.name + against)


def expected_seconds(workspace: Workspace, settings: Settings) -> float | None:
    """None for the default detector, which is never slow enough to ask first."""
    if settings.uses_default_detector:
        return None
    start, stop = workspace.reference_span_with(settings) or (0, 0)
    reference_rows = workspace.reference.rows if workspace.reference else stop - start
    sensors = max(workspace.record.frame.shape[1] - len(settings.exclude), 2)
    return estimate_seconds(reference_rows, workspace.record.rows - stop + start, sensors, settings)


def approve(settings: Settings) -> None:
    """Let the next scan start unasked: the visitor has seen how long it takes."""
    st.session_state[_APPROVED] = settings


def up_to_date(visit: Visit) -> bool:
    """Scan unless the result already fits the settings. False if there is none to show."""
    workspace = visit.workspace
    if workspace.is_scanned:
        return True
    try:
        if nothing := workspace.record.nothing_to_test:
            raise InputError(nothing)
        if _scan_if_wanted(workspace, workspace.settings, "This scan"):
            st.rerun()
    except InputError as error:
        if workspace.result is not None:
            workspace.restore_settings()
            visit.setback = f"{error} The earlier settings and their result are back in place."
            st.rerun()
        show_error(error)
        st.page_link("pages/data.py", label="Go to the Data page", icon=":material/arrow_back:")
    return False


def rival_result(workspace: Workspace) -> ScanResult | None:
    """The second method's scan, if there is a second method, and it has been or can be run."""
    settings = workspace.rival_settings
    if settings is None:
        return None
    if workspace.result_with(settings) is None:
        with st.container():
            try:
                if _scan_if_wanted(workspace, settings, "The second method's scan"):
                    st.rerun()
            except InputError as error:
                show_error(f"The second method cannot be used. {error}")
    return workspace.result_with(settings)


def _scan_if_wanted(workspace: Workspace, settings: Settings, what: str) -> bool:
    seconds = 0 if workspace.result_with(settings) else expected_seconds(workspace, settings) or 0
    # An approval is used up at the start, so that a stopped scan doesn't start itself again.
    approved = st.session_state.pop(_APPROVED, None) == settings
    if seconds > SLOW_SECONDS and not approved:
        st.info(
            f"{what} will take about {duration(seconds)}, or longer on a busy machine.",
            icon=":material/schedule:",
        )
        with st.container(horizontal=True):
            st.button("Start", type="primary", on_click=approve, args=[settings])
            if workspace.result is not None and not workspace.is_scanned:
                st.button("Keep the earlier result", on_click=workspace.restore_settings)
        return False
    with progress_bar("Scanning…") as progress:
        if seconds > SLOW_SECONDS:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button("Stop", icon=":material/stop:")
                st.caption(f"About {duration(seconds)} in all.")
        try:
            workspace.scan(progress, settings)
        except MemoryError:
            raise InputError("The scan ran out of memory. Use fewer rows or sensors.") from None
    return True
