"""What an analyst made of each incident, and how that stays with it from one scan to the next."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, get_args

from fsviz.detection.ids import incident_id
from fsviz.detection.results import Incident, ScanResult
from fsviz.types import Sensor

Status: TypeAlias = Literal["new", "confirmed", "false alarm", "explained"]
STATUSES: tuple[Status, ...] = get_args(Status)
DISMISSING: tuple[Status, ...] = ("false alarm", "explained")


@dataclass(frozen=True)
class Note:
    """A verdict and words on one incident. With no `id`, on whichever has its sensors and rows."""

    sensors: tuple[Sensor, ...]
    start_row: int
    stop_row: int
    text: str
    status: Status = "new"
    id: str = ""

    def is_about(self, incident: Incident) -> bool:
        shares_a_sensor = not set(self.sensors).isdisjoint(incident.sensors)
        return self.id in ("", incident.id) and shares_a_sensor and _shared(self, incident) > 0


def with_ids_of(earlier: Sequence[Note | Incident], result: ScanResult) -> ScanResult:
    """Hand each earlier id to the incident that is most like its bearer, and to no other."""
    incidents, bearers = result.incidents, [one for one in earlier if one.id and one.sensors]
    likenesses = [
        (one.id == incident.id, _shared(one, incident), position, one.id)
        for one in bearers
        for position, incident in enumerate(incidents)
        if _is_successor(one, incident)
    ]
    ids: dict[int, str] = {}
    for *_, position, name in sorted(likenesses, reverse=True):
        if position not in ids and name not in ids.values():
            ids[position] = name
    reserved = {one.id for one in bearers}
    taken = reserved | {incident.id for incident in incidents}
    for position, one in enumerate(incidents):
        if position not in ids and one.id in reserved:
            ids[position] = incident_id(one.sensors, one.ambiguous, one.start_row, taken)
            taken.add(ids[position])
    if all(incidents[position].id == name for position, name in ids.items()):
        return result
    named = [replace(one, id=ids.get(position, one.id)) for position, one in enumerate(incidents)]
    return replace(result, incidents=named)


def _is_successor(one: Note | Incident, incident: Incident) -> bool:
    if _shared(one, incident) <= 0 or set(one.sensors).isdisjoint(incident.sensors):
        return False
    same_suspect = one.sensors[0] in incident.sensors and incident.sensors[0] in one.sensors
    return same_suspect or one.id == incident.id


def _shared(one: Note | Incident, other: Incident) -> float:
    """The rows in both, as a share of those from the first start to the last stop."""
    starts, stops = (one.start_row, other.start_row), (one.stop_row, other.stop_row)
    return (min(stops) - max(starts)) / max(max(stops) - min(starts), 1)
