"""Standard units, in which every model works."""

from typing import NamedTuple

import numpy as np

from fsviz.types import Floats

# In deviations. A reading further out is no more telling, and its square would swamp every sum.
_FARTHEST = 1e4


class Scaling(NamedTuple):
    centre: Floats
    spread: Floats  # exactly 0 for a constant sensor, NaN for one with no readings

    @classmethod
    @np.errstate(all="ignore")
    def fit(cls, rows: Floats) -> "Scaling":
        offsets = rows - rows[0]  # exact for a constant, and keeps the digits of 1e9 + noise
        mean = np.ones(len(rows)) @ offsets / len(rows)
        spread = np.sqrt(np.einsum("ij,ij->j", offsets, offsets) / len(rows) - mean**2)
        centre = rows[0] + mean
        for column in np.flatnonzero(~((spread > 1e-100) & (spread < 1e100))):
            centre[column], spread[column] = _careful_fit(rows[:, column])
        return cls(centre, spread)

    @np.errstate(over="ignore")
    def apply(self, rows: Floats) -> Floats:
        standard = np.subtract(rows, self.centre, order="C")
        standard /= self.spread
        return standard.clip(-_FARTHEST, _FARTHEST, out=standard)


def _careful_fit(readings: Floats) -> tuple[float, float]:
    """For a sensor with gaps, or whose squares vanish or overflow."""
    readings = readings[~np.isnan(readings)]
    if len(readings) == 0:
        return np.nan, np.nan
    if readings.min() == readings.max():
        return readings[0], 0.0
    size = np.abs(readings).max()
    return size * np.mean(readings / size), size * np.std(readings / size)
