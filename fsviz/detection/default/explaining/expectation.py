"""What each channel should have read in one section, from the readings that are not suspected."""

import numpy as np

from fsviz.detection.default.predictions.regression import Regression
from fsviz.detection.default.predictions.views import level_layers
from fsviz.detection.default.signals.gaps import silent_together
from fsviz.detection.default.signals.section import Section
from fsviz.types import Floats

BLOCKS = 40  # over which drift is followed
HELD = 0.95  # the share of honest readings that the band holds
FORGOTTEN = 4  # blocks from the nearest honest reading, beyond which its drift says nothing


class Expectation:
    def __init__(self, section: Section) -> None:
        """Suspected readings are missing from the `section`."""
        layers, allowed = level_layers(section)
        allowed &= ~np.tile(silent_together(~section.seen) & section.strangers, len(layers))
        regression = Regression.of(layers, ridge=0.001, memory=8)
        self._predicted = regression.predict(regression.weights(regression.choose(allowed)), layers)
        self._values, self._seen = section.values, section.seen
        self._scale, self._seam = section.scale, section.seam

    def of(self, channel: int, wanted: slice) -> Floats:
        """The expected values and the band's two ends, in those rows of the data and its units."""
        predicted, seen = self._predicted[channel], self._seen[channel]
        rows, honest = np.arange(len(seen)), np.flatnonzero(seen)
        if not len(honest):
            return np.full((3, wanted.stop - wanted.start), np.nan)
        errors = (self._values[channel] - predicted)[honest]
        size = max(len(honest) // BLOCKS, min(len(honest), 32))
        starts = np.arange(0, len(honest) - size + 1, size)
        medians = np.median(errors[: len(starts) * size].reshape(-1, size), axis=1)
        drift = np.interp(rows, honest[starts + size // 2], medians)
        near, far = (np.quantile(np.abs(e), HELD) for e in (errors - drift[honest], errors))
        rows = rows[self._seam :][wanted]
        around = honest[(honest.searchsorted(rows) - [[1], [0]]).clip(0, len(honest) - 1)]
        nearest = np.abs(around - rows).min(axis=0)
        width = near + max(far - near, 0) * np.minimum(nearest / (FORGOTTEN * size), 1) ** 0.5
        band = (predicted + drift)[rows] + np.outer([0, -1, 1], width)
        return self._scale.original(band, channel)
