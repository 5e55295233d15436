"""The verdict, the lanes and the incidents of a feed."""

from dataclasses import replace
from pathlib import Path

import streamlit as st

from fsviz.case import Case
from fsviz.case.case_file import SavedCase
from fsviz.charts.axis import Span, TimeAxis
from fsviz.charts.live import live_chart
from fsviz.detection.sentences import incident_sentence
from fsviz.feeds.state import STATE_NAME
from fsviz.live.ledger import LiveIncident
from fsviz.ui import state
from fsviz.ui.cases.opening import saved_workspace
from fsviz.ui.live.picture import Picture, watched
from fsviz.ui.sight import Sight
from fsviz.ui.text import escape
from fsviz.ui.widgets import NO_TOOLBAR, show_chart, showing_errors
from fsviz.wording import counted, listed

SHOWN_ROWS, MOST_LANES, MOST_LISTED = 600, 12, 5
REFRESH = 2  # seconds
_BADGES = {"sound": "green", "doubtful": "orange", "down": "red"}


@st.fragment(run_every=REFRESH)
def following(folder: Path) -> None:
    if not (folder / STATE_NAME).exists():
        st.info(
            "Waiting for `fsviz watch` to start. Its `--state` must be the folder of `--live`.",
            icon=":material/hourglass_empty:",
        )
        return
    with showing_errors():
        picture = watched(folder)
        st.caption(escape(picture.record.name))
        show(picture)


def show(picture: Picture) -> None:
    with st.container(key="live-verdict"):
        _verdict(picture)
    dot = f":{_BADGES[picture.state]}[:material/sensors:]"
    st.container(key="live-health").caption(f"{dot} {escape(picture.health)}")
    if picture.record.rows < 2:
        return
    lanes, side = st.columns([5, 2], gap="medium")
    with lanes:
        _lanes(picture)
    with side, st.container(key="live-incidents"):
        _incidents(picture)


def _verdict(picture: Picture) -> None:
    if liars := list(dict.fromkeys(sensor for one in picture.open for sensor in one.sensors)):
        st.error(escape(f"Lying now: {listed(liars, 4)}."), icon=":material/crisis_alert:")
    elif picture.state == "down":
        st.warning("Nothing can be said of now: the feed is down.", icon=":material/sensors_off:")
    elif picture.rows_wanted:
        wanted = counted(picture.rows_wanted, "more row")
        st.info(f"Too few rows to test yet: it takes {wanted}.", icon=":material/hourglass_empty:")
    else:
        st.success("No sensor is found lying now.", icon=":material/check_circle:")


def _lanes(picture: Picture) -> None:
    """With too many sensors for all to show, those of the last incidents come first."""
    record, everyone = picture.record, list(picture.record.frame)
    attacked = [sensor for attack in record.truth for sensor in attack.sensors]
    named = [sensor for one in _by_urgency(picture) for sensor in one.sensors]
    chosen = list(dict.fromkeys([*named, *attacked, *everyone]))[:MOST_LANES]
    sensors = [sensor for sensor in everyone if sensor in chosen]
    figure = live_chart(record, picture.first, sensors, picture.incidents, SHOWN_ROWS)
    alt = "The last readings of each sensor, with incidents shaded"
    show_chart(figure, key="live-lanes", alt=alt, config=NO_TOOLBAR)
    if len(everyone) > len(sensors):
        st.caption(f"{len(sensors)} of {len(everyone):,} sensors are drawn. All are tested.")


def _by_urgency(picture: Picture) -> list[LiveIncident]:
    return sorted(picture.incidents, key=lambda one: (not one.is_open, -one.stop_row))


def _incidents(picture: Picture) -> None:
    for incident in _by_urgency(picture)[:MOST_LISTED]:
        with st.container(border=True):
            _incident(picture, incident)
    if (more := len(picture.incidents) - MOST_LISTED) > 0:
        st.caption(f"And {counted(more, 'older incident')}.")
    elif not picture.incidents:
        st.caption("Incidents appear here as they open.")
    with st.popover("Open a moment as a case", icon=":material/folder_open:", width="stretch"):
        _moment(picture)


def _incident(picture: Picture, incident: LiveIncident) -> None:
    badge = ":red-badge[Open]" if incident.is_open else ":gray-badge[Closed]"
    delay = counted(incident.alarm_row + 1 - incident.start_row, "row")
    st.markdown(f"{badge} :gray[caught after {delay}]")
    unit = picture.record.units.get(incident.sensors[0], "")
    st.markdown(escape(incident_sentence(incident, unit)))
    start, stop = incident.start_row - picture.first, incident.stop_row - picture.first
    if stop > 0 and st.button("Open as a case", key=f"live-{incident.id}", type="tertiary"):
        margin = max(stop - start, 50)
        _open(picture, (start - margin, stop + margin))


def _moment(picture: Picture) -> None:
    axis = TimeAxis(picture.record.frame.index)
    back = st.number_input("Rows back from now", 0, value=0, step=100, key="live-back")
    row = max(picture.record.rows - 1 - back, 0)
    if st.button("Open", key="live-moment", type="primary"):
        _open(picture, (row - SHOWN_ROWS // 2, row + SHOWN_ROWS // 2))
    st.caption(f"That is {axis.label(row)}. Rows are kept from {axis.label(0)} on.")


def _open(picture: Picture, view: Span) -> None:
    """As a new case of the rows that are kept. The earlier one stays, under Cases."""
    last = TimeAxis(picture.record.frame.index).label(picture.record.rows - 1)
    record = replace(picture.record, name=f"{picture.record.name}, live up to {last}")
    settings = replace(picture.settings, reference_rows=None, reference_start=0, normal=())
    case = Case(settings=settings)
    saved = SavedCase(case=case, original=record, reference=picture.reference, result=None)
    zoom = max(view[0], 0), min(view[1], record.rows)
    state.visit().open(saved_workspace(saved), Sight(zoom=zoom))
    st.switch_page("pages/scan.py")
