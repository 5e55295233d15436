"""A sensor's ties to its neighbours, one pair at a time: what an analyst can check by eye."""

from dataclasses import dataclass

import numpy as np

from fsviz.detection.witness.movements import CYCLES_REMEMBERED
from fsviz.detection.witness.plant import LAGS, SPANS, Plant
from fsviz.detection.witness.tracks import REACH, Track, lagged
from fsviz.types import Floats

MOST_LINKS = 12
WEAKEST = 0.1
BROKEN = 0.5  # of the correlation in the reference
CERTAIN = 2.5  # standard errors


@dataclass(frozen=True)
class Link:
    """The correlation of two sensors' movements."""

    neighbour: int
    reference: float
    query: float
    broken: bool


def find_links(plant: Plant, data: Floats, sensor: int, rows: slice) -> list[Link]:
    """The strongest first."""
    sensor = plant.copies.get(sensor, sensor)
    if sensor not in plant.watched:
        return []
    best = plant.best_coupling(sensor)
    span = best[0] if best else SPANS[0]
    lags = _closest_neighbours(plant, sensor, span)
    start = max(rows.start - CYCLES_REMEMBERED * max(plant.period, REACH), 0)
    track = plant.track(span, data[start : rows.stop + REACH], [sensor, *lags])
    during, clean = slice(rows.start - start, rows.stop - start), plant.regression(span).reference
    error = np.sqrt(span / max(rows.stop - rows.start, 1))
    links = []
    for neighbour, lag in lags.items():
        usual = _correlation(clean, slice(0, clean.rows), sensor, neighbour, lag)
        now = _correlation(track, during, sensor, neighbour, lag)
        lost = abs(usual) - now * np.sign(usual)
        broken = lost > max((1 - BROKEN) * abs(usual), CERTAIN * error * (1 - usual**2))
        links.append(Link(neighbour, usual, now, bool(broken)))
    return links


def _closest_neighbours(plant: Plant, sensor: int, span: int) -> dict[int, int]:
    """Each with the lag at which it is closest."""
    covariance = plant.regression(span).covariance
    sizes = np.sqrt(np.diag(covariance).clip(1e-9))
    closeness = np.abs(covariance[sensor] / sizes / sizes[sensor]).reshape(len(LAGS[span]), -1)
    closeness[:, sensor] = 0
    strength = closeness.max(axis=0)
    weakest = max(WEAKEST, 4 * np.sqrt(span / len(plant.reference)))
    return {
        neighbour: LAGS[span][closeness[:, neighbour].argmax()]
        for neighbour in np.argsort(-strength)[:MOST_LINKS].tolist()
        if strength[neighbour] > weakest
    }


def _correlation(track: Track, rows: slice, sensor: int, neighbour: int, lag: int) -> float:
    known = ~(lagged(track.doubt[sensor], 0, rows) | lagged(track.doubt[neighbour], lag, rows))
    own, other = lagged(track.values[sensor], 0, rows), lagged(track.values[neighbour], lag, rows)
    own, other = own[known], other[known]  # movements have no mean to take off
    size = float(np.linalg.norm(own) * np.linalg.norm(other))
    return float(own @ other) / size if size else np.nan
