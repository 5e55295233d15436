"""What is usual for each channel, from all its stretches of about the same length."""

from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.evidence.measures import Measures
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.types import Floats, Ints

SURVEYED = 64  # the shortest stretches that are all measured; of shorter ones, a sample
SAMPLE = 64
PARTS = 12


@dataclass(frozen=True, eq=False)
class Survey:
    """All the stretches of one length, half a length apart."""

    length: int
    starts: Ints
    oddness: Floats  # (channels, starts): how far the oddest of its own measures is from usual


class Habits:
    def __init__(self, measures: Measures, channels: int, rows: int) -> None:
        self.surveys: list[Survey] = []
        usual = []
        for length in (2 ** np.arange(max(int(np.log2(rows / 6)), 0) + 1)).tolist():
            apart = length // 2 if length >= SURVEYED else max(rows // SAMPLE, 1)
            starts = np.arange((rows - length) % apart, rows - length + 1, apart)
            everywhere = Stretches.of(np.arange(channels)[:, None], starts, starts + length, rows)
            table = measures.of(everywhere).reshape(-1, channels, len(starts))
            low, middle, high, lowest, highest = quantiles(table, [0.2, 0.5, 0.8, 0.03, 0.97])
            spread = (high - low) / 1.68 + (highest - lowest) / 40 + 0.01
            usual.append([middle, spread, middle - lowest + spread, highest - middle + spread])
            if length >= SURVEYED:
                reach = (spread + (highest - lowest) / 4)[:-4, :, None]
                oddness = np.fmax.reduce(np.abs(table[:-4] - middle[:-4, :, None]) / reach)
                self.surveys.append(Survey(length, starts, np.nan_to_num(oddness)))
        # (middle, spread and the two tails; measures; octaves x channels)
        self._usual = np.concatenate(usual, axis=-1)
        self._channels, self._octaves = channels, len(usual)

    def of(self, stretches: Stretches) -> Floats:
        """The middle of each measure, its spread, and how far it reaches down and up."""
        octave = np.log2(stretches.length.clip(1)).round().astype(int).clip(max=self._octaves - 1)
        return self._usual.take(octave * self._channels + stretches.channel, axis=-1)


def quantiles(table: Floats, shares: list[float]) -> Floats:
    """Along the last axis, of what is not NaN. A sort is much quicker than `nanquantile`."""
    ordered = np.sort(table[..., :: table.shape[-1] // 256 + 1])
    ranks = np.isfinite(ordered).sum(axis=-1, keepdims=True) * np.float32(shares)
    return np.moveaxis(np.take_along_axis(ordered, ranks.astype(int), axis=-1), -1, 0)


def high_water(sizes: Floats) -> Floats:
    """A height that each channel reaches in a third of the record's parts, so not by one lie."""
    starts = np.unique(np.linspace(0, sizes.shape[1], PARTS, endpoint=False).astype(int))
    return np.sort(np.maximum.reduceat(sizes, starts, axis=1))[:, len(starts) * 2 // 3]


def peaks(sizes: Floats, count: int, apart: int = 1) -> Ints:
    """(channels, count): where each is highest, then highest away from there, and so on."""
    sizes, each = sizes.copy(), np.arange(len(sizes))[:, None]
    found = []
    for _ in range(count):
        found.append(sizes.argmax(axis=1))
        near = found[-1][:, None] + np.arange(-apart, apart + 1)
        sizes[each, near.clip(0, sizes.shape[1] - 1)] = -np.inf
    return np.transpose(found)
