"""Where one tab is looking. Two tabs on a case share its verdicts, and each has its own sight."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from fsviz.case.notes import Status
from fsviz.charts.axis import Span
from fsviz.types import Sensor

View: TypeAlias = Literal["evidence", "readings", "conditionals"]
Drawing: TypeAlias = Literal["lanes", "overlay", "reference"]


class Focus(NamedTuple):
    """What the Explain page is about."""

    sensor: Sensor
    start_row: int
    stop_row: int


@dataclass
class Sight:
    zoom: Span | None = None  # of the Data and Scan pages
    drawing: Drawing = "lanes"  # of the Data page
    sensors: tuple[Sensor, ...] = ()  # those picked to be drawn
    incident: str = ""  # the id of the one in hand
    statuses: tuple[Status, ...] = ()  # the list of incidents is narrowed to these,
    blamed: tuple[Sensor, ...] = ()  # and to those that name one of these
    focus: Focus | None = None
    view: View = "evidence"  # of the Explain page
    moment: int | None = None  # the row at which the conditionals are taken

    def change(self, **changes: object) -> None:
        vars(self).update(changes)

    def zoom_to(self, span: Span | None) -> None:
        self.zoom = span

    def take_up(self, incident: str) -> None:
        """Explain follows the incident in hand until another stretch is picked there."""
        self.incident, self.focus, self.moment, self.sensors = incident, None, None, ()
