"""Results in plain words. Names go in as they are: whoever shows a sentence escapes it."""

from collections.abc import Hashable, Sequence

import pandas as pd

from fsviz.detection.results import Incident, ScanResult
from fsviz.types import Sensor
from fsviz.wording import counted, listed

_MOST_NAMED = 4

_DEEDS = {
    "decoupled": "stopped following {links}",
    "replayed": "stopped following {links}",
    "offset": "began to read about {size} too {side}",
    "gain": "began to swing out of proportion to the other sensors",
    "ramp": "began to creep away from the other sensors",
    "noisy": "turned noisy",
    "stuck": "froze on one value",
    "inverted": "began to move against {links}",
    "woke": "began to move, after being constant throughout the reference,",
    "shifted": "stopped agreeing with the other sensors",
}


def incident_sentence(incident: Incident, unit: str = "") -> str:
    """Such as: FT-204 stopped following PT-201 at about 03:10 on 14 March 2025; its values..."""
    first, *others = incident.sensors
    size = f"{_rounded(abs(incident.effect))} {unit}".strip()
    side = "high" if incident.effect > 0 else "low"
    links = _joined(incident.broken_links[:2]) if incident.broken_links else "the other sensors"
    deed = _DEEDS[incident.kind].format(links=links, size=size, side=side)
    who = f"One of {_joined(incident.sensors)}" if incident.ambiguous else _name(first)
    clauses = [f"{who} {deed} at about {_moment(incident.start, incident.start_row)}"]
    if incident.loop:
        loop = incident.loop
        where = " of the reference" if loop.source == "reference" else ""
        clauses.append(f"its values repeat those from {_moment(loop.start, loop.start_row)}{where}")
    elif incident.kind == "ramp":
        clauses.append(f"it ended about {size} too {side}")
    elif incident.kind != "offset" and abs(incident.effect) > 0:
        clauses.append(f"it was typically off by {size}")
    if incident.ambiguous:
        clauses.append("the data cannot tell which")
    elif others:
        clauses.append(f"{_joined(others)} went wrong at the same time")
    return "; ".join(clauses) + "."


def verdict_sentence(result: ScanResult) -> str:
    """The answer in brief, with what the scan could not have seen."""
    incidents, tested = result.incidents, result.protection[result.thresholds.notna()]
    if incidents:
        by_severity = sorted(incidents, key=lambda incident: -incident.severity)
        named = list(dict.fromkeys(name for one in by_severity for name in one.sensors))
        since = _moment(incidents[0].start, incidents[0].start_row)
        if len(incidents) > 1:
            count = counted(len(incidents), "incident")
            return f"{count} involving {_joined(named)}, the first at about {since}."
        who = f"one of {_joined(named)}" if incidents[0].ambiguous else _joined(named)
        return f"1 incident: {who} disagreed with the other sensors from about {since}."
    unprotected = tested.index[tested["level"] == "none"].tolist()
    scope = f"among {len(tested):,} sensors" if len(tested) > 1 else f"on {_name(tested.index[0])}"
    gaps = f" {counted(len(result.dropouts), 'dropout')} went untested." if result.dropouts else ""
    if not unprotected:
        return f"No incident {scope}: every reading tested agrees with the other sensors.{gaps}"
    whom = _joined(unprotected) if len(unprotected) < max(len(tested), 2) else "any of them"
    return f"No incident {scope}, but nothing vouches for {whom}: a replay would go unseen.{gaps}"


def _name(sensor: Sensor) -> str:
    return sensor if isinstance(sensor, str) else f"column {sensor}"


def _joined(sensors: Sequence[Sensor]) -> str:
    return listed([_name(sensor) for sensor in sensors], _MOST_NAMED)


def _moment(label: Hashable, row: int) -> str:
    if not isinstance(label, pd.Timestamp):
        return f"row {row:,}"
    clock = f"{label:%H:%M:%S}" if label.second else f"{label:%H:%M}"
    return f"{clock} on {label.day} {label.month_name()} {label.year}"


def _rounded(size: float) -> str:
    """Two digits, with no exponent where people wouldn't write one."""
    size = float(f"{size:.2g}")
    return f"{size:,.0f}" if 100 <= size < 1e12 else f"{size:g}"
