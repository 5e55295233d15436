"""The default comparison of two samples: a scan if their rows are in time order, else a z-test."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fsviz.detection.findings import CompareFindings
from fsviz.detection.witness.levels import Scale
from fsviz.detection.witness.scanning import FEWEST_REFERENCE_ROWS, scan
from fsviz.detection.witness.unordered import SMALLEST_P, compare_unordered
from fsviz.settings import Settings
from fsviz.types import Floats, Progress, Sensor


def compare(
    reference: Floats,
    query: Floats,
    names: Sequence[Sensor],
    settings: Settings,
    progress: Progress,
) -> CompareFindings:
    if len(reference) < FEWEST_REFERENCE_ROWS or not _is_ordered(reference):
        return compare_unordered(reference, query, names, settings)
    found, _ = scan(reference, query, names, settings, progress)
    scores = np.fmax.reduce(found.scores)
    alarms = sorted(found.alarms, key=lambda alarm: -alarm.severity * (alarm.stop - alarm.start))
    suspects = tuple(dict.fromkeys(column for alarm in alarms for column in alarm.columns))
    # The chance that a running sum reaches a height falls exponentially with that height.
    at_threshold = settings.alpha / np.isfinite(found.thresholds).sum()
    return CompareFindings(
        scores=scores,
        thresholds=found.thresholds,
        p_values=at_threshold ** np.minimum(scores, np.log(SMALLEST_P) / np.log(at_threshold)),
        detected=bool(suspects),
        suspects=suspects[: settings.budget],
        ambiguous=len(alarms) == 1 and alarms[0].ambiguous,
        settings=replace(found.settings, step=settings.step),
        notes=["The rows are in time order, so p-values are rough.", *found.notes],
    )


def _is_ordered(reference: Floats) -> bool:
    """Whether any sensor's reading clearly depends on the one before."""
    persistence = 1 - Scale.of(reference).restlessness / 2
    readings = np.maximum((~np.isnan(reference)).sum(axis=0), 1)
    return bool((np.abs(persistence) > np.maximum(0.2, 4.5 / np.sqrt(readings))).any())
