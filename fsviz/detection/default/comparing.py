"""The default comparison of two samples: a scan if their rows are in time order, else a z-test."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fsviz.detection.default.findings.finding import ODDS_PER_E
from fsviz.detection.default.samples.unordered import SMALLEST_P, compare_unordered
from fsviz.detection.default.scanning import FEWEST_TO_LEARN_FROM, scan
from fsviz.detection.default.signals.channels import LARGEST
from fsviz.detection.default.signals.scaling import Scale
from fsviz.detection.findings import CompareFindings
from fsviz.settings import Settings
from fsviz.types import Floats, Progress, Sensor


def compare(
    reference: Floats,
    query: Floats,
    names: Sequence[Sensor],
    settings: Settings,
    progress: Progress,
) -> CompareFindings:
    if len(reference) < FEWEST_TO_LEARN_FROM or not _is_ordered(reference):
        return compare_unordered(reference, query, names, settings)
    found = scan(reference, query, names, settings, progress)
    scores = np.fmax.reduce(found.scores)
    alarms = sorted(found.alarms, key=lambda alarm: -alarm.severity * (alarm.stop - alarm.start))
    suspects = tuple(dict.fromkeys(column for alarm in alarms for column in alarm.columns))
    # False findings grow rarer about as the network's odds rise.
    at_threshold = settings.alpha / np.isfinite(found.thresholds).sum()
    return CompareFindings(
        scores=scores,
        thresholds=found.thresholds,
        p_values=(at_threshold / scores.clip(1e-9) ** ODDS_PER_E).clip(SMALLEST_P, 1),
        detected=bool(suspects),
        suspects=suspects[: settings.budget],
        ambiguous=len(alarms) == 1 and alarms[0].ambiguous,
        settings=replace(found.settings, step=settings.step),
        notes=["The rows are in time order, so p-values are rough.", *found.notes],
    )


def _is_ordered(reference: Floats) -> bool:
    """Whether any sensor's reading clearly depends on the one before."""
    series = reference.T.clip(-LARGEST, LARGEST)
    values, readings = Scale.of(series).standard(series), (~np.isnan(series)).sum(axis=1).clip(1)
    values = np.nan_to_num(values - (np.nansum(values, axis=1) / readings)[:, None])
    persistence = (values[:, 1:] * values[:, :-1]).sum(axis=1) / (
        np.square(values).sum(axis=1) + 1e-9
    )
    return bool((np.abs(persistence) > np.maximum(0.2, 4.5 / np.sqrt(readings))).any())
