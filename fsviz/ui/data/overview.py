"""Where the record comes from, what it is in a sentence, and which sensors to scan."""

from collections.abc import Iterator, Mapping

import streamlit as st

from fsviz.case.doubts import warnings_if_short
from fsviz.records import Record, name_key
from fsviz.simulation import Simulation
from fsviz.ui.state import Visit
from fsviz.ui.text import escape
from fsviz.ui.widgets import bound, switch
from fsviz.ui.workspace import Source, Workspace, demo_workspace, simulated_workspace
from fsviz.wording import counted, duration, listed

_STORIES = {
    "demo": "A cooling loop whose flow meter FT-204 plays back an old recording for two days. "
    "Its readings look ordinary; only the other sensors give it away.",
    "simulation": "This is the paper's simulation: a Gaussian copula on a graph of sensors. "
    "A change below takes effect at once.",
}


def source_picker(visit: Visit, labels: Mapping[str, str]) -> None:
    def pick(source: Source) -> None:
        visit.source = source
        if source != "upload" and not visit.has_case:
            visit.open(demo_workspace() if source == "demo" else simulated_workspace(Simulation()))

    switch("Source", labels, visit.source, pick)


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
        filter_mode="contains",
    )
    st.caption("A sensor that is left out is neither tested nor asked to vouch for the others.")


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
