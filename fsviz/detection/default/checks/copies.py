"""The check for a channel that begins to show another one, digit for digit."""

from collections.abc import Iterator

import numpy as np

from fsviz.detection.runs import true_runs
from fsviz.types import Floats

FEWEST_CHANGES, FEWEST_VALUES = 24, 10
STRIDE = 8  # rows between the places at which the channels are compared
HABIT, MARGIN = 4, 8  # a copy is so many times as long as the pair's fourth longest meeting


def copied_spans(series: Floats) -> Iterator[tuple[int, int, int, int]]:
    """Give two channels and the rows in which they are equal, if they differed before."""
    for first, second in _candidates(series):
        rows = np.flatnonzero(~np.isnan(series[first] + series[second]))
        own, other = series[first, rows], series[second, rows]
        changes, equal = np.diff(own, prepend=own[0]) != 0, own == other
        runs, counts = true_runs(equal), np.r_[0, np.cumsum(changes)]
        lengths = np.diff(counts[runs]).ravel()
        # Some honest pairs meet now and then, as air and dew point do in fog.
        usual = np.sort(np.r_[lengths, np.zeros(HABIT)])[-HABIT]
        for start, stop in runs[lengths >= max(FEWEST_CHANGES, MARGIN * usual)].tolist():
            differed = (changes & ~equal)[:start].sum() >= max(FEWEST_CHANGES, counts[start] / 2)
            if differed and len(np.unique(own[start:stop])) >= FEWEST_VALUES:
                yield first, second, int(rows[start]), int(rows[stop - 1]) + 1


def _candidates(series: Floats) -> list[list[int]]:
    """Find the pairs that make the same two moves somewhere, by sorting a mix of the readings."""
    sample = series[:, ::STRIDE]
    first, second, third = sample[:, :-2], sample[:, 1:-1], sample[:, 2:]
    moves = (first != second) & (second != third)
    mixes = np.where(moves, first + np.pi * second + np.e * third, np.nan).T
    mixes = mixes[(np.diff(np.sort(mixes)) == 0).any(axis=1)]
    order = np.argsort(mixes, kind="stable")
    place, rank = np.nonzero(np.diff(np.take_along_axis(mixes, order, axis=1)) == 0)
    pairs = np.column_stack([order[place, rank], order[place, rank + 1]])
    return np.unique(pairs, axis=0).tolist()
