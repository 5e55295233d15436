"""The incidents in the order in which to work through them, narrowed as the visitor asks."""

from dataclasses import dataclass

import streamlit as st

from fsviz.case import Investigation
from fsviz.case.triage import Event, events
from fsviz.detection.results import Incident
from fsviz.ui.sight import Sight


@dataclass(frozen=True)
class Queue:
    events: list[Event]
    sight: Sight

    @classmethod
    def of(cls, investigation: Investigation, sight: Sight) -> "Queue":
        start, stop = sight.zoom or (0, investigation.record.rows)

        def is_wanted(one: Incident) -> bool:
            # The one in hand stays when it is judged, so that it can still get its note.
            has_status = not sight.statuses or investigation.case.status_of(one) in sight.statuses
            has_sensor = not sight.blamed or not set(sight.blamed).isdisjoint(one.sensors)
            is_in_view = one.start_row < stop and start < one.stop_row
            return (has_status or one.id == sight.incident) and has_sensor and is_in_view

        wanted = ([*filter(is_wanted, event)] for event in events(investigation.result.incidents))
        return cls(list(filter(None, wanted)), sight)

    @property
    def incidents(self) -> list[Incident]:
        return [incident for event in self.events for incident in event]

    @property
    def in_hand(self) -> Incident | None:
        """The one that was picked, or else the first."""
        picked = [one for one in self.incidents if one.id == self.sight.incident]
        return next(iter(picked or self.incidents), None)

    def stepper(self, current: Incident | None) -> None:
        ids = [one.id for one in self.incidents]
        place = ids.index(current.id) if current and current.id in ids else -1
        for label, icon, target in [("Previous", "up", place - 1), ("Next", "down", place + 1)]:
            is_there = 0 <= target < len(ids)
            st.button(
                label,
                key=label.lower(),
                icon=f":material/keyboard_arrow_{icon}:",
                disabled=not is_there,
                on_click=self.sight.take_up,
                args=[ids[target] if is_there else ""],
            )
