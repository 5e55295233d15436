"""The default scan, from two arrays to scores and alarms."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fsviz.detection.findings import Alarm, ScanFindings
from fsviz.detection.witness.drift import has_drifted, has_seasons
from fsviz.detection.witness.investigation import Investigation
from fsviz.detection.witness.merging import merge
from fsviz.detection.witness.notes import scan_notes
from fsviz.detection.witness.plant import Plant
from fsviz.detection.witness.proofs import find_proofs
from fsviz.errors import InputError
from fsviz.settings import Settings
from fsviz.types import Floats, Ints, Mask, Progress, Sensor

FEWEST_REFERENCE_ROWS = 50
FEWEST_ROWS = 10
MOST_SCORES = 1_000_000  # kept, unless a step is given


def scan(
    reference: Floats,
    query: Floats,
    names: Sequence[Sensor],
    settings: Settings,
    progress: Progress,
    origins: Ints | None = None,
) -> tuple[ScanFindings, Plant]:
    """`origins` has the place in `query` of each reference row: negative if it came before."""
    _check_lengths(len(reference), len(query))
    progress(0, "Learning how the sensors move together")
    plant = Plant.learn(reference, query, settings.alpha, settings.window)
    step = settings.step or math.ceil(query.size / MOST_SCORES)
    starts = np.arange(0, len(query), step)
    read = np.logical_or.reduceat(~np.isnan(query), starts)
    tested = _testable(plant, read.max(axis=0))

    if not plant.drift_block and has_seasons(reference, query, plant.scale, plant.watched):
        plant.expect_drift()
    proofs, notes = find_proofs(plant, query, origins)
    investigation = Investigation(plant, query, progress)
    blamed = investigation.run(proofs)
    if not plant.drift_block and has_drifted(blamed, len(plant.watched), len(query)):
        plant.expect_drift()
        investigation = Investigation(plant, query, progress)
        blamed = investigation.run(proofs)
    alarms = [_completed(alarm, plant, investigation.scores) for alarm in merge(blamed)]
    scores = np.maximum.reduceat(investigation.scores, starts, axis=1).T.astype(float)
    scores[:, list(plant.copies)] = scores[:, list(plant.copies.values())]

    notes += scan_notes(plant, names, tested)
    if settings.sensor is not None:
        column = names.index(settings.sensor)
        if not tested[column]:
            raise InputError(f"{settings.sensor} has too few readings to test. Choose another.")
        tested = np.arange(len(names)) == column
        alarms = [replace(a, columns=_first(column, a)) for a in alarms if column in a.columns]
    findings = ScanFindings(
        windows=np.column_stack([starts, np.minimum(starts + step, len(query))]),
        scores=np.where(read & tested, scores, np.nan),
        thresholds=np.where(tested, 1.0, np.nan),
        alarms=[_within_budget(alarm, settings.budget) for alarm in alarms],
        settings=replace(settings, step=step),
        notes=notes,
    )
    return findings, plant


def _check_lengths(reference_rows: int, rows: int) -> None:
    if reference_rows < FEWEST_REFERENCE_ROWS:
        raise InputError(
            f"The reference has {reference_rows} rows, too few to learn how sensors move together. "
            f"Give at least {FEWEST_REFERENCE_ROWS}; a thousand or more is better."
        )
    if rows < FEWEST_ROWS:
        raise InputError(f"There are {rows} rows to test. Give at least {FEWEST_ROWS}.")


def _testable(plant: Plant, read: Mask) -> Mask:
    known = np.isin(np.arange(len(read)), [*plant.watched, *plant.copies, *plant.constants])
    if not read[plant.watched].any():
        raise InputError(
            "Nothing to test: no sensor both changes in the reference and has readings in the "
            "data. Choose a reference in which the plant runs, and data with readings."
        )
    return known & read


def _completed(alarm: Alarm, plant: Plant, scores: Floats) -> Alarm:
    """With the copies of its sensors, and the highest score that any of them shows."""
    highest = scores[list(alarm.columns), alarm.start : alarm.stop].max()
    copies = [copy for copy, original in plant.copies.items() if original in alarm.columns]
    return replace(alarm, columns=(*alarm.columns, *copies), severity=max(float(highest), 1.0))


def _first(column: int, alarm: Alarm) -> tuple[int, ...]:
    """The chosen sensor, with its rivals if the alarm cannot tell them apart."""
    return tuple(dict.fromkeys([column, *alarm.columns])) if alarm.ambiguous else (column,)


def _within_budget(alarm: Alarm, budget: int | None) -> Alarm:
    columns = alarm.columns[:budget]
    return replace(alarm, columns=columns, ambiguous=alarm.ambiguous and len(columns) > 1)
