"""The default scan, from two arrays to scores and alarms."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fsviz.detection.default import notes
from fsviz.detection.default.exact.loops import loops, overlap_lag
from fsviz.detection.default.exact.wakings import constants, wakings
from fsviz.detection.default.explaining.protection import protection
from fsviz.detection.default.findings import merging
from fsviz.detection.default.findings.finding import Finding
from fsviz.detection.default.findings.judging import Judging
from fsviz.detection.default.judge.network import current_judge, threshold
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.sections import Sections
from fsviz.detection.findings import Alarm, Protection, ScanFindings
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
    proofs, shares_rows = _proofs(readings, len(reference), channels, origins)
    del readings

    sections = Sections(channels, reference, query)
    judging = Judging(
        current_judge(), threshold(settings.alpha, len(query) * len(channels)), settings.window
    )
    findings, scores, guards = _judged(sections, judging, proofs, progress)
    findings, states = notes.without_change_of_state(merging.joined(proofs + findings), sections)
    alarms = [
        _with_copies(a, channels) for a in merging.alarms([f for f in findings if f.start >= 0])
    ]
    scores = np.maximum.reduceat(_agreeing(scores, channels, alarms, findings), starts, axis=1).T

    said = [
        *notes.on_sensors(channels, names, tested),
        *notes.on_reference(findings, names, len(reference), shares_rows),
        *states,
        *notes.on_false_alarms(settings, len(reference), len(query)),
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
        protection=guards,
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


def _proofs(
    readings: Floats, seam: int, channels: Channels, origins: Ints | None
) -> tuple[list[Finding], bool]:
    """The exact evidence; and whether the reference and the data share some rows."""
    sensors = np.unique(channels.sensors).tolist()
    found = loops(readings, sensors, seam)
    if origins is not None:  # where the trusted rows came later, they are the copy
        sources = [(loop, loop.start - loop.lag + seam) for loop in found]
        found = [
            one for one, row in sources if not (0 <= row < seam and origins[row] > one.start >= 0)
        ]
    lag = overlap_lag(found, len(sensors), seam, len(readings) - seam) if seam else 0
    woken = [one for one in wakings(readings[:seam], readings[seam:]) if one.sensor in sensors]
    return [loop for loop in found if loop.lag != lag] + woken, bool(lag)


def _judged(
    sections: Sections, judging: Judging, proofs: list[Finding], progress: Progress
) -> tuple[list[Finding], Floats, dict[int, Protection]]:
    """The judge's findings, the scores by sensor and row, and each sensor's protection."""
    proven, spans = [proof.span for proof in proofs], sections.spans
    findings: list[Finding] = []
    guards: dict[int, Protection] = {}
    scores = np.zeros(sections.data.shape[::-1], np.float32)
    for number, rows in enumerate(spans):

        def report(done: float, activity: str, number: int = number) -> None:
            progress(0.05 + 0.9 * (number + done) / len(spans), activity)

        judged = judging(sections.section(rows, without=proven), report)
        findings += [one.placed(rows.start) for one in judged.findings if one.start >= 0]
        for sensor, own in zip(sections.channels.sensors, judged.scores, strict=True):
            np.maximum(scores[sensor, rows], own, out=scores[sensor, rows])
        if not number:
            findings += [one for one in judged.findings if one.start < 0]
            guards = protection(judged.evidence, sections.channels)
        del judged  # its evidence is most of the memory
    if len(spans) > 1 and not judging.longest:
        overview, rows_each = sections.overview()
        long = [one.placed(0, rows_each) for one in judging(overview).findings if one.start >= 0]
        findings += [one for one in long if one.rows > spans[0].stop / 4]
    return findings, scores, guards


def _agreeing(
    scores: Floats, channels: Channels, alarms: list[Alarm], findings: list[Finding]
) -> Floats:
    """Above 1 just where an incident names the sensor. What a liar explains stays below."""
    np.minimum(scores, CLEARED, out=scores)
    for alarm in alarms:
        for column in alarm.columns:
            own = [
                f for f in findings if f.sensor == column and alarm.start <= f.start < alarm.stop
            ]
            for start, stop, score in [(f.start, f.stop, f.score) for f in own] or [
                (alarm.start, alarm.stop, alarm.severity)
            ]:
                scores[column, start:stop] = np.maximum(scores[column, start:stop], score)
    scores[list(channels.copies)] = scores[list(channels.copies.values())]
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
