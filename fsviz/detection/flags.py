"""A flag for every reading, in the codes of QARTOD."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from fsviz.types import Mask

GOOD, NOT_TESTED, SUSPECT, BAD, MISSING = 1, 2, 3, 4, 9

FlaggedSpan = tuple[int, int, int, int]  # a column, a start, a stop and a flag


def flag_table(
    data: pd.DataFrame,
    tested_rows: Mask,
    tested_columns: Mask,
    spans: Iterable[FlaggedSpan],
    normal: Iterable[tuple[int, int]],
) -> pd.DataFrame:
    """A reading gets the gravest flag of its `spans`, unless its row is marked as `normal`."""
    flags = np.where(np.outer(tested_rows, tested_columns), np.int8(GOOD), np.int8(NOT_TESTED))
    for column, start, stop, flag in sorted(spans, key=lambda span: span[-1]):
        flags[max(start, 0) : max(stop, 0), column] = flag
    for start, stop in normal:
        flags[start:stop] = NOT_TESTED
    flags[~np.isfinite(data.to_numpy(float))] = MISSING
    return pd.DataFrame(flags, data.index, data.columns, copy=False)
