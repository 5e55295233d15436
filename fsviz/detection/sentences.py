"""Results in plain words. Names go in as they are: whoever shows a sentence escapes it."""

import math
from collections.abc import Hashable, Sequence

import pandas as pd

from fsviz.detection.results import Incident, ScanResult
from fsviz.types import Sensor
from fsviz.wording import counted, listed, reading

_MOST_NAMED = 4
_MOST_LEADING = 3

_DEEDS = {
    "decoupled": "stopped following {links}",
    "replayed": "stopped following {links}",
    "offset": "began to read about {size} too {side}",
    "gain": "began to swing out of proportion to the other sensors",
    "ramp": "began to creep away from the other sensors",
    "noisy": "turned noisy",
    "stuck": "froze on one value",
    "impossible": "began to read far outside its usual range",
    "filled": "began to follow a straight line, as if a gap had been filled,",
    "copied": "began to show another sensor's readings",
    "inverted": "began to move against {links}",
    "woke": "began to move, after being constant throughout the reference,",
    "shifted": "stopped agreeing with the other sensors",
}


def incident_sentence(incident: Incident, unit: str = "") -> str:
    """Such as: FT-204 stopped following PT-201 at about 03:10 on 14 March 2025; its values..."""
    first, *others = incident.sensors
    is_sized = math.isfinite(incident.effect)  # an on/off tag is never a little too high
    size = reading(abs(incident.effect), unit, digits=2)
    side = "high" if incident.effect > 0 else "low"
    kind = "shifted" if incident.kind == "offset" and not is_sized else incident.kind
    links = _joined(incident.broken_links[:2]) if incident.broken_links else "the other sensors"
    deed = _DEEDS.get(kind, _DEEDS["shifted"]).format(links=links, size=size, side=side)
    who = f"One of {_joined(incident.sensors)}" if incident.ambiguous else _name(first)
    clauses = [f"{who} {deed} at about {_moment(incident.start, incident.start_row)}"]
    if incident.loop:
        loop = incident.loop
        where = " of the reference" if loop.source == "reference" else ""
        clauses.append(f"its values repeat those from {_moment(loop.start, loop.start_row)}{where}")
    elif kind == "ramp" and is_sized:
        clauses.append(f"it ended about {size} too {side}")
    elif kind != "offset" and is_sized and incident.effect:
        clauses.append(f"it was typically off by {size}")
    if incident.ambiguous:
        clauses.append("the data cannot tell which")
    elif others:
        clauses.append(f"{_joined(others)} went wrong at the same time")
    return "; ".join(clauses) + "."


def verdict_sentence(result: ScanResult) -> str:
    """The answer in brief, with what the scan could not have seen."""
    incidents, tested = result.incidents, result.protection[result.thresholds.notna()]
    if len(incidents) > 1:
        ranked = sorted(incidents, key=doubt)
        return f"{counted(len(incidents), 'incident')}. {leading_sentence(ranked)}"
    for one in incidents:
        since = _moment(one.start, one.start_row)
        return f"1 incident: {_who(one)} disagreed with the other sensors from about {since}."
    unprotected = tested.index[tested["level"] == "none"].tolist()
    scope = f"among {len(tested):,} sensors" if len(tested) > 1 else f"on {_name(tested.index[0])}"
    gaps = f" {counted(len(result.dropouts), 'dropout')} went untested." if result.dropouts else ""
    if not unprotected:
        return f"No incident {scope}: every reading tested agrees with the other sensors.{gaps}"
    whom = _joined(unprotected) if len(unprotected) < max(len(tested), 2) else "any of them"
    return f"No incident {scope}, but nothing vouches for {whom}: a replay would go unseen.{gaps}"


def leading_sentence(ranked: Sequence[Incident]) -> str:
    """The first of some incidents with its onset, and who is blamed in the next few."""
    first = ranked[0]
    lead = "strongest" if math.isnan(first.confidence) else "surest"
    sentence = f"The {lead}: {_who(first)}, from about {_moment(first.start, first.start_row)}."
    others = dict.fromkeys(one.sensors[0] for one in ranked[1:_MOST_LEADING])
    following = [sensor for sensor in others if sensor not in first.sensors]
    return f"{sentence} Then {_joined(following)}." if following else sentence


def doubt(incident: Incident) -> tuple[float, float]:
    """Sorts the surest first. The paper's methods give no confidence, and so go by severity."""
    return 0 if math.isnan(incident.confidence) else -incident.confidence, -incident.severity


def _who(incident: Incident) -> str:
    return "one of " * incident.ambiguous + _joined(incident.sensors)


def _name(sensor: Sensor) -> str:
    return sensor if isinstance(sensor, str) else f"column {sensor}"


def _joined(sensors: Sequence[Sensor]) -> str:
    return listed([_name(sensor) for sensor in sensors], _MOST_NAMED)


def _moment(label: Hashable, row: int) -> str:
    if not isinstance(label, pd.Timestamp):
        return f"row {row:,}"
    clock = f"{label:%H:%M:%S}" if label.second else f"{label:%H:%M}"
    return f"{clock} on {label.day} {label.month_name()} {label.year}"
