"""A cheap watch over new rows. It accuses nobody: it says which rows are worth a scan.

It learns two regressions from rows that were scanned, and how far some running means of their
errors ranged there. A row is odd if one of those means goes well beyond that range.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.signal import lfilter
from scipy.sparse import csr_array

from fsviz.detection.default.predictions.regression import Regression
from fsviz.detection.default.signals.scaling import Scale
from fsviz.detection.default.signals.section import Section
from fsviz.types import Floats, Mask

MEMORIES = (8, 64, 512)  # rows, of the running means
LEARNT_FROM = 30  # times its memory: the fewest rows that show the range of a running mean
DEVIATIONS, MARGIN = 7, 1.5  # a limit lies so many deviations out, and so many times the range
BEFORE = 3  # rows of readings that go before those to be looked at


@dataclass(frozen=True, eq=False)
class Lookout:
    centre: Floats  # (channels, 1), as is `spread`
    spread: Floats
    weights: Floats  # (steps and then levels, terms and then a constant)
    middle: Floats  # (signs, channels, 1), as is `reach`
    reach: Floats
    means: Floats  # (memories, signs, channels, 1): where the running means stand

    @classmethod
    def of(cls, section: Section) -> "Lookout":
        """What is suspected is missing from the `section`. It goes on from the last row."""
        layers, strangers = _layers(section.values), section.strangers
        everyone, nobody = np.ones_like(strangers), np.zeros_like(strangers)
        steps = _fitted(layers[:3], np.hstack([strangers, everyone, everyone]), 1e-4, 2)
        levels = _fitted(layers[3:], strangers, 0.003, 16)
        weights = np.block(
            [[steps[:, :-1], nobody, steps[:, -1:]], [np.tile(nobody, 3), levels]]
        ).astype(np.float32)
        memories = sum(LEARNT_FROM * memory <= section.rows for memory in MEMORIES)
        means, none = np.zeros((memories, 6, len(nobody), 1), np.float32), np.empty(0)
        blank = cls(section.scale.centre, section.scale.spread, weights, none, none, means)

        series = section.series.copy()
        series[:, section.seam : section.seam + 1] = np.nan
        signs = blank._signs(series)
        means[:] = signs.mean(axis=2, keepdims=True)
        ranges = [_range(sign) for sign in blank._followed(signs)]
        middle, deviation, extreme = np.array(ranges).swapaxes(0, 1)
        reach = np.maximum(DEVIATIONS * deviation, MARGIN * extreme) + np.float32(1e-3)
        return replace(blank, middle=middle, reach=reach)

    def oddness(self, series: Floats) -> Floats:
        """(channels, rows after the first `BEFORE`), above 1 beyond a limit. Moves the means on."""
        followed = self._followed(self._signs(series))
        oddness = np.zeros((len(series), series.shape[1] - BEFORE), np.float32)
        for sign, middle, reach in zip(followed, self.middle, self.reach, strict=True):
            np.maximum(oddness, np.abs(sign - middle) / reach, out=oddness)
        return oddness

    @cached_property
    def _sparse(self) -> csr_array:
        """Unlike a dense product, this gives a row the same digits in a batch of any size."""
        return csr_array(self.weights)

    def _signs(self, series: Floats) -> Floats:
        """Both errors, their sizes, the step's in the way predicted, and whether there was a step.

        The forms are chosen so that their means are nearly normal.
        """
        layers = _layers(Scale(self.centre, self.spread).standard(series))
        step, _, _, level = layers = [layer[:, BEFORE - 2 :] for layer in layers]
        predicted = self._sparse @ np.vstack([*layers, np.ones_like(step[:1])])
        errors = (np.vstack([step, level]) - predicted).reshape(2, *step.shape)
        slope = errors[0] * np.sign(predicted[: len(step)])
        signs = np.array([*errors, *np.sqrt(np.abs(errors)), slope, np.abs(step) > 0], np.float32)
        signs[np.isnan(signs)] = 0
        return signs

    def _followed(self, signs: Floats) -> Iterator[Floats]:
        """The errors row by row, and then the running means of every sign."""
        yield from signs[:2]
        for memory, means in zip(MEMORIES, self.means, strict=False):
            taps = np.array([[1 / memory, 0], [1, 1 / memory - 1]], np.float32)
            running, means[:] = lfilter(taps[0], taps[1], signs, zi=means)
            yield from running


def _layers(values: Floats) -> list[Floats]:
    """From the third row on: the step, the step before, the value before, and the value."""
    steps = np.diff(values)
    return [steps[:, 1:], steps[:, :-1], values[:, 1:-1], values[:, 2:]]


def _fitted(layers: list[Floats], allowed: Mask, ridge: float, memory: float) -> Floats:
    regression = Regression.of(layers, ridge, memory)
    weights = regression.weights(regression.choose(allowed))
    return np.column_stack([weights, regression.intercepts(weights)])


def _range(sign: Floats) -> Floats:
    """Each channel's mean, its deviation, and its largest distance from the mean."""
    middle = sign.mean(axis=1, keepdims=True)
    extreme = np.abs(sign - middle).max(axis=1, keepdims=True)
    return np.array([middle, sign.std(axis=1, keepdims=True), extreme])
