"""Jumps. A lie has to begin and to end, and a slow sensor seldom jumps of its own accord."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fsviz.detection.default.evidence.habits import high_water
from fsviz.detection.default.evidence.measures import surprise
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.predictions.views import View
from fsviz.types import Floats, Ints

SIGNED = 6  # how many of the measures of a jump have a sign; they come first


class Jumps:
    """The errors of one view of changes."""

    def __init__(self, view: View, neighbours: Ints) -> None:
        self.view, self._neighbours = view, neighbours
        self.errors = surprise(view, view.predicted)
        sizes = np.abs(self.errors)
        self._high_error = high_water(sizes) + 1
        self.record = high_water(sizes, rank=3) + 1  # a lie may account for the two largest
        self._high_own = high_water(np.abs(view.own) * view.seen) + np.float32(0.2)
        self.rarity = sizes / self._high_error[:, None]
        self._plant = np.minimum(self.rarity, 1).mean(axis=0)

    def near(self, row: Ints, stretches: Stretches) -> Floats:
        """(measures, stretches), of the largest jump within a sixth of each length from `row`."""
        view, channel = self.view, stretches.channel
        start, stop = self._zone(row, stretches)
        sample = _largest(self.rarity, channel, start, stop)
        at, known = (channel, sample), start < stop
        second = (view.observed[at] - view.second_opinion[at]) / self._high_own[channel]
        measures = [
            self.errors[at] / 3,
            2 * self.errors[at] / self._high_error[channel],
            2 * self.errors[at] / self.record[channel],
            2 * view.own[at] / self._high_own[channel],
            2 * view.predicted[at] / self._high_own[channel],
            2 * second,
            2 * self.rarity[self._neighbours[channel], sample[:, None]].max(axis=1),
            4 * self._plant[sample],
        ]
        return np.array(measures) * (known & view.seen[at])

    def _zone(self, row: Ints, stretches: Stretches) -> tuple[Ints, Ints]:
        """The first sample near `row`, and the one after the last that is known in time."""
        stride, span = self.view.stride, self.view.span
        reach = np.maximum(stretches.length // 6, span // 2)
        last = np.minimum(row + reach, stretches.horizon - max(2 * span, 1))
        return (-((reach - row) // stride)).clip(0), last // stride + 1


def _largest(sizes: Floats, channel: Ints, start: Ints, stop: Ints) -> Ints:
    """The place of the largest size in each zone."""
    samples = sizes.shape[1]
    start = start.clip(max=samples - 1)
    length = (stop - start).clip(1, samples)
    # Two windows whose width is a power of two cover a zone, so few widths need to be tried.
    widths = 2 ** np.log2(length).astype(int)
    found = np.array([start, start + length - widths]).clip(max=samples - widths)
    for width in np.unique(widths).tolist():
        alike, windows = np.flatnonzero(widths == width), sliding_window_view(sizes, width, axis=1)
        found[:, alike] += windows[channel[alike], found[:, alike]].argmax(axis=2)
    return np.where(sizes[channel, found[0]] >= sizes[channel, found[1]], *found)
