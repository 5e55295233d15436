"""The paper's test, repeated on a window that slides along the record."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fsviz.detection.findings import Alarm, ScanFindings
from fsviz.detection.runs import true_runs
from fsviz.detection.windowed.alarms import find_alarms
from fsviz.detection.windowed.bootstrap import allow_for_gaps, window_bootstrap
from fsviz.detection.windowed.calibration import Calibration, sensor_thresholds, tested_sensors
from fsviz.detection.windowed.plan import plan, window_starts
from fsviz.detection.windowed.samples import Samples, prepare
from fsviz.detection.windowed.windows import Windows
from fsviz.errors import InputError
from fsviz.settings import Settings
from fsviz.types import Floats, Ints, Progress, Sensor, no_progress


def scan(
    reference: Floats,
    query: Floats,
    names: Sequence[Sensor],
    settings: Settings,
    progress: Progress = no_progress,
) -> ScanFindings:
    return scan_samples(prepare(reference, query, settings, whole=False), names, settings, progress)


def scan_samples(
    samples: Samples, names: Sequence[Sensor], settings: Settings, progress: Progress
) -> ScanFindings:
    tested = tested_sensors(samples, names, settings)
    settings, notes = plan(samples, settings, whole=False)
    assert settings.window and settings.step
    length = settings.window
    starts = window_starts(len(samples.query), length, settings.step)
    windows = Windows(samples, settings, starts, length)

    scores = windows.scores(lambda done: progress(done / 2, "Scoring windows"))
    scores[:, ~tested] = np.nan
    notes += _coverage_notes(scores[:, tested], settings)

    def report(done: float) -> None:
        progress((1 + done) / 2, "Setting thresholds")

    draws = window_bootstrap(samples.reference, len(windows.baseline(0)), settings, report)
    calibration = Calibration.fit(allow_for_gaps(draws, samples, length, settings))
    thresholds = sensor_thresholds(calibration, samples, tested, length, settings.alpha)
    return ScanFindings(
        windows=np.column_stack([windows.starts, windows.starts + length]),
        scores=scores,
        thresholds=thresholds,
        alarms=list(find_alarms(windows, scores, thresholds)),
        settings=settings,
        notes=samples.notes(names) + notes,
    )


def rescan(
    earlier: ScanFindings, samples: Samples, changed: Ints, progress: Progress
) -> list[Alarm]:
    """The alarms near the `changed` spans, where `samples` differ from those scanned `earlier`.

    Thresholds come from the reference, so only the windows that read a changed row cost any work.
    """
    settings, (starts, stops) = earlier.settings, earlier.windows.T
    assert settings.window
    windows = Windows(samples, settings, starts, settings.window)
    first_read = starts - settings.differences - windows.length * windows.has_moving_baseline
    touched = ((first_read[:, None] < changed[:, 1]) & (changed[:, 0] < stops[:, None])).any(axis=1)
    scores = earlier.scores.copy()
    for first, last in true_runs(touched):
        part = replace(windows, starts=starts[first:last])
        scores[first:last] = part.scores(lambda done: progress(done, "Scoring windows"))
    return list(find_alarms(windows, scores, earlier.thresholds, near=touched))


def _coverage_notes(scores: Floats, settings: Settings) -> list[str]:
    untested = np.isnan(scores)
    if untested.all():
        raise InputError(
            f"No window of {settings.window:,} rows has readings in half of them. "
            "Choose a shorter window, or data with fewer gaps."
        )
    notes = [
        f"With this method alpha holds for each window: about {100 * settings.alpha:g}% of clean "
        "windows cross a threshold, so a long record has some false incidents."
    ]
    if untested.any():
        notes.append(
            f"In {untested.any(axis=1).sum():,} of {len(scores):,} windows, some sensors had too "
            "few readings and were not tested."
        )
    return notes
