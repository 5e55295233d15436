"""Runs of consecutive rows."""

import numpy as np

from fsviz.types import Floats, Ints, Mask


def true_runs(mask: Mask, shortest: int = 1) -> Ints:
    """Start and stop of each run of True, as an array of shape (runs, 2)."""
    runs = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return runs[runs[:, 1] - runs[:, 0] >= shortest]


def flat_runs(values: Floats, shortest: int = 2) -> Ints:
    """Start and stop of each run of equal readings."""
    return true_runs(values[1:] == values[:-1], shortest - 1) + np.array([0, 1])


def clustered(rows: Ints, pause: int) -> list[Ints]:
    """Split ascending rows wherever two lie more than `pause` apart."""
    return np.split(rows, np.flatnonzero(np.diff(rows) > pause) + 1) if len(rows) else []


def cover(runs: Ints, rows: int) -> Mask:
    """The rows that lie in any of the runs."""
    edges = np.zeros(rows + 1, np.int32)
    np.add.at(edges, runs[:, 0], 1)
    np.add.at(edges, runs[:, 1], -1)
    return np.cumsum(edges[:-1], dtype=np.int32) > 0


def shared_rows(start: int, stop: int, other_start: int, other_stop: int) -> int:
    return max(0, min(stop, other_stop) - max(start, other_start))
