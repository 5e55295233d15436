"""`scan`, `compare` and `feature_scores`: take any table, pick the detector, label the answer."""

from typing import Any

import numpy as np
import pandas as pd

from fsviz.detection import windowed
from fsviz.detection.default import comparing, scanning
from fsviz.detection.dropouts import find_dropouts
from fsviz.detection.incidents import describe_alarms, learn_plant
from fsviz.detection.pace import elapsed
from fsviz.detection.protection import protection_table
from fsviz.detection.resolution import round_alike
from fsviz.detection.results import ScanResult, Verdict
from fsviz.detection.split import split
from fsviz.detection.tables import MOST_SENSORS, Table, load
from fsviz.errors import InputError
from fsviz.settings import Settings
from fsviz.types import Floats, Progress, no_progress


def scan(
    data: Table, *, reference: Table | None = None, progress: Progress | None = None, **options: Any
) -> ScanResult:
    """Find when, and which sensors of `data` stopped agreeing with the others.

    With no `reference` and no `reference_rows`, the default detector tests every row.
    """
    frame, trusted, settings, notes = load(data, reference, Settings.from_options(**options))
    rows = split(frame, trusted, settings)
    names, report = frame.columns, progress or no_progress
    clean, query, rounding = round_alike(rows.reference.to_numpy(float), rows.query, names)
    if settings.uses_default_detector:
        origins, pace = rows.origins - rows.first_row, elapsed(rows.reference, rows.tested)
        found = scanning.scan(clean, query, names.tolist(), rows.settings, report, origins, pace)
    else:
        found = windowed.scan(clean, query, names.tolist(), rows.settings, report)
    plant = learn_plant(found, rows)
    windows = pd.DataFrame(found.windows + rows.first_row, columns=["start_row", "stop_row"])
    windows.index = frame.index[windows["stop_row"] - 1]
    return ScanResult(
        scores=pd.DataFrame(found.scores, windows.index, names),
        thresholds=pd.Series(found.thresholds, names),
        windows=windows,
        incidents=describe_alarms(found.alarms, rows, plant),
        dropouts=find_dropouts(frame, rows.first_row, rows.reference),
        protection=protection_table(found, clean, names),
        notes=notes + rows.notes + rounding + found.notes,
        settings=found.settings,
        data=frame,
        reference=rows.reference,
        _plant=plant,
        _flagged=[(*span, flag) for *at, flag in found.flagged for span in rows.placed(*at)],
    )


def compare(
    reference: Table, query: Table, *, progress: Progress | None = None, **options: Any
) -> Verdict:
    """Test whether any sensor relates to the others differently in `query`, and name it."""
    clean, tested, names, settings, notes = _samples(reference, query, options)
    clean, tested, rounding = round_alike(clean, tested, names)
    detector = comparing if settings.uses_default_detector else windowed
    found = detector.compare(clean, tested, names.tolist(), settings, progress or no_progress)
    return Verdict(
        detected=found.detected,
        suspects=names[list(found.suspects)].tolist(),
        ambiguous=found.ambiguous,
        scores=pd.Series(found.scores, names),
        thresholds=pd.Series(found.thresholds, names),
        p_values=pd.Series(found.p_values, names),
        notes=notes + rounding + found.notes,
        settings=found.settings,
    )


def feature_scores(reference: Table, query: Table, **options: Any) -> pd.Series:
    """The paper's statistic for each sensor, with no test: NaN for a sensor that has none."""
    if _are_plain_twins(reference, query) and "exclude" not in options:
        # Checking the tables one by one would cost more than the Gaussian statistic itself.
        arrays = np.asarray(reference), np.asarray(query)
        scores = windowed.feature_scores(*arrays, Settings.from_options(**options))
        return pd.Series(scores, getattr(query, "columns", None), copy=False)
    clean, tested, names, settings, _ = _samples(reference, query, options)
    return pd.Series(windowed.feature_scores(clean, tested, settings), names)


def _samples(
    reference: Table, query: Table, options: dict[str, Any]
) -> tuple[Floats, Floats, pd.Index, Settings, list[str]]:
    frame, trusted, settings, notes = load(query, reference, Settings.from_options(**options))
    if trusted is None:
        raise InputError("There is no reference to compare with. Give two tables.")
    return trusted.to_numpy(float), frame.to_numpy(float), frame.columns, settings, notes


def _are_plain_twins(first: Table, second: Table) -> bool:
    """Whether both hold only floats, in the same columns, with no clocks to compare."""
    if isinstance(first, pd.DataFrame) and isinstance(second, pd.DataFrame):
        timed = isinstance(first.index, pd.DatetimeIndex)
        if timed or not first.columns.equals(second.columns) or first.columns.has_duplicates:
            return False
        first, second = first.to_numpy(), second.to_numpy()
    return (
        type(first) is np.ndarray
        and type(second) is np.ndarray
        and first.dtype == second.dtype == np.float64
        and first.ndim == second.ndim == 2
        and 2 <= first.shape[1] == second.shape[1] <= MOST_SENSORS
    )
