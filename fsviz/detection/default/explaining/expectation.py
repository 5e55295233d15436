"""What each channel should have read in one section, from the readings that are not suspected."""

from typing import NamedTuple

import numpy as np

from fsviz.detection.default.predictions.regression import Regression
from fsviz.detection.default.predictions.views import level_layers
from fsviz.detection.default.signals.gaps import silent_together
from fsviz.detection.default.signals.section import Section
from fsviz.types import Floats, Ints

BLOCKS = 40  # over which drift is followed
HELD = 0.95  # the share of honest readings that the band holds
FORGOTTEN = 4  # blocks from the nearest honest reading, beyond which its drift says nothing


class Errors(NamedTuple):
    middles: Ints  # of the blocks of honest rows
    drift: Floats  # in each
    near: float  # the band's half width where the drift is known
    far: float  # and where it is not


class Expectation:
    def __init__(self, section: Section) -> None:
        """Suspected readings are missing from the `section`."""
        layers, allowed = level_layers(section)
        allowed &= ~np.tile(silent_together(~section.seen) & section.strangers, len(layers))
        regression = Regression.of(layers, ridge=0.001, memory=8)
        self._predicted = regression.predict(regression.weights(regression.choose(allowed)), layers)
        self._values, self._seen = section.values, section.seen
        self._scale, self._seam = section.scale, section.seam
        self._errors: dict[int, Errors] = {}

    def of(self, channel: int, wanted: slice) -> Floats:
        """The expected values and the band's two ends, in those rows of the data and its units."""
        honest = np.flatnonzero(self._seen[channel])
        if not len(honest):
            return np.full((3, wanted.stop - wanted.start), np.nan)
        size = max(len(honest) // BLOCKS, min(len(honest), 32))
        if channel not in self._errors:
            self._errors[channel] = self._follow_drift(channel, honest, size)
        middles, drift, near, far = self._errors[channel]
        rows = np.arange(wanted.start, wanted.stop) + self._seam
        around = honest[(honest.searchsorted(rows) - [[1], [0]]).clip(0, len(honest) - 1)]
        nearest = np.abs(around - rows).min(axis=0)
        width = near + max(far - near, 0) * np.minimum(nearest / (FORGOTTEN * size), 1) ** 0.5
        expected = self._predicted[channel, rows] + np.interp(rows, middles, drift)
        return self._scale.original(expected + np.outer([0, -1, 1], width), channel)

    def _follow_drift(self, channel: int, honest: Ints, size: int) -> Errors:
        errors = (self._values[channel] - self._predicted[channel])[honest]
        starts = np.arange(0, len(honest) - size + 1, size)
        middles = honest[starts + size // 2]
        drift = np.median(errors[: len(starts) * size].reshape(-1, size), axis=1)
        left = errors - np.interp(honest, middles, drift)
        return Errors(middles, drift, *(np.quantile(np.abs(one), HELD) for one in (left, errors)))
