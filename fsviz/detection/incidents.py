"""Turn a detector's alarms into incidents: named, dated and sized."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
from joblib import Parallel, cpu_count, delayed

from fsviz.detection.default.explaining.plant import Plant
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.section import Suspected
from fsviz.detection.default.signals.sections import Sections
from fsviz.detection.findings import Alarm, ScanFindings
from fsviz.detection.ids import incident_id
from fsviz.detection.pace import elapsed
from fsviz.detection.results import Incident, Loop
from fsviz.detection.split import Split

MOST_BROKEN_LINKS = 5
ALARMS_PER_THREAD = 50
LONG, EXCERPT = 60_000, 64  # rows: of a record, and of each alarm in it


def learn_plant(found: ScanFindings, split: Split) -> Plant:
    """With its rows counted as in the data, and all that the scan suspects."""
    # Of rivals, only the first is set aside: the gap between them is all that is known.
    spans = [
        (column, alarm.start, alarm.stop)
        for alarm in found.alarms
        for column in alarm.columns[: 1 if alarm.ambiguous else None]
    ]
    spans += [*found.lies_in_reference, *(span[:3] for span in found.flagged)]
    suspected = [placed for span in spans for placed in split.placed(*span)]
    return plant_of(split, suspected, found.channels)


def plant_of(split: Split, suspected: list[Suspected], channels: Channels | None) -> Plant:
    return Plant(partial(_sections, split, channels), suspected)


def _sections(split: Split, channels: Channels | None) -> Sections:
    reference, data = split.apart.to_numpy(float), split.data.to_numpy(float)
    channels = channels or Channels.of(np.concatenate([reference, data]))
    return Sections(channels, reference, data, elapsed(split.apart, split.data))


def describe_alarms(alarms: Sequence[Alarm], split: Split, plant: Plant) -> list[Incident]:
    first = split.first_row
    measured = [(plant, slice(one.start + first, one.stop + first)) for one in alarms]
    if alarms and not split.settings.uses_default_detector and len(split.data) > LONG:
        measured = _excerpts(alarms, split)
    # Each thread takes its own part of a long record, and so fits sections that no other does.
    threads = min(cpu_count(), len(alarms) // ALARMS_PER_THREAD + 1)
    work = (delayed(_incident)(one, split, *at) for one, at in zip(alarms, measured, strict=True))
    incidents: dict[str, Incident] = {}
    for one in Parallel(threads, prefer="threads", batch_size=len(alarms) // threads + 1)(work):
        name = incident_id(one.sensors, one.ambiguous, one.start_row, incidents)
        incidents[name] = replace(one, id=name)
    return list(incidents.values())


def _excerpts(alarms: Sequence[Alarm], split: Split) -> list[tuple[Plant, slice]]:
    """Join the alarms' middles into one short record, where one fit gives all their effects.

    Fitting all of a long record would cost the paper's methods more than their own work does.
    """
    middles = [
        np.arange(one.start, one.stop)[max(one.stop - one.start - EXCERPT, 0) // 2 :][:EXCERPT]
        for one in alarms
    ]
    spans = [slice(*ends) for ends in pairwise(np.cumsum([0, *map(len, middles)]).tolist())]
    suspected = [
        (column, span.start, span.stop)
        for alarm, span in zip(alarms, spans, strict=True)
        for column in alarm.columns
    ]
    reference, data = split.reference.iloc[-LONG:], split.tested.iloc[np.concatenate(middles)]
    joined = replace(split, data=data, reference=reference, origins=np.full(len(reference), -1))
    plant = plant_of(joined, suspected, None)
    return [(plant, span) for span in spans]


def _incident(alarm: Alarm, split: Split, plant: Plant, rows: slice) -> Incident:
    """The alarm has these `rows` in the `plant`."""
    start, stop = alarm.start + split.first_row, alarm.stop + split.first_row
    sensor = alarm.columns[0]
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
