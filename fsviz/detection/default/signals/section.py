"""The rows that are scored together: the reference, if there is one, and then the data."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from fsviz.detection.default.signals.cycle import daily_cycle
from fsviz.detection.default.signals.gaps import filled
from fsviz.detection.default.signals.scaling import Scale
from fsviz.types import Floats, Ints, Mask

BLOCK = 16  # rows that the network scores as one

Suspected = tuple[int, int, int]  # a sensor, a start and a stop, counted from the data's first row


@dataclass(frozen=True, eq=False)
class Section:
    sensors: Ints  # of each channel
    series: Floats  # (channels, rows) in their own units, NaN where missing
    scale: Scale
    observed: Floats  # on one scale, with the gaps filled: what is predicted
    values: Floats  # the same, with the suspected readings filled in too: what predicts
    seen: Mask
    suspected: Mask
    cycle: Floats
    seam: int  # the first row of the data

    @classmethod
    def of(
        cls, sensors: Ints, reference: Floats, data: Floats, without: Iterable[Suspected] = ()
    ) -> "Section":
        """Join the channels' series, as if the readings in `without` were missing."""
        series, seam = np.hstack([reference, data]), reference.shape[1]
        for sensor, start, stop in without:
            series[sensors == sensor, max(seam + start, 0) : max(seam + stop, 0)] = np.nan
        scale, seen = Scale.of(series), ~np.isnan(series)
        values = filled(scale.standard(series), seen, sensors[:, None] != sensors)
        cycle = daily_cycle(values, seam)
        return cls(sensors, series, scale, values, values, seen, np.zeros_like(seen), cycle, seam)

    def suspecting(self, suspected: Mask) -> "Section":
        """Keep those readings out of every fit and prediction, while they are still tested."""
        values = filled(self.observed, self.seen & ~suspected, self.strangers)
        observed = np.where(self.seen, self.observed, values)
        return replace(self, observed=observed, values=values, suspected=suspected)

    @property
    def rows(self) -> int:
        return self.values.shape[1]

    @property
    def strangers(self) -> Mask:
        """Mark the pairs of channels that come from different sensors."""
        return self.sensors[:, None] != self.sensors
