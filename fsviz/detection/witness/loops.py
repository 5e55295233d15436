"""Literal loops: stretches whose readings repeat an earlier stretch, digit for digit."""

from collections.abc import Iterator

import numpy as np

from fsviz.detection.runs import true_runs
from fsviz.detection.witness.suspicion import Suspicion
from fsviz.types import Floats, Ints

PHRASE = 8  # changes of value that are looked up together; a power of 2
SHORTEST = 16  # changes of value
MARGIN = 3  # times the longest repeat within the reference


def repeats(sensor: int, reference: Floats, data: Floats) -> Iterator[Suspicion]:
    # Only changes of value count: anything at rest repeats itself.
    readings = np.concatenate([reference, data])
    rows = np.flatnonzero(~np.isnan(readings))
    rows = rows[np.diff(readings[rows], prepend=np.nan) != 0]
    first_of_data = int(np.searchsorted(rows, len(reference)))
    starts, stops, lags = _matches(readings[rows])
    # A schedule or an on/off tag repeats itself honestly, and shows that in the reference.
    honest = int((np.minimum(stops, first_of_data) - starts).max(initial=0))
    if honest and honest >= first_of_data / 2:
        return
    needed = max(SHORTEST, MARGIN * honest)
    starts = np.maximum(starts, first_of_data)
    for first, stop, lag in np.column_stack([starts, stops, lags])[stops - starts > needed]:
        start, raised, last = (rows[[first, first + needed, stop - 1]] - len(reference)).tolist()
        back = int(rows[first + 1] - rows[first + 1 - lag])
        peak = float(stop - first) / needed
        yield Suspicion(sensor, start, raised, last + 1, peak, "replayed", lag=back)


def _matches(values: Floats) -> tuple[Ints, Ints, Ints]:
    """Start and stop of each stretch that occurred before, and how far back it last did."""
    phrases = (values + 0.0).view(np.uint64)  # adding 0 turns -0.0 into 0.0
    for width in 2 ** np.arange(PHRASE.bit_length() - 1):
        mixed = (phrases[:-width] ^ (phrases[:-width] >> 29)) * np.uint64(
            0x9E3779B97F4A7C15 + 2 * int(width)
        )
        phrases = (mixed ^ (mixed >> 32)) + phrases[width:]
    lags = np.zeros(len(phrases), int)
    if not np.diff(np.sort(phrases)).all():
        order = np.argsort(phrases, kind="stable")
        lags[order[1:]] = np.diff(order) * (np.diff(phrases[order]) == 0)
    starts, stops = true_runs((lags[1:] == lags[:-1]) & (lags[1:] > 0)).T
    return starts, stops + PHRASE, lags[starts]
