"""The numbers behind the distribution charts: a sensor and those given, in two samples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fsviz.detection.results import ScanResult
from fsviz.models.base import spread_rows
from fsviz.models.conditionals import conditional_density
from fsviz.settings import Settings
from fsviz.types import Floats, Sensor
from fsviz.ui.workspace import Focus

_MOST_ROWS = 5_000
_GRID_POINTS = 500


@dataclass(frozen=True, eq=False)
class Samples:
    """Each is (rows, sensors): the sensor explained, then those given. The first two are whole."""

    reference: Floats
    stretch: Floats

    @classmethod
    def of(cls, result: ScanResult, focus: Focus, given: tuple[Sensor, ...]) -> "Samples":
        def usable(rows: pd.DataFrame) -> Floats:
            values = rows[[focus.sensor, *given]].to_numpy()
            whole = np.flatnonzero(np.isfinite(values[:, :2]).all(axis=1))
            values = values[spread_rows(whole[:, None], _MOST_ROWS)[:, 0]]
            return np.where(np.isfinite(values), values, np.nan)

        stretch = result.data.iloc[focus.start_row : focus.stop_row]
        return cls(usable(result.reference), usable(stretch))

    @property
    def sides(self) -> tuple[Floats, Floats]:
        return self.reference, self.stretch

    @cached_property
    def grid(self) -> Floats:
        """Covers the sensor's readings, less the odd spike that would squeeze the rest."""
        ends = [np.quantile(side[:, 0], [0.002, 0.998]) for side in self.sides]
        low, high = np.min(ends), np.max(ends)
        margin = 0.12 * (high - low or abs(high) or 1)
        return np.linspace(low - margin, high + margin, _GRID_POINTS)

    @cached_property
    def marginals(self) -> list[Floats]:
        return self.densities(self.stretch[0], Settings(model="marginal"))

    def point_near(self, value: float) -> Floats:
        """The row of the stretch in which the first given sensor reads closest to `value`.

        A real row, because sensors that move together cannot be set one at a time.
        """
        return self.stretch[np.abs(self.stretch[:, 1] - value).argmin()]

    def densities(self, point: Floats, settings: Settings) -> list[Floats]:
        return [conditional_density(side, 0, point, self.grid, settings) for side in self.sides]

    def likely_range(self, density: Floats) -> tuple[float, float] | None:
        """Where nine in ten readings fall, unless the density lies off the grid."""
        mass = np.cumsum(density) * (self.grid[1] - self.grid[0])
        if not mass[-1] > 0.5:
            return None
        low, high = np.interp([0.05, 0.95], mass / mass[-1], self.grid)
        return float(low), float(high)
