"""Stretches without readings. They prove nothing, so they are kept apart from the incidents."""

from collections import defaultdict

import numpy as np
import pandas as pd

from fsviz.detection.results import Dropout
from fsviz.detection.runs import true_runs
from fsviz.types import Sensor

SHORTEST = 3  # rows
HABITUAL_GAPS = 20  # a sensor with this many reports less often than the others


def find_dropouts(data: pd.DataFrame, first_row: int) -> list[Dropout]:
    """In time order. Sensors that fall silent and return together make one dropout."""
    silent: defaultdict[tuple[int, int], list[Sensor]] = defaultdict(list)
    missing = np.isnan(data.to_numpy(float)[first_row:])
    for column in np.flatnonzero(missing.any(axis=0)).tolist():
        gaps = true_runs(missing[:, column]) + first_row
        lengths = gaps[:, 1] - gaps[:, 0]
        usual = np.quantile(lengths, 0.75) if len(gaps) >= HABITUAL_GAPS else 1
        for start, stop in gaps[lengths >= SHORTEST * usual].tolist():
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
