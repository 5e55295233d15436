"""Stretches without readings. They prove nothing, so they are kept apart from the incidents."""

from collections import defaultdict

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from fsviz.detection.results import Dropout
from fsviz.detection.runs import cover, true_runs
from fsviz.types import Ints, Mask, Sensor

SHORTEST = 3  # rows
HABITUAL_GAPS = 20  # a sensor with this many reports less often than the others
WINDOW, THINNER = 60, 0.3  # so many rows are thinned if this share more of them is lost than usual


def find_dropouts(data: pd.DataFrame, first_row: int, reference: pd.DataFrame) -> list[Dropout]:
    """In time order. Sensors that fall silent and return together make one dropout."""
    silent: defaultdict[tuple[int, int], list[Sensor]] = defaultdict(list)
    missing = np.isnan(data.to_numpy(float)[first_row:])
    for column in np.flatnonzero(missing.any(axis=0)).tolist():
        gaps = true_runs(missing[:, column]) + first_row
        earlier = true_runs(reference.iloc[:, column].isna().to_numpy())
        lengths = np.diff(np.vstack([gaps, earlier])).ravel()
        usual = np.quantile(lengths, 0.75) if len(lengths) >= HABITUAL_GAPS else 1
        long = gaps[gaps[:, 1] - gaps[:, 0] >= SHORTEST * usual]
        # A gap that fills much of a window, as a night does, is no thinning.
        unbroken = np.vstack([long, gaps[gaps[:, 1] - gaps[:, 0] > THINNER * WINDOW]]) - first_row
        thinned = _thinned(missing[:, column] & ~cover(unbroken, len(missing))) + first_row
        for start, stop in [*long.tolist(), *thinned.tolist()]:
            silent[start, stop] += data.columns[[column]].tolist()
    return [
        Dropout(
            sensors=sensors,
            start_row=start,
            stop_row=stop,
            start=data.index[start],
            end=data.index[stop - 1],
        )
        for (start, stop), sensors in sorted(silent.items())
    ]


def _thinned(missing: Mask) -> Ints:
    """The spans in which a sensor loses many of its readings, though never many in a row."""
    share = uniform_filter1d(missing.astype(float), WINDOW, mode="reflect")
    usual = np.quantile(share, 0.25)
    # Where losses are a habit, their share varies by chance.
    excess = share - usual - 3 * np.sqrt(usual * (1 - usual) / WINDOW)
    spans = true_runs(excess > THINNER / 2, WINDOW)
    return spans[np.array([excess[start:stop].mean() > THINNER for start, stop in spans], bool)]
