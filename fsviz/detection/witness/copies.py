"""Columns that are one tag exported twice. A copy is no witness: it repeats any lie."""

import numpy as np

from fsviz.types import Floats


def find_copies(reference: Floats, data: Floats) -> dict[int, int]:
    """Each column that equals an earlier one in both records, and that earlier one."""
    copies: dict[int, int] = {}
    alike: dict[bytes, list[int]] = {}
    for column, readings in enumerate(reference.T):
        if not np.fmax.reduce(readings, initial=-np.inf) > np.fmin.reduce(readings, initial=np.inf):
            continue
        originals = alike.setdefault(readings.tobytes(), [])
        for original in originals:
            if np.array_equal(data[:, column], data[:, original], equal_nan=True):
                copies[column] = original
                break
        else:
            originals.append(column)
    return copies
