"""Turn a detector's alarms into incidents: named, dated and sized."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from joblib import Parallel, cpu_count, delayed

from fsviz.detection.default.explaining.plant import Plant
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.sections import Sections
from fsviz.detection.findings import Alarm, ScanFindings
from fsviz.detection.ids import incident_id
from fsviz.detection.results import Incident, Loop
from fsviz.detection.split import Split

MOST_BROKEN_LINKS = 5
ALARMS_PER_THREAD = 50


def learn_plant(found: ScanFindings, split: Split) -> Plant:
    """With its rows counted as in the data, and all that the scan suspects."""
    data, apart = split.data.to_numpy(float), int((split.origins < 0).sum())
    reference, first = split.reference.to_numpy(float)[:apart], split.first_row
    # Of rivals, only the first is set aside: the gap between them is all that is known.
    suspected = [
        (column, alarm.start + first, alarm.stop + first)
        for alarm in found.alarms
        for column in alarm.columns[: 1 if alarm.ambiguous else None]
    ]
    for column, start, stop in found.lies_in_reference:
        row = (
            int(split.origins[start])
            if split.origins[start] >= 0
            else start + len(split.origins) - apart
        )
        suspected.append((column, row, row + stop - start))
    channels = found.channels or Channels.of(np.concatenate([reference, data]))
    return Plant(Sections(channels, reference, data), suspected)


def describe_alarms(alarms: Sequence[Alarm], split: Split, plant: Plant) -> list[Incident]:
    # Each thread takes its own part of a long record, and so fits sections that no other does.
    threads = min(cpu_count(), len(alarms) // ALARMS_PER_THREAD + 1)
    work = (delayed(_incident)(alarm, split, plant) for alarm in alarms)
    incidents: dict[str, Incident] = {}
    for one in Parallel(threads, prefer="threads", batch_size=len(alarms) // threads + 1)(work):
        name = incident_id(one.sensors, one.ambiguous, one.start_row, incidents)
        incidents[name] = replace(one, id=name)
    return list(incidents.values())


def _incident(alarm: Alarm, split: Split, plant: Plant) -> Incident:
    start, stop = alarm.start + split.first_row, alarm.stop + split.first_row
    sensor, rows = alarm.columns[0], slice(start, stop)
    # The paper's methods say only that a distribution shifted.
    links = plant.links(sensor, rows) if split.settings.uses_default_detector else []
    broken = [link.neighbour for link in links if link.broken][:MOST_BROKEN_LINKS]
    names, labels = split.data.columns, split.data.index
    return Incident(
        sensors=names[list(alarm.columns)].tolist(),
        start_row=start,
        stop_row=stop,
        alarm_row=alarm.raised + split.first_row,
        start=labels[start],
        end=labels[stop - 1],
        kind=alarm.kind,
        severity=alarm.severity,
        effect=plant.effect(sensor, rows, alarm.kind),
        ambiguous=alarm.ambiguous,
        broken_links=names[broken].tolist() if broken else [],
        loop=_loop(alarm, split) if alarm.lag else None,
        confidence=alarm.confidence,
        evidence=list(alarm.evidence),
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
