"""Columns that are computed by adding others up. They repeat any lie, and so vouch for nothing."""

import numpy as np

from fsviz.types import Floats, Ints

SAMPLE = 2000  # rows
USUAL_ERROR, LARGEST_ERROR = 0.003, 0.02  # of a total's deviation: what rounding may leave
LEAST_SHARE = 0.02  # of a part in its total


def computed_totals(readings: Floats, columns: Ints) -> dict[int, list[int]]:
    """Give the parts of each of `columns` that is a weighted sum of others in every row."""
    sample = readings[:: len(readings) // SAMPLE + 1, columns]
    is_usable = (np.abs(sample) < 1e100).mean(axis=0) > 0.8
    sample, columns = sample[:, is_usable], columns[is_usable]
    sample = sample[(np.abs(sample) < 1e100).all(axis=1)]
    if len(columns) < 3 or len(sample) < 4 * len(columns):
        return {}
    means, deviations = sample.mean(axis=0), sample.std(axis=0).clip(1e-100)
    standard = (sample - means) / deviations
    precision = np.linalg.inv(standard.T @ standard / len(sample) + 1e-9 * np.eye(len(columns)))
    totals: dict[int, list[int]] = {}
    for place in np.flatnonzero(np.diag(precision) > USUAL_ERROR**-2).tolist():
        shares = -precision[place] / precision[place, place]
        used = np.flatnonzero(np.abs(shares) > LEAST_SHARE)
        parts = columns[used[shares[used] > 0]].tolist()
        # Only the total itself has a share below 0. A part is the total less the other parts.
        if len(parts) == len(used) - 1 > 1 and not totals.keys() & parts:
            errors = (readings[:, columns[used]] - means[used]) @ (shares / deviations)[used]
            if not (np.abs(errors) > LARGEST_ERROR).any():
                totals[int(columns[place])] = parts
    return totals
