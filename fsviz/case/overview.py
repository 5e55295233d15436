"""Plain sentences that the report and the terminal share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from fsviz.case.investigation import Investigation
from fsviz.charts.axis import TimeAxis
from fsviz.detection.results import Dropout, Incident
from fsviz.evaluation.scorecard import catch
from fsviz.records import KnownAttack
from fsviz.settings import Settings
from fsviz.types import Sensor
from fsviz.wording import counted, listed

CONFIDENCE_MEANING = (
    "In tests on other plants, about three in four incidents over 90% were planted lies."
)
_NAMED_IN_A_SENTENCE = 3


class BlindSpot(NamedTuple):
    title: str
    meaning: str
    sensors: list[Sensor]


def blind_spots(investigation: Investigation) -> list[BlindSpot]:
    """The sensors whose lies the scan could have missed, by the reason why."""
    thresholds = investigation.result.thresholds
    untested = thresholds.index[thresholds.isna()].tolist()
    spots = [
        BlindSpot(
            "Unprotected sensors",
            "No other sensor follows these closely enough to expose a forged recording. "
            "No incident on them does not mean that they are clean.",
            [sensor for sensor in investigation.protected("none") if sensor not in untested],
        ),
        BlindSpot(
            "Weakly protected sensors",
            "The others vouch for these only loosely, so a short forgery could go unseen.",
            investigation.protected("weak"),
        ),
        BlindSpot("Sensors not tested", "This scan says nothing about these.", untested),
    ]
    return [spot for spot in spots if spot.sensors]


def extent(frame: pd.DataFrame) -> str:
    """Such as "4,032 rows of 12 sensors, 24 Feb 2025 00:00 to 23 Mar 2025 23:50"."""
    size = f"{counted(len(frame), 'row')} of {counted(frame.shape[1], 'sensor')}"
    axis = TimeAxis(frame.index)
    if axis.clock is None or not axis.rows:
        return size
    zone = f" ({axis.clock.tz})" if axis.clock.tz else ""
    return f"{size}, {axis.describe(0, axis.rows)}{zone}"


def stretch(axis: TimeAxis, start_row: int, stop_row: int) -> str:
    """In time where there is a clock, and always in rows, spelled as `--normal` takes them."""
    rows = f"rows {start_row}:{stop_row}"
    return rows if axis.clock is None else f"{axis.describe(start_row, stop_row)} ({rows})"


def trusted_stretch(axis: TimeAxis, settings: Settings) -> str:
    """The reference of a finished scan that took it from the data."""
    start = settings.reference_start
    return stretch(axis, start, start + (settings.reference_rows or 0))


def confidence_percent(incident: Incident) -> float:
    """From 1 to 99, since nothing is certain. NaN for the paper's methods, which give none."""
    return float(np.clip(100 * incident.confidence, 1, 99))


def confidence(incident: Incident) -> str:
    """Such as "87%", or empty."""
    percent = confidence_percent(incident)
    return "" if np.isnan(percent) else f"{percent:.0f}%"


def who(incident: Incident, most: int = 4) -> str:
    return "One of " * incident.ambiguous + listed(incident.sensors, most)


def incident_facts(axis: TimeAxis, incident: Incident) -> str:
    """What an incident's sentence leaves out."""
    when = stretch(axis, incident.start_row, incident.stop_row)
    facts = (
        f"{when[0].upper()}{when[1:]}. First alarm at {axis.label(incident.alarm_row)}; "
        f"up to {incident.severity:,.1f} times the threshold."
    )
    if sure := confidence(incident):
        facts += f" Confidence: {sure}."
    if len(incident.sensors) <= _NAMED_IN_A_SENTENCE:
        return facts
    return f"{facts} Named, the most suspect first: {', '.join(map(str, incident.sensors))}."


def dropout_phrase(axis: TimeAxis, dropout: Dropout) -> str:
    return f"{listed(dropout.sensors)}: {stretch(axis, dropout.start_row, dropout.stop_row)}"


def attack_phrase(axis: TimeAxis, attack: KnownAttack) -> str:
    target = f" on {listed(attack.sensors)}" if attack.sensors else ""
    when = stretch(axis, attack.start_row, attack.stop_row)
    return f"{attack.kind.capitalize()} attack{target}: {when}"


def attack_outcome(axis: TimeAxis, attack: KnownAttack, incidents: Sequence[Incident]) -> str:
    """A known attack, and whether the scan caught it."""
    found = catch(attack, incidents)
    if found.naming:
        outcome = f"Caught as incident {found.naming[0]}."
    elif found.during:
        outcome = f"Incident {found.during[0]} overlaps it, but blames other sensors."
    else:
        outcome = "Not caught."
    return f"{attack_phrase(axis, attack)}. {outcome}"
