"""One sensor's conditional distribution in its own units, for drawing.

`sample` is (rows, sensors) and `point` is (sensors,); either may hold NaN. A sensor that is missing
from the point, constant or mostly missing is not conditioned on.
"""

from typing import NamedTuple

import numpy as np

from fsviz.errors import InputError
from fsviz.models import build_model
from fsviz.models.base import spread_rows
from fsviz.models.knn import neighbor_rows
from fsviz.models.scaling import Scaling
from fsviz.settings import Settings
from fsviz.types import Floats, Ints

_MOST_ROWS = 10_000  # more would not change the picture


class _Standardized(NamedTuple):
    rows: Ints  # positions in the original sample
    sample: Floats
    column: int
    point: Floats
    centre: float  # of the drawn sensor, as is the next
    spread: float


def conditional_density(
    sample: Floats, column: int, point: Floats, grid: Floats, settings: Settings
) -> Floats:
    """The density of `column` along a rising `grid`, under the model that `settings` names."""
    view = _standardize(sample, column, point, stuck_spread=float(np.ptp(grid)))
    line = (grid - view.centre) / view.spread
    thinned = spread_rows(view.sample, _MOST_ROWS)
    return build_model(settings).conditional(thinned, view.column, view.point, line) / view.spread


def nearest_rows(sample: Floats, column: int, point: Floats, neighbors: int) -> Ints:
    """The rows in which the sensors other than `column` read most like `point`, in order."""
    view = _standardize(sample, column, point)
    return np.sort(
        view.rows[neighbor_rows(view.sample, view.point[None], neighbors)[0, view.column]]
    )


def shared_area(first: Floats, second: Floats, grid: Floats) -> float:
    """From 0 for two densities that lie apart to 1 for two that are the same."""
    return min(float(np.trapezoid(np.minimum(first, second), grid)), 1.0)


def _standardize(
    sample: Floats, column: int, point: Floats, stuck_spread: float = 1.0
) -> _Standardized:
    rows = np.flatnonzero(~np.isnan(sample[:, column]))
    if len(rows) < 2:
        raise InputError("This sensor has under two readings here. Pick another window or sensor.")
    sample = sample[rows]
    centre, spread = Scaling.fit(sample)
    kept = (spread > 0) & ~np.isnan(point) & (np.isnan(sample).mean(axis=0) < 0.5)
    kept[column] = True
    spread[column] = spread[column] or stuck_spread
    complete = ~np.isnan(sample[:, kept]).any(axis=1)
    if complete.sum() >= max(2, len(rows) / 4):
        rows, sample = rows[complete], sample[complete]
    scaling = Scaling(centre[kept], spread[kept])
    # Where few rows are complete, a gap in another sensor counts as that sensor's mean.
    sample, point = (np.nan_to_num(scaling.apply(values[..., kept])) for values in (sample, point))
    position = int(kept[:column].sum())
    return _Standardized(rows, sample, position, point, centre[column], spread[column])
