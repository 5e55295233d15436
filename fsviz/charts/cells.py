"""A scan's scores, arranged for the eye: ranked by severity and pooled into cells."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fsviz.charts.axis import Span
from fsviz.detection.results import ScanResult
from fsviz.detection.sentences import doubt
from fsviz.types import Floats, Ints, Sensor

COLUMNS = 280


class Cells(NamedTuple):
    edges: Ints  # (columns + 1,): rows
    windows: Ints  # (sensors, columns): the position in `scores` of each cell's highest score
    scores: Floats  # (sensors, columns): NaN where nothing was tested


def by_severity(result: ScanResult, view: Span | None = None) -> list[Sensor]:
    """The blamed sensors, the surest first; then the others by how near their thresholds."""
    start, stop = view or (0, len(result.data))
    seen = (result.windows["start_row"] < stop) & (start < result.windows["stop_row"])
    peaks = result.scores[seen.to_numpy()].max() / result.thresholds
    worst_first = sorted(
        (each for each in result.incidents if each.start_row < stop and start < each.stop_row),
        key=doubt,
    )
    leads = [incident.sensors[0] for incident in worst_first if incident.sensors]
    blamed = [sensor for incident in worst_first for sensor in incident.sensors]
    return list(
        dict.fromkeys([*leads, *blamed, *peaks.sort_values(ascending=False, kind="stable").index])
    )


def pool(result: ScanResult, sensors: Sequence[Sensor], view: Span) -> Cells:
    """Cut the view into columns. Each cell takes its highest score, so no crossing is lost."""
    edges = np.unique(np.linspace(*view, COLUMNS + 1).round().astype(int))
    stops = result.windows["stop_row"].to_numpy()
    # Windows overlap; each speaks for the rows that it was the first to see.
    starts = np.maximum(result.windows["start_row"].to_numpy(), np.r_[0, stops[:-1]])
    firsts = np.searchsorted(stops, edges[:-1], side="right")
    lasts = np.searchsorted(starts, edges[1:])

    values = result.scores[list(sensors)].to_numpy()
    windows = np.zeros((len(sensors), len(firsts)), dtype=int)
    scores = np.full(windows.shape, np.nan)
    for column in np.flatnonzero(firsts < lasts):
        block = values[firsts[column] : lasts[column]]
        windows[:, column] = firsts[column] + np.where(np.isnan(block), -1, block).argmax(axis=0)
        scores[:, column] = np.fmax.reduce(block)
    return Cells(edges, windows, scores)
