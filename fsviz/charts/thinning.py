"""Fewer points for the browser, with every extreme kept."""

import numpy as np

from fsviz.types import Floats, Ints

# About one bucket for each pixel of a wide chart.
BUCKETS = 1200


def thin(values: Floats, buckets: int = BUCKETS) -> Ints:
    """The positions worth drawing: both ends, and each bucket's lowest and highest value.

    So no spike and no crossing of a level is lost. A bucket with no readings keeps one of its
    NaNs, which breaks the line there.
    """
    if len(values) <= 2 * buckets:
        return np.arange(len(values))
    width = -(-len(values) // buckets)
    padded = np.pad(values, (0, -len(values) % width), mode="edge").reshape(-1, width)
    missing = ~np.isfinite(padded)
    starts = np.arange(len(padded)) * width
    lowest = starts + np.where(missing, np.inf, padded).argmin(axis=1)
    highest = starts + np.where(missing, -np.inf, padded).argmax(axis=1)
    return np.unique(np.concatenate([[0, len(values) - 1], lowest, highest]))
