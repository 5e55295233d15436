"""The rows that are judged together: the reference, if there is one, and then the data."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.signals.cycle import daily_cycle
from fsviz.detection.default.signals.gaps import filled
from fsviz.detection.default.signals.scaling import Scale
from fsviz.types import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Section:
    sensors: Ints  # of each channel
    series: Floats  # (channels, rows) in their own units, NaN where missing
    scale: Scale
    values: Floats  # on one scale, with the gaps filled
    seen: Mask
    cycle: Floats
    seam: int  # the first row of the data

    @classmethod
    def of(cls, sensors: Ints, reference: Floats, data: Floats) -> "Section":
        """From the channels' series."""
        series, seam = np.hstack([reference, data]), reference.shape[1]
        scale, seen = Scale.of(series), ~np.isnan(series)
        values = filled(scale.standard(series), seen, sensors[:, None] != sensors)
        return cls(sensors, series, scale, values, seen, daily_cycle(values, seam), seam)

    def without(self, spans: Iterable[tuple[int, int, int]]) -> "Section":
        """As if each (sensor, start, stop) were missing. Rows count from the data's first."""
        series = self.series.copy()
        for sensor, start, stop in spans:
            rows = slice(max(self.seam + start, 0), max(self.seam + stop, 0))
            series[self.sensors == sensor, rows] = np.nan
        return self.of(self.sensors, *np.hsplit(series, [self.seam]))

    @property
    def rows(self) -> int:
        return self.values.shape[1]

    @property
    def strangers(self) -> Mask:
        """(channels, channels): the pairs that come from different sensors."""
        return self.sensors[:, None] != self.sensors
