"""The default scan, from two arrays to scores and alarms."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fsviz.detection.default import notes
from fsviz.detection.default.exact.wakings import constants
from fsviz.detection.default.findings import merging
from fsviz.detection.default.findings.finding import Finding
from fsviz.detection.default.findings.scores import scores_from
from fsviz.detection.default.findings.states import change_of_state
from fsviz.detection.default.findings.sweep import sweep
from fsviz.detection.default.screening import Screening
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.findings import Alarm, Protection, ScanFindings
from fsviz.detection.flags import SUSPECT, FlaggedSpan
from fsviz.errors import InputError
from fsviz.settings import Settings
from fsviz.types import Floats, Ints, Mask, Progress, Sensor

FEWEST_TO_LEARN_FROM = 50  # rows, in the reference and the data together
FEWEST_ROWS = 10
MOST_SCORES = 1_000_000  # kept, unless a step is given


def scan(
    reference: Floats,
    query: Floats,
    names: Sequence[Sensor],
    settings: Settings,
    progress: Progress,
    origins: Ints | None = None,
    elapsed: Floats | None = None,
) -> ScanFindings:
    """The `reference` may have no rows. `origins` has the place in `query` of each of them.

    `elapsed` has the time that each row of both covers, in usual steps.
    """
    seam, rows = len(reference), len(query)
    _check_lengths(seam, rows)
    progress(0, "Checking each reading")
    readings = np.concatenate([reference, query])
    elapsed = np.ones(len(readings)) if elapsed is None else elapsed
    channels, step = Channels.of(readings), settings.step or math.ceil(query.size / MOST_SCORES)
    starts = np.arange(0, rows, step)
    read = np.logical_or.reduceat(~np.isnan(query), starts)
    tested = _testable(channels, constants(readings), read.max(axis=0))
    screening = Screening.of(readings, seam, channels, origins, elapsed)
    read[(screening.shared.start <= starts) & (starts + step <= screening.shared.stop)] = False
    progress(0.1, "Predicting each sensor from the others")

    scored, margins, protection = sweep(screening.sections, settings.alpha, progress)
    screening.complete(margins)
    protection |= {
        t: Protection(1, "strong", tuple(parts)) for t, parts in screening.totals.items()
    }
    progress(0.9, "Joining the findings into incidents")
    found = merging.joined([*screening.findings, *scored])
    findings, changed = change_of_state(found, screening.sections)
    flagged = _flagged(screening, findings, excused={*found} - {*findings})
    alarms = merging.alarms([one for one in findings if one.start >= 0 and not one.is_brief(rows)])
    alarms = [_with_derived(alarm, screening.sources) for alarm in alarms]
    scores = scores_from(margins, alarms, starts)
    alarms = [_with_severity(alarm, scores, step) for alarm in alarms]
    said = [
        *notes.on_sensors(channels, list(screening.totals), names, tested),
        *notes.on_reference(findings, names, seam, bool(screening.shared), changed),
        *notes.on_false_alarms(settings, seam),
    ]
    if settings.sensor is not None:
        column = names.index(settings.sensor)
        if not tested[column]:
            raise InputError(f"{settings.sensor} has too few readings to test. Choose another.")
        tested = np.arange(len(names)) == column
        alarms = [replace(a, columns=_first(column, a)) for a in alarms if column in a.columns]
    progress(1, "Done")
    return ScanFindings(
        windows=np.column_stack([starts, np.minimum(starts + step, rows)]),
        scores=np.where(read & tested, scores, np.nan).astype(float),
        thresholds=np.where(tested, 1.0, np.nan),
        alarms=[_within_budget(alarm, settings.budget) for alarm in alarms],
        settings=replace(settings, step=step),
        notes=said,
        protection=protection,
        lies_in_reference=[one.span for one in findings if one.start < 0],
        flagged=[span for span in flagged if tested[span[0]]],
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


def _flagged(
    screening: Screening, findings: list[Finding], excused: set[Finding]
) -> list[FlaggedSpan]:
    """Add the stray readings that the network found, and those of copies and totals."""
    flagged = [
        (sensor, start, stop, flag)
        for sensor, start, stop, flag in screening.flagged
        if not any(one.sensor == sensor and one.start <= start < one.stop for one in excused)
    ]
    flagged += [
        (*one.span, SUSPECT) for one in findings if one.is_brief(len(screening.sections.data))
    ]
    for column, parts in screening.sources.items():
        flagged += [(column, *span[1:]) for span in flagged if span[0] in parts]
    return flagged


def _with_severity(alarm: Alarm, scores: Floats, step: int) -> Alarm:
    windows = slice(alarm.start // step, -(-alarm.stop // step))
    return replace(alarm, severity=float(scores[windows, list(alarm.columns)].max()))


def _with_derived(alarm: Alarm, sources: dict[int, list[int]]) -> Alarm:
    """Copies and totals are as wrong as what they are computed from."""
    derived = [column for column, parts in sources.items() if {*parts} & {*alarm.columns}]
    return replace(alarm, columns=tuple(dict.fromkeys([*alarm.columns, *derived])))


def _first(column: int, alarm: Alarm) -> tuple[int, ...]:
    """The chosen sensor, with its rivals if the alarm cannot tell them apart."""
    return tuple(dict.fromkeys([column, *alarm.columns])) if alarm.ambiguous else (column,)


def _within_budget(alarm: Alarm, budget: int | None) -> Alarm:
    columns = alarm.columns[:budget]
    return replace(alarm, columns=columns, ambiguous=alarm.ambiguous and len(columns) > 1)
