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
    whole = len(values) // width * width
    blocks = values[:whole].reshape(-1, width)
    last = np.pad(values[whole:], (0, -len(values) % width), mode="edge").reshape(-1, width)
    starts = np.arange(0, len(values), width)
    extremes = starts + np.hstack([_extremes(blocks), _extremes(last)])
    return np.unique(np.r_[0, len(values) - 1, extremes.ravel()])


def _extremes(blocks: Floats) -> Ints:
    """(2, blocks): where each is lowest and highest. Only those with gaps are copied."""
    places = np.array([blocks.argmin(axis=1), blocks.argmax(axis=1)])
    has_gaps = ~np.isfinite(blocks[np.arange(len(blocks)), places]).all(axis=0)
    gappy = blocks[has_gaps]
    missing = ~np.isfinite(gappy)
    places[0, has_gaps] = np.where(missing, np.inf, gappy).argmin(axis=1)
    places[1, has_gaps] = np.where(missing, -np.inf, gappy).argmax(axis=1)
    return places
