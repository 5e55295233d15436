"""Fill what is missing from the other channels, so that a silent witness accuses nobody."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from fsviz.detection.default.predictions.regression import Regression
from fsviz.types import Floats, Mask

PASSES = 4


def filled(values: Floats, seen: Mask, strangers: Mask) -> Floats:
    """Each gap follows the channel's witnesses, and meets its own readings at both ends."""
    gappy = np.flatnonzero(~seen.all(axis=1))
    if not len(gappy):
        return values
    values = values.copy()
    for channel in gappy:
        values[channel] = bridged(values[channel], seen[channel])
    # Fitted to changes, which drift leaves alone, and where a bridged gap says nothing.
    changes = np.diff(values[:, ::4]) * (seen[:, ::4][:, 1:] & seen[:, ::4][:, :-1])
    regression = Regression.of([np.pad(changes, [(0, 0), (0, 1)])], ridge=0.02, memory=1)
    weights = regression.weights(regression.choose(strangers & ~silent_together(~seen)))
    near = {channel: np.flatnonzero(maximum_filter1d(~seen[channel], 3)) for channel in gappy}
    for _ in range(PASSES):
        for channel, rows in near.items():  # each gap, and the readings at its ends
            witnesses, known = np.flatnonzero(weights[channel]), seen[channel, rows]
            predicted = weights[channel, witnesses] @ values[np.ix_(witnesses, rows)]
            guesses = predicted + bridged(values[channel, rows] - predicted, known)
            values[channel, rows[~known]] = guesses[~known]
    return values


def silent_together(missing: Mask) -> Mask:
    """(channels, channels): whether a column is missing in most of the rows that a row is."""
    rows = missing[:, missing.any(axis=0) & ~missing.all(axis=0)].astype(np.float32)
    both = rows @ rows.T
    return both > np.diag(both)[:, None] / 2


def bridged(values: Floats, known: Mask) -> Floats:
    """With straight lines between the `known` values; 0 if there are none."""
    rows, gaps, values = np.flatnonzero(known), np.flatnonzero(~known), values.copy()
    values[gaps] = np.interp(gaps, rows, values[rows]) if len(rows) else 0
    return values
