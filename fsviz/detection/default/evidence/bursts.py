"""Loudness: how far a stretch stands out from all others of its length. It finds short lies."""

import numpy as np

from fsviz.detection.default.evidence.habits import high_water
from fsviz.detection.default.evidence.measures import places, surprise
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.predictions.views import Views
from fsviz.types import Floats, Ints

SHORT = (1, 2, 4, 8, 16, 32, 64)  # the lengths that are searched
HEARD = places("jolt", "offset", "height")


class Bursts:
    def __init__(self, views: Views) -> None:
        levels, steps = views.levels, views.steps
        means = np.array([np.abs(surprise(steps, steps.predicted)), levels.errors, levels.observed])
        self.surveys: dict[int, tuple[Ints, Floats]] = {}  # the starts, and how loud each is
        highs = []
        for length in SHORT:
            if length > 1 and means.shape[2] > 2:
                by = 1 if length == 2 else 2
                means = (means[:, :, :-by:by] + means[:, :, by::by]) * np.float32(0.5)
            apart = max(length // 2, 1)
            flanks = np.pad(means, [(0, 0), (0, 0), (length // apart,) * 2], "reflect")
            count = means.shape[2]
            loudness = _loudness(flanks[:, :, :count], means, flanks[:, :, -count:])
            highs.append(np.array([high_water(one) + np.float32(0.01) for one in loudness]))
            loudness /= highs[-1][:, :, None]
            self.surveys[length] = np.arange(count) * apart, loudness.max(axis=0)
        self._highs = np.transpose(highs, (1, 0, 2))

    def of(self, stretches: Stretches, before: Floats, inside: Floats, after: Floats) -> Floats:
        """From their measures, and their flanks'. Above 1 is louder than the channel often gets."""
        octave = np.log2(stretches.length).round().astype(int).clip(max=len(SHORT) - 1)
        loudness = _loudness(before[HEARD], inside[HEARD], after[HEARD])
        return loudness / self._highs[:, octave, stretches.channel]


def _loudness(before: Floats, inside: Floats, after: Floats) -> Floats:
    """The mean jolt; and how far the error, and the reading, lie beyond both flanks."""
    loudness = inside.copy()
    low, high = np.minimum(before[1:], after[1:]), np.maximum(before[1:], after[1:])
    loudness[1:] -= np.minimum(np.maximum(inside[1:], low, out=low), high, out=low)
    return np.abs(loudness, out=loudness)
