"""The rows that are judged together: the reference, if there is one, and then the data."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.signals.cycle import daily_cycle
from fsviz.detection.default.signals.gaps import filled
from fsviz.detection.default.signals.scaling import Scale
from fsviz.types import Floats, Ints, Mask

Suspected = tuple[int, int, int]  # a sensor, a start and a stop, counted from the data's first row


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
    def of(
        cls, sensors: Ints, reference: Floats, data: Floats, without: Iterable[Suspected] = ()
    ) -> "Section":
        """From the channels' series, as if the suspected readings were missing."""
        series, seam = np.hstack([reference, data]), reference.shape[1]
        for sensor, start, stop in without:
            series[sensors == sensor, max(seam + start, 0) : max(seam + stop, 0)] = np.nan
        scale, seen = Scale.of(series), ~np.isnan(series)
        values = filled(scale.standard(series), seen, sensors[:, None] != sensors)
        return cls(sensors, series, scale, values, seen, daily_cycle(values, seam), seam)

    def without(self, suspected: Iterable[Suspected]) -> "Section":
        reference, data = np.hsplit(self.series, [self.seam])
        return self.of(self.sensors, reference, data, suspected)

    @property
    def rows(self) -> int:
        return self.values.shape[1]

    @property
    def strangers(self) -> Mask:
        """(channels, channels): the pairs that come from different sensors."""
        return self.sensors[:, None] != self.sensors
