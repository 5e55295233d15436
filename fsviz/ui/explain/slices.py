"""The numbers behind the distribution charts: a sensor and those given, in two samples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fsviz.charts.timeline import trusted_spans
from fsviz.detection.default.notes import AMPLE_ROWS
from fsviz.detection.results import ScanResult
from fsviz.models.base import spread_rows
from fsviz.models.conditionals import conditional_density
from fsviz.settings import Settings
from fsviz.types import Floats, Ints, Mask, Sensor
from fsviz.ui.sight import Focus

_MOST_ROWS = 5_000
_FEWEST_ELSEWHERE = 50
_GRID_POINTS = 250


@dataclass(frozen=True, eq=False)
class Samples:
    """Each is (rows, sensors): the sensor explained, then those given. The first two are whole."""

    usual: Floats
    stretch: Floats
    rows: Ints  # of the data, for each row of `stretch`
    is_reference: bool  # `usual` is the reference; otherwise the rows outside incidents

    @classmethod
    def of(cls, result: ScanResult, focus: Focus, given: tuple[Sensor, ...]) -> "Samples":
        names = [focus.sensor, *given]
        is_short = len(result.reference) < AMPLE_ROWS
        is_reference = not (is_short and result.settings.uses_default_detector)
        usual = _usable(result.reference[names], np.ones(len(result.reference), bool))[1]
        if not is_reference:
            outside = _outside_incidents(result, focus, names)
            usual = np.concatenate([usual, _usable(result.data[names], outside)[1]])
        within = np.zeros(len(result.data), bool)
        within[focus.start_row : focus.stop_row] = True
        rows, stretch = _usable(result.data[names], within)
        return cls(usual, stretch, rows, is_reference)

    @property
    def sides(self) -> tuple[Floats, Floats]:
        return self.usual, self.stretch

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

    def place_of(self, row: int | None) -> int:
        """In `stretch`. For a row outside it: where the first given sensor reads unusually high."""
        if row is None or not self.rows[0] <= row <= self.rows[-1]:
            return self.nearest(float(np.quantile(self.stretch[:, 1], 7 / 8)))
        return int(np.abs(self.rows - row).argmin())

    def nearest(self, value: float) -> int:
        """The place in `stretch` at which the first given sensor reads closest to `value`."""
        return int(np.abs(self.stretch[:, 1] - value).argmin())

    def densities(self, point: Floats, settings: Settings) -> list[Floats]:
        return [conditional_density(side, 0, point, self.grid, settings) for side in self.sides]


def _outside_incidents(result: ScanResult, focus: Focus, names: list[Sensor]) -> Mask:
    """The tested rows in which none of these sensors is blamed; if it can be, not the stretch's."""
    outside = np.ones(len(result.data), bool)
    for start, stop in trusted_spans(result):  # these are in the reference already
        outside[start:stop] = False
    for incident in result.incidents:
        if not set(names).isdisjoint(incident.sensors):
            outside[incident.start_row : incident.stop_row] = False
    elsewhere = outside.copy()
    elsewhere[focus.start_row : focus.stop_row] = False
    return elsewhere if elsewhere.sum() >= _FEWEST_ELSEWHERE else outside


def _usable(frame: pd.DataFrame, among: Mask) -> tuple[Ints, Floats]:
    """Some of those rows in which the first two sensors have a reading, and their values."""
    first, second = (np.isfinite(frame.iloc[:, column].to_numpy(float)) for column in (0, 1))
    rows = spread_rows(np.flatnonzero(among & first & second), _MOST_ROWS)
    values = frame.iloc[rows].to_numpy(float)
    return rows, np.where(np.isfinite(values), values, np.nan)
