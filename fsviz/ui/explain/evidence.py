"""What a sensor should have read, and who says so."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from fsviz.case import Investigation
from fsviz.case.doubts import grave_notes
from fsviz.case.plant import expected_within, rows_at_once
from fsviz.charts.axis import Span
from fsviz.charts.evidence import (
    link_chart,
    loop_chart,
    observed_against_expected,
    share_outside,
    with_context,
)
from fsviz.detection.evidence import typical_gap
from fsviz.detection.results import Incident, ScanResult
from fsviz.types import Sensor
from fsviz.ui.explain.readings import examine, stretch_fields
from fsviz.ui.explain.selection import incidents_in
from fsviz.ui.incidents import focus_on, full_card
from fsviz.ui.marks import mark_normal
from fsviz.ui.sight import Focus
from fsviz.ui.spans import draggable_chart
from fsviz.ui.text import escape
from fsviz.ui.widgets import NO_TOOLBAR, show_chart
from fsviz.ui.workspace import Workspace
from fsviz.wording import listed, reading

_CLOSE_UP_ROWS = 200
_MOST_CARDS = 2
_MOST_NAMED = 4


def finding(workspace: Workspace, investigation: Investigation, focus: Focus) -> None:
    result, name = investigation.result, f"**{escape(focus.sensor)}**"
    blaming = _blaming(result, focus)
    for number, incident in enumerate(blaming[:_MOST_CARDS], 1):
        with st.container(border=True, key=f"incident-{number}"):
            full_card(workspace, investigation, incident, focus.sensor)
    if len(blaming) > _MOST_CARDS:
        st.caption(f"{len(blaming):,} incidents in this stretch name {name}.")
    if not blaming:
        st.info(_acquittal(workspace, result, focus), icon=":material/info:")
    if np.isnan(result.thresholds[focus.sensor]):
        st.warning(f"This scan did not test {name}.", icon=":material/gpp_maybe:")
    elif result.protection["level"][focus.sensor] == "none" and not blaming:
        st.warning(
            f"No other sensor follows {name} closely enough to vouch for it. "
            "A forged recording of it could go unseen.",
            icon=":material/gpp_maybe:",
        )


def readings(workspace: Workspace, investigation: Investigation, focus: Focus) -> None:
    sensor, span, axis, result = focus.sensor, focus[1:], workspace.axis, investigation.result
    st.subheader(f"What {escape(sensor)} should have read", anchor=False)
    first, last = _rows_to_work_out(result, focus)
    with st.spinner("Working out the expected values…", show_time=True):
        values = expected_within(result, sensor, first, last)
    known = span[0], min(span[1], last)
    # An incident's own sentence gives its size, in the way that suits its kind.
    is_sized = focus in map(focus_on, result.incidents)
    gap = np.nan if is_sized else typical_gap(result, sensor, *known)
    st.markdown(_agreement(values.iloc[slice(*known)], investigation.unit(sensor), gap))
    if doubted := _doubted_witnesses(investigation.result, focus):
        st.caption(
            escape(f"Of the sensors that vouch for it, the scan suspects {listed(doubted)} here.")
        )
    figure = observed_against_expected(
        values, *span, sensor=sensor, unit=investigation.unit(sensor), truth=workspace.record.truth
    )
    alt = "Reported against expected values"
    draggable_chart(figure, axis, partial(examine, focus), key="expected", alt=alt)
    with st.container(horizontal=True, vertical_alignment="center"):
        stretch_fields(workspace, focus)
        if span[1] - span[0] > 2 * _CLOSE_UP_ROWS:
            start = (span[0], span[0] + _CLOSE_UP_ROWS)
            st.button("Its start", icon=":material/zoom_in:", on_click=examine, args=[focus, start])
        st.space("stretch")
        st.button(
            "This stretch is normal",
            icon=":material/check:",
            help="Learn from these rows, for all sensors, and scan again.",
            disabled=_is_trusted(workspace, focus),
            on_click=mark_normal,
            args=(workspace, *span),
        )


def witnesses(investigation: Investigation, focus: Focus, links: pd.DataFrame) -> None:
    result = investigation.result
    blaming = _blaming(result, focus)
    loops = [each for each in blaming if each.loop and each.sensors[0] == focus.sensor]
    places = st.columns(2 if loops else 1, gap="large")
    with places[0]:
        st.subheader("Who vouches for it", anchor=False)
        st.markdown(_testimony(result, focus, links))
        if len(links):
            alt = "Its correlation with each neighbour, usually and in this stretch"
            show_chart(link_chart(links), key="links", alt=alt, config=NO_TOOLBAR)
    if loops:
        with places[1]:
            st.subheader("The recording that it repeats", anchor=False)
            st.markdown("Real readings never coincide with earlier ones for this long.")
            figure = loop_chart(result, loops[0], investigation.unit(focus.sensor), focus[1:])
            show_chart(
                figure, key="loop", alt="The readings laid over the earlier ones", config=NO_TOOLBAR
            )


def to_condition_on(result: ScanResult, focus: Focus, links: pd.DataFrame) -> list[Sensor]:
    """The other sensors, the closest first. Liars come last: given one, anybody looks guilty."""
    incidents = incidents_in(result, focus)
    liars = {liar for one in incidents if focus.sensor not in one.sensors for liar in one.sensors}
    others = [each for each in dict.fromkeys([*links.index, *result.data]) if each != focus.sensor]
    return sorted(others, key=liars.__contains__)


def _rows_to_work_out(result: ScanResult, focus: Focus) -> Span:
    """The stretch with its context or, where that would take seconds, at first only its start."""
    first, last = with_context(*focus[1:], len(result.data))
    most = rows_at_once(result)
    if last - first <= most:
        return first, last
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.toggle("Work out the whole stretch", key=f"whole-{focus.start_row}-{focus.stop_row}"):
            return first, last
        stop = min(focus.start_row + most // 4, last)
        st.caption(f"It is long, so what follows rests on its first {most // 4:,} rows.")
    return max(focus.start_row - most // 8, first), stop


def _blaming(result: ScanResult, focus: Focus) -> list[Incident]:
    return [one for one in incidents_in(result, focus) if focus.sensor in one.sensors]


def _doubted_witnesses(result: ScanResult, focus: Focus) -> list[Sensor]:
    witnesses = result.protection["witnesses"][focus.sensor]
    return [each for each in witnesses if _blaming(result, focus._replace(sensor=each))]


def _is_trusted(workspace: Workspace, focus: Focus) -> bool:
    return bool(workspace.is_trusted[focus.start_row : focus.stop_row].all())


def _acquittal(workspace: Workspace, result: ScanResult, focus: Focus) -> str:
    when = workspace.axis.describe(focus.start_row, focus.stop_row)
    if _is_trusted(workspace, focus):
        trusted = f"The rows from {when} are trusted: the scan learnt from them"
        if grave := grave_notes(result):
            return f"{trusted} and reports no incident in them. {escape(' '.join(grave))}"
        return f"{trusted} and did not test them."
    sentence = f"No incident names **{escape(focus.sensor)}** from {when}."
    others = [one.sensors[0] for one in incidents_in(result, focus)]
    if others:
        sentence += (
            f" The scan blames {escape(listed(list(dict.fromkeys(others))))} at that time, and "
            "a sensor that lies can raise its honest neighbours' scores too."
        )
    return sentence


def _agreement(values: pd.DataFrame, unit: str, gap: float) -> str:
    observed, expected, low, high = (
        values[name].to_numpy() for name in ("observed", "expected", "low", "high")
    )
    known = np.isfinite(observed) & np.isfinite(expected)
    if not known.any():
        return "There are no readings to compare in this stretch."
    (outside,) = share_outside(observed, low, high)
    share = (
        f"**{outside:.0%}** of its readings in this stretch lie outside the usual range "
        "(of honest ones, about 5% do)."
    )
    size = escape(reading(gap, unit, digits=2))
    return (
        share if np.isnan(gap) else f"{share} The typical gap to the expected value is **{size}**."
    )


def _testimony(result: ScanResult, focus: Focus, links: pd.DataFrame) -> str:
    vouching = result.protection["witnesses"].get(focus.sensor, [])[:_MOST_NAMED]
    broken = list(links.index[links["broken"]])
    usually = "No sensor follows it closely enough to expose a replay."
    if vouching:
        usually = f"It is checked against {listed(vouching)}."
    elif len(links):
        # The chart beneath may well show close links, which come and go or rest on few rows.
        usually = "No sensor follows it surely enough to expose a replay."
    if broken:
        return escape(f"{usually} In this stretch it parted from {listed(broken)}.")
    return escape(f"{usually} No link broke in this stretch." if vouching else usually)
