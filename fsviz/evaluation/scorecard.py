"""A scan's incidents, held against the attacks that are known to be in the record."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import pandas as pd

from fsviz.detection.results import Incident
from fsviz.evaluation.metrics import Outcome
from fsviz.records import KnownAttack
from fsviz.types import Sensor


class BareIncident(NamedTuple):
    """As much of an incident as it takes to judge it."""

    sensors: Sequence[Sensor]
    start_row: int
    stop_row: int
    alarm_row: int


Found: TypeAlias = Incident | BareIncident


@dataclass(frozen=True)
class Catch:
    """What became of one attack. Incidents are numbered from 1."""

    attack: KnownAttack
    naming: list[int]  # the incidents that name an attacked sensor; any, if the truth names none
    during: list[int]  # all that overlap it
    unnamed: list[Sensor]
    delay_rows: int | None  # attacked rows until the first alarm of `naming`; under 1 if earlier


def catch(attack: KnownAttack, incidents: Sequence[Found]) -> Catch:
    during = {number: one for number, one in enumerate(incidents, 1) if overlap(one, attack)}
    naming = {
        number: one
        for number, one in during.items()
        if not attack.sensors or not set(attack.sensors).isdisjoint(one.sensors)
    }
    named = {sensor for one in naming.values() for sensor in one.sensors}
    unnamed = [sensor for sensor in attack.sensors if sensor not in named]
    delay = min((one.alarm_row - attack.start_row + 1 for one in naming.values()), default=None)
    return Catch(attack, list(naming), list(during), unnamed, delay)


def false_incidents(incidents: Sequence[Found], truth: Sequence[KnownAttack]) -> int:
    return sum(not any(overlap(one, attack) for attack in truth) for one in incidents)


def judge_planted(
    attack: KnownAttack,
    incidents: Sequence[Found],
    honest: Sequence[Found],
    truth: Sequence[KnownAttack],
    index: pd.Index,
) -> Outcome:
    """`honest` are the incidents without the planted attacks, and `truth` all the attacks.

    An incident earns credit if it overlaps the attack, unless it would have come anyway.
    """
    anyway = {incident.alarm_row for incident in honest}
    earned = [
        incident
        for incident in incidents
        if overlap(incident, attack)
        and (incident.alarm_row not in anyway or set(incident.sensors) & set(attack.sensors))
    ]
    # An incident may run on into another attack, whose sensors it names with good reason.
    others = [each for each in truth if any(overlap(incident, each) for incident in earned)]
    excused = {sensor for each in others for sensor in each.sensors} - set(attack.sensors)
    # An alarm that was ringing already says nothing about how fast the method is.
    alarms = {incident.alarm_row for incident in earned} - anyway
    raised = min((row for row in alarms if row >= attack.start_row), default=None)
    rows = seconds = None
    if raised is not None:
        rows = raised - attack.start_row + 1
        if isinstance(index, pd.DatetimeIndex):
            seconds = (index[raised] - index[max(attack.start_row - 1, 0)]).total_seconds()
    return Outcome(
        attacked=attack.sensors,
        detected=bool(earned),
        named={sensor for incident in earned for sensor in incident.sensors} - excused,
        delay_rows=rows,
        delay_seconds=seconds,
    )


def overlap(incident: Found, attack: KnownAttack) -> bool:
    return incident.start_row < attack.stop_row and attack.start_row < incident.stop_row
