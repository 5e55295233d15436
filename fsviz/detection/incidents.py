"""Turn a detector's alarms into incidents: named, dated, sized, and of a kind."""

from collections.abc import Sequence

from fsviz.detection.findings import Alarm
from fsviz.detection.results import Incident, Loop
from fsviz.detection.runs import shared_rows
from fsviz.detection.split import Split
from fsviz.detection.witness.expectation import expect
from fsviz.detection.witness.kinds import effect_size, kind_of_lie
from fsviz.detection.witness.links import find_links
from fsviz.detection.witness.plant import Plant

MOST_BROKEN_LINKS = 5


def describe_alarms(alarms: Sequence[Alarm], split: Split, plant: Plant) -> list[Incident]:
    if not split.settings.uses_default_detector:
        # The paper's methods say only that a distribution shifted.
        return [_incident(alarm, split, plant, alarm.columns, False) for alarm in alarms]
    return [_incident(alarm, split, plant, _suspects(alarm, alarms), True) for alarm in alarms]


def _suspects(alarm: Alarm, alarms: Sequence[Alarm]) -> list[int]:
    """Not the rivals of an ambiguous alarm: the gap between them is all that is known."""
    return [
        column
        for other in alarms
        if shared_rows(alarm.start, alarm.stop, other.start, other.stop)
        and not (other is alarm and alarm.ambiguous)
        for column in other.columns
    ]


def _incident(
    alarm: Alarm, split: Split, plant: Plant, suspects: Sequence[int], diagnose: bool
) -> Incident:
    sensor, rows = alarm.columns[0], slice(alarm.start, alarm.stop)
    expectation = expect(plant, split.query, sensor, rows, suspects, distrusted=[rows])
    kind, broken = alarm.kind, []
    if diagnose:
        links = find_links(plant, split.query, sensor, rows)
        broken = [link.neighbour for link in links if link.broken][:MOST_BROKEN_LINKS]
        if kind in ("decoupled", "shifted"):
            kind = kind_of_lie(expectation, plant.reference[:, sensor], kind, links)
    start, stop = alarm.start + split.first_row, alarm.stop + split.first_row
    names, labels = split.data.columns, split.data.index
    return Incident(
        sensors=names[list(alarm.columns)].tolist(),
        start_row=start,
        stop_row=stop,
        alarm_row=alarm.raised + split.first_row,
        start=labels[start],
        end=labels[stop - 1],
        kind=kind,
        severity=alarm.severity,
        effect=effect_size(expectation, kind),
        ambiguous=alarm.ambiguous,
        broken_links=names[broken].tolist() if broken else [],
        loop=_loop(alarm, split) if alarm.lag else None,
    )


def _loop(alarm: Alarm, split: Split) -> Loop:
    """The detector saw the reference and the query as one record, in that order."""
    source, table, start = "data", split.data, alarm.start - alarm.lag
    if start >= 0:
        start += split.first_row
    elif split.origins[start := max(start + len(split.reference), 0)] >= 0:
        start = int(split.origins[start])
    else:
        source, table = "reference", split.reference
    stop = min(start + alarm.stop - alarm.start, start + alarm.lag, len(table))
    labels = table.index
    return Loop(
        source=source, start_row=start, stop_row=stop, start=labels[start], end=labels[stop - 1]
    )
