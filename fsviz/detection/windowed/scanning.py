"""The paper's test, repeated on a window that slides along the record."""

from collections.abc import Sequence

import numpy as np

from fsviz.detection.findings import ScanFindings
from fsviz.detection.windowed.alarms import find_alarms
from fsviz.detection.windowed.bootstrap import allow_for_gaps, simple_bootstrap, time_bootstrap
from fsviz.detection.windowed.calibration import Calibration, sensor_thresholds, tested_sensors
from fsviz.detection.windowed.plan import plan, window_starts
from fsviz.detection.windowed.samples import prepare
from fsviz.detection.windowed.windows import Windows
from fsviz.errors import InputError
from fsviz.settings import Settings
from fsviz.types import Floats, Progress, Sensor, no_progress


def scan(
    reference: Floats,
    query: Floats,
    names: Sequence[Sensor],
    settings: Settings,
    progress: Progress = no_progress,
) -> ScanFindings:
    samples = prepare(reference, query, settings, whole=False)
    tested = tested_sensors(samples, names, settings)
    settings, notes = plan(samples, settings, whole=False)
    assert settings.window and settings.step
    length = settings.window
    windows = Windows(samples, settings, window_starts(len(query), length, settings.step), length)

    scores = windows.scores(lambda done: progress(done / 2, "Scoring windows"))
    scores[:, ~tested] = np.nan
    notes += _coverage_notes(scores[:, tested], settings)

    def report(done: float) -> None:
        progress((1 + done) / 2, "Setting thresholds")

    if settings.bootstrap == "time":
        draws = time_bootstrap(samples.reference, length, settings, report)
    else:
        sizes = len(windows.baseline(0)), length
        draws = simple_bootstrap(samples.reference, sizes, settings, report)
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
