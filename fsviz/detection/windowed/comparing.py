"""Two samples, one test."""

from collections.abc import Sequence

import numpy as np

from fsviz.detection.findings import CompareFindings
from fsviz.detection.windowed.bootstrap import allow_for_gaps, simple_bootstrap, time_bootstrap
from fsviz.detection.windowed.calibration import (
    Calibration,
    chance_of_moves,
    sensor_thresholds,
    tested_sensors,
)
from fsviz.detection.windowed.localization import Suspects, name_suspects, scores_without
from fsviz.detection.windowed.plan import first_baseline, plan
from fsviz.detection.windowed.samples import prepare
from fsviz.models import build_model
from fsviz.settings import Settings
from fsviz.types import Floats, Progress, Sensor, no_progress


def feature_scores(reference: Floats, query: Floats, settings: Settings) -> Floats:
    """Each sensor's expected conditional distance, in standard units. NaN if it has none."""
    samples = prepare(reference, query, settings, whole=True)
    baseline = first_baseline(samples.reference, len(samples.query), settings)
    scores = build_model(settings).compare(baseline, samples.query)
    return samples.with_moves(scores, slice(None))


def compare(
    reference: Floats,
    query: Floats,
    names: Sequence[Sensor],
    settings: Settings,
    progress: Progress = no_progress,
) -> CompareFindings:
    """The paper's two stages: did any sensor shift, and if so, which?"""
    samples = prepare(reference, query, settings, whole=True)
    tested = tested_sensors(samples, names, settings)
    settings, notes = plan(samples, settings, whole=True)
    window = len(samples.query)
    baseline = first_baseline(samples.reference, window, settings)

    def report(done: float) -> None:
        progress(done, "Setting thresholds")

    if settings.bootstrap == "time":
        draws = time_bootstrap(samples.reference, window, settings, report)
    else:
        pool = np.concatenate([baseline, samples.query])
        draws = simple_bootstrap(pool, (len(baseline), window), settings, report)
    calibration = Calibration.fit(allow_for_gaps(draws, samples, window, settings))
    thresholds = sensor_thresholds(calibration, samples, tested, window, settings.alpha)

    def scores_ignoring(ignored: list[int]) -> Floats:
        return scores_without(ignored, settings, samples, baseline, slice(None))

    scores = scores_ignoring([])
    p_values = samples.widen(calibration.p_values(scores[samples.columns]))
    for column, moved in samples.moved.items():
        p_values[column] = chance_of_moves(samples, window, int(moved.sum()))
    scores[~tested] = p_values[~tested] = np.nan

    suspects = Suspects(())
    if (scores > thresholds).any():
        suspects = name_suspects(
            (scores / thresholds)[None],
            settings.budget,
            lambda _, ignored: scores_ignoring(ignored) / thresholds,
        )
    return CompareFindings(
        scores=scores,
        thresholds=thresholds,
        p_values=p_values,
        detected=bool(suspects.columns),
        suspects=suspects.columns,
        ambiguous=suspects.ambiguous,
        settings=settings,
        notes=samples.notes(names) + notes,
    )
