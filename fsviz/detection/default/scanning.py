"""The default scan, from two arrays to scores and alarms."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fsviz.detection.default import notes
from fsviz.detection.default.exact.proofs import find_proofs
from fsviz.detection.default.exact.wakings import constants
from fsviz.detection.default.findings import merging
from fsviz.detection.default.findings.states import change_of_state
from fsviz.detection.default.findings.sweep import sweep
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.sections import Sections
from fsviz.detection.findings import Alarm, ScanFindings
from fsviz.errors import InputError
from fsviz.settings import Settings
from fsviz.types import Floats, Ints, Mask, Progress, Sensor

FEWEST_TO_LEARN_FROM = 50  # rows, in the reference and the data together
FEWEST_ROWS = 10
MOST_SCORES = 1_000_000  # kept, unless a step is given
CLEARED = 0.9  # the highest score outside an incident


def scan(
    reference: Floats,
    query: Floats,
    names: Sequence[Sensor],
    settings: Settings,
    progress: Progress,
    origins: Ints | None = None,
) -> ScanFindings:
    """The `reference` may have no rows. `origins` has the place in `query` of each of them."""
    _check_lengths(len(reference), len(query))
    progress(0, "Looking for literal loops")
    readings = np.concatenate([reference, query])
    channels, step = Channels.of(readings), settings.step or math.ceil(query.size / MOST_SCORES)
    starts = np.arange(0, len(query), step)
    read = np.logical_or.reduceat(~np.isnan(query), starts)
    tested = _testable(channels, constants(readings), read.max(axis=0))
    proofs, shares_rows = find_proofs(readings, len(reference), channels, origins)
    del readings
    progress(0.03, "Bringing the sensors to one scale")

    sections = Sections(channels, reference, query)
    findings, scores, protection = sweep(sections, proofs, settings.alpha, progress)
    findings, changed = change_of_state(merging.joined(proofs + findings), sections)
    alarms = merging.alarms([one for one in findings if one.start >= 0])
    alarms = [_with_copies(alarm, channels) for alarm in alarms]
    scores = np.maximum.reduceat(_agreeing(scores, channels, alarms), starts, axis=1).T
    said = [
        *notes.on_sensors(channels, names, tested),
        *notes.on_reference(findings, names, len(reference), shares_rows, changed),
        *notes.on_false_alarms(settings, len(reference)),
    ]
    if settings.sensor is not None:
        column = names.index(settings.sensor)
        if not tested[column]:
            raise InputError(f"{settings.sensor} has too few readings to test. Choose another.")
        tested = np.arange(len(names)) == column
        alarms = [replace(a, columns=_first(column, a)) for a in alarms if column in a.columns]
    progress(1, "Done")
    return ScanFindings(
        windows=np.column_stack([starts, np.minimum(starts + step, len(query))]),
        scores=np.where(read & tested, scores, np.nan).astype(float),
        thresholds=np.where(tested, 1.0, np.nan),
        alarms=[_within_budget(alarm, settings.budget) for alarm in alarms],
        settings=replace(settings, step=step),
        notes=said,
        protection=protection,
        lies_in_reference=[one.span for one in findings if one.start < 0],
        channels=channels,
    )


def _check_lengths(reference_rows: int, rows: int) -> None:
    if rows < FEWEST_ROWS:
        raise InputError(f"There are {rows} rows to test. Give at least {FEWEST_ROWS}.")
    if reference_rows + rows < FEWEST_TO_LEARN_FROM:
        raise InputError(
            f"There are {reference_rows + rows} rows in all, too few to learn how sensors move "
            f"together. Give at least {FEWEST_TO_LEARN_FROM}; a thousand or more is better."
        )


def _testable(channels: Channels, constant: dict[int, float], read: Mask) -> Mask:
    if not read[channels.sensors].any():
        raise InputError(
            "Nothing to test: no sensor that changes has readings in the data. "
            "Choose rows in which the plant runs."
        )
    return read & np.isin(np.arange(len(read)), [*channels.sensors, *channels.copies, *constant])


def _agreeing(scores: Floats, channels: Channels, alarms: list[Alarm]) -> Floats:
    """Above 1 just where an incident names the sensor. What a liar explains stays below."""
    np.minimum(scores, CLEARED, out=scores)
    scores[list(channels.copies)] = scores[list(channels.copies.values())]
    for alarm in sorted(alarms, key=lambda alarm: alarm.severity):
        scores[list(alarm.columns), alarm.start : alarm.stop] = alarm.severity
    return scores


def _with_copies(alarm: Alarm, channels: Channels) -> Alarm:
    copies = [copy for copy, source in channels.copies.items() if source in alarm.columns]
    return replace(alarm, columns=(*alarm.columns, *copies))


def _first(column: int, alarm: Alarm) -> tuple[int, ...]:
    """The chosen sensor, with its rivals if the alarm cannot tell them apart."""
    return tuple(dict.fromkeys([column, *alarm.columns])) if alarm.ambiguous else (column,)


def _within_budget(alarm: Alarm, budget: int | None) -> Alarm:
    columns = alarm.columns[:budget]
    return replace(alarm, columns=columns, ambiguous=alarm.ambiguous and len(columns) > 1)
