"""Means over any stretch, at a cost that does not grow with its length."""

from collections.abc import Sequence

import numpy as np

from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.predictions.views import View
from fsviz.types import Floats, Ints


class Totals:
    """Running totals of an odd number of series, over the samples that a view has seen."""

    def __init__(self, view: View, series: Sequence[Floats]) -> None:
        self._span, self._stride = view.span, view.stride
        channels, self._samples = view.seen.shape
        totals = np.empty((channels, self._samples + 1, 1 + len(series)))
        totals[:, 0] = 0
        series = [np.broadcast_to(one, view.seen.shape) for one in series]
        for channel, seen in enumerate(view.seen):  # one at a time stays in the cache
            terms = np.array([seen, *(one[channel] for one in series)], np.float32)
            totals[channel, 1:] = (terms * terms[0]).T
            pairs = totals[channel].view(complex)  # sums two series in the time of one
            np.cumsum(pairs, axis=0, out=pairs)
        self._totals = totals.reshape(-1, totals.shape[2])

    def means(self, stretches: Stretches, outside: bool = False) -> Floats:
        """(series, stretches), NaN where nothing was seen."""
        # A change that straddles an end is a jump, and one that needs later rows is not known.
        known = stretches.horizon - max(2 * self._span - 1, 0)
        stop = np.minimum(stretches.stop - self._span // 2, known)
        start = np.minimum(stretches.start + (self._span + 1) // 2, stop)
        sums = self._until(stretches.channel, stop) - self._until(stretches.channel, start)
        if outside:
            sums = self._until(stretches.channel, known) - sums
        sums = sums.T.astype(np.float32, order="C")
        sums[0, sums[0] == 0] = np.nan
        return sums[1:] / sums[0]

    def _until(self, channel: Ints, row: Ints) -> Floats:
        sample = np.ceil(row / self._stride).clip(0, self._samples).astype(int)
        return self._totals.take(channel * (self._samples + 1) + sample, axis=0)
