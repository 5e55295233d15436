"""Bring every channel to one scale, in which a wild reading counts for little."""

from dataclasses import dataclass

import numpy as np

from fsviz.types import Floats

SAMPLE = 4000  # rows
LINEAR = 4  # deviations within which a relation between channels stays exactly what it was


@dataclass(frozen=True, eq=False)
class Scale:
    centre: Floats  # (channels, 1), as is `spread`
    spread: Floats

    @classmethod
    def of(cls, series: Floats) -> "Scale":
        return cls(*np.array([_centre_and_spread(row) for row in series]).T[:, :, None])

    def standard(self, series: Floats) -> Floats:
        with np.errstate(over="ignore"):
            values = ((series - self.centre) / self.spread).clip(-1e9, 1e9).astype(np.float32)
        far = np.abs(values) > LINEAR
        values[far] = np.sign(values[far]) * (LINEAR + np.log1p(np.abs(values[far]) - LINEAR))
        return values

    def original(self, values: Floats, channel: int) -> Floats:
        excess = (np.abs(values, dtype=float) - LINEAR).clip(0, 30)
        linear = values + np.sign(values) * (np.expm1(excess) - excess)
        return self.centre[channel] + self.spread[channel] * linear


def _centre_and_spread(values: Floats) -> tuple[float, float]:
    values = values[~np.isnan(values)]
    if not len(values):
        return 0, 1
    sample = np.sort(values[:: len(values) // SAMPLE + 1])
    tail, centre = len(sample) // 200, sample[len(sample) // 2]
    trimmed = sample[tail : len(sample) - tail] - centre
    bulk = (sample[len(sample) * 9 // 10] - sample[len(sample) // 10]) / 2.56
    if spread := max(bulk, trimmed.std() / 2):
        return centre, spread
    moved = np.abs(values[values != centre] - centre)  # a tag that nearly always rests
    return centre, float(np.median(moved)) / LINEAR if len(moved) else 1


def quantiles(table: Floats, shares: list[float]) -> Floats:
    """Give (shares, rows of the table), without its NaNs. NumPy's `nanquantile` loops over rows."""
    places = (~np.isnan(table)).sum(axis=1, keepdims=True) * np.array(shares)
    return np.take_along_axis(np.sort(table), places.astype(int), axis=1).T
