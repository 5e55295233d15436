"""Sensors that freeze, and constant ones that start to move. Neither needs a witness."""

from collections.abc import Iterator

import numpy as np

from fsviz.detection.runs import flat_runs, true_runs
from fsviz.detection.witness.levels import FEWEST_READINGS
from fsviz.detection.witness.suspicion import Suspicion
from fsviz.types import Floats

SHORTEST_FREEZE = 8  # rows
FREEZE_MARGIN = 3  # times the longest in the reference
RESTING_SHARE = 0.05  # a value read this often, like the 0 of an idle pump, is a resting value


def usual_hold(reference: Floats, sensors: list[int]) -> int:
    """How long the logger holds a value when a sensor is silent, as two lively sensors show."""
    longest = [0, 0]
    for sensor in sensors:
        readings = reference[:, sensor]
        runs = flat_runs(readings)
        lengths, held = runs[:, 1] - runs[:, 0], readings[runs[:, 0]]
        if lengths.sum() < len(readings) / 4:
            at_rest = (held == 0) | (held == np.nanmin(readings)) | (held == np.nanmax(readings))
            longest.append(int(lengths[~at_rest].max(initial=0)))
    return sorted(longest)[-2]


def freezes(sensor: int, reference: Floats, data: Floats, hold: int) -> Iterator[Suspicion]:
    rows = np.flatnonzero(~np.isnan(data))
    readings, trusted = data[rows], reference[~np.isnan(reference)]
    runs = flat_runs(readings, SHORTEST_FREEZE + 1)
    if not len(runs):
        return
    values, counts = np.unique(trusted, return_counts=True)
    usual = int(np.diff(flat_runs(trusted)).max(initial=hold))
    longest = max(FREEZE_MARGIN * usual, SHORTEST_FREEZE)
    resting = values[counts >= RESTING_SHARE * len(trusted)]
    for first, stop in runs[runs[:, 1] - runs[:, 0] > longest].tolist():
        allowed = longest * (FREEZE_MARGIN if readings[first] in resting else 1)
        if stop - first > allowed:
            start, raised, last = rows[[first, first + allowed, stop - 1]].tolist()
            yield Suspicion(sensor, start, raised, last + 1, (stop - first) / allowed, "stuck")


def find_constants(reference: Floats) -> dict[int, float]:
    """The sensors that never move, and what they read."""
    low = np.fmin.reduce(reference, initial=np.inf)
    high = np.fmax.reduce(reference, initial=-np.inf)
    constant = (low == high) & ((~np.isnan(reference)).sum(axis=0) >= FEWEST_READINGS)
    return {sensor: float(low[sensor]) for sensor in np.flatnonzero(constant).tolist()}


def wakings(sensor: int, constant: float, data: Floats) -> Iterator[Suspicion]:
    moved = ~np.isclose(data, constant, rtol=1e-12, atol=0) & ~np.isnan(data)
    for start, stop in true_runs(moved).tolist():
        yield Suspicion(sensor, start, start, stop, 2.0, "woke")
