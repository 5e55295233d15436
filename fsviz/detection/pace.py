"""How much time each row covers, which is what a counter's step has to be set against."""

import numpy as np
import pandas as pd

from fsviz.types import Floats


def elapsed(*tables: pd.DataFrame) -> Floats:
    """Give the time since the row before, in usual steps, for the tables one after the other.

    It is NaN in each table's first row, and where the clock stands still or goes back.
    """
    return np.concatenate([_elapsed(table.index) for table in tables])


def _elapsed(index: pd.Index) -> Floats:
    steps = np.ones(len(index))
    if isinstance(index, pd.DatetimeIndex) and len(index) > 1:
        seconds = (index[1:] - index[:-1]).total_seconds().to_numpy()
        if (forward := seconds > 0).mean() > 0.9:
            steps[1:] = np.where(forward, seconds / np.median(seconds[forward]), np.nan)
    steps[:1] = np.nan
    return steps
