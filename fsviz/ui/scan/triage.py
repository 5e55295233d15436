"""The list beside the chart: events, the surest first, and the incident in hand."""

import streamlit as st

from fsviz.case import Case, Investigation
from fsviz.case.notes import DISMISSING, STATUSES
from fsviz.case.overview import confidence, confidence_percent, who
from fsviz.case.triage import Event
from fsviz.detection.results import Incident
from fsviz.ui.incidents import brief_card, judge, length
from fsviz.ui.queue import Queue
from fsviz.ui.text import escape
from fsviz.ui.widgets import bound
from fsviz.ui.workspace import Workspace
from fsviz.wording import counted

_LISTED = 4
_SURE, _LIKELY = 90, 70  # percent
_STATUS_COLOURS = {"confirmed": "red", "false alarm": "gray", "explained": "green"}


def show(workspace: Workspace, investigation: Investigation, queue: Queue) -> None:
    incident = queue.in_hand
    with st.container(horizontal=True, gap="xsmall"):
        _filters(investigation, queue)
        st.space("stretch")
        queue.stepper(incident)
    if incident is None:
        st.info("No incident fits the filter and the times in view.")
        everything = {"statuses": (), "blamed": (), "zoom": None}
        st.button("Show all", on_click=queue.sight.change, kwargs=everything)
        return
    position = next(place for place, event in enumerate(queue.events) if incident in event)
    _events(workspace, investigation, queue, position)
    with st.container(border=True, gap="xsmall", key="incident-1"):
        if len(event := queue.events[position]) > 1:
            _members(workspace, queue, event, incident)
        brief_card(workspace, investigation, incident)


def _filters(investigation: Investigation, queue: Queue) -> None:
    sight, active = queue.sight, len(queue.sight.statuses) + len(queue.sight.blamed)
    with st.popover("Filter" + f" ({active})" * bool(active), key="filter"):
        bound(
            st.pills,
            "Status",
            key="filter-status",
            current=list(sight.statuses),
            on_change=lambda statuses: sight.change(statuses=tuple(statuses), incident=""),
            options=STATUSES,
            format_func=str.capitalize,
            selection_mode="multi",
        )
        bound(
            st.multiselect,
            "Sensor",
            key="filter-sensor",
            current=list(sight.blamed),
            on_change=lambda sensors: sight.change(blamed=tuple(sensors), incident=""),
            options=list(dict.fromkeys([*investigation.suspects, *investigation.record.frame])),
            placeholder="Search by name",
            filter_mode="contains",
            width=420,
        )
        st.caption("To filter by time, drag across the top chart or type the times above it.")


def _events(workspace: Workspace, investigation: Investigation, queue: Queue, current: int) -> None:
    """The few among which the `current` one is."""
    first, total = current - current % _LISTED, len(queue.events)
    with st.container(gap="xxsmall", key="events"):
        for place, event in enumerate(queue.events[first : first + _LISTED], first):
            others = f" + {counted(len(event) - 1, 'incident')}" if event[1:] else ""
            start, stop = min(one.start_row for one in event), max(one.stop_row for one in event)
            st.button(
                f"{_rating(investigation.case, event[0])} **{escape(who(event[0], 2))}**{others} "
                f":gray[· {workspace.axis.label(start)}, {length(workspace, start, stop)}] "
                + _progress(investigation.case, event),
                key=f"event-{place - first}",
                type="primary" if place == current else "secondary",
                width="stretch",
                wrap=True,
                on_click=queue.sight.take_up,
                args=[event[0].id],
            )
    hidden = len(investigation.result.incidents) - len(queue.incidents)
    if total <= _LISTED and not hidden:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        left_out = f"; {counted(hidden, 'incident')} filtered out" if hidden else ""
        st.caption(f"{first + 1:,} to {min(first + _LISTED, total):,} of {total:,}{left_out}")
        for label, place in [("Surer", first - _LISTED), ("More", first + _LISTED)]:
            if 0 <= place < total:
                lead = queue.events[place][0].id
                st.button(label, type="tertiary", on_click=queue.sight.take_up, args=[lead])


def _members(workspace: Workspace, queue: Queue, event: Event, incident: Incident) -> None:
    titles = {one.id: f"{number}. {who(one, 2)}" for number, one in enumerate(event, 1)}
    bound(
        st.selectbox,
        f"{len(event):,} incidents began together",
        key=f"members-{event[0].id}",
        current=incident.id,
        on_change=queue.sight.take_up,
        options=list(titles),
        format_func=titles.get,
    )
    status = workspace.case.status_of(incident)
    unjudged = [one for one in event if workspace.case.status_of(one) == "new"]
    if unjudged and status != "new":
        label = f"Set the {len(unjudged):,} still new to {status}"
        st.button(
            label, icon=":material/done_all:", on_click=judge, args=(workspace, unjudged, status)
        )


def _rating(case: Case, incident: Incident) -> str:
    percent = confidence_percent(incident)
    colour = "yellow" if percent < _LIKELY else "orange" if percent < _SURE else "red"
    colour = "gray" if case.status_of(incident) in DISMISSING else colour
    rating = confidence(incident) or f"{incident.severity:,.1f} times"
    return f":{colour}-badge[{rating}]"


def _progress(case: Case, event: Event) -> str:
    statuses = [case.status_of(one) for one in event]
    noted = " :gray[:material/edit_note:]" * any(map(case.note_on, event))
    if len(set(statuses)) > 1:
        return f":blue-badge[{len(event) - statuses.count('new')} of {len(event)} judged]{noted}"
    colour = _STATUS_COLOURS.get(statuses[0])
    return (f":{colour}-badge[{statuses[0].capitalize()}]" if colour else "") + noted
