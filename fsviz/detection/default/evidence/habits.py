"""What is usual for each channel, from all its stretches of about the same length."""

from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.evidence.measures import OWN, Measures
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.types import Floats, Ints

SURVEYED = 64  # rows; from this length on all stretches are measured, and below it a sample
PARTS = 24  # of the record, for each of which the extremes are kept


@dataclass(frozen=True, eq=False)
class Survey:
    """All the stretches of one length, half a length apart."""

    length: int
    starts: Ints
    oddness: Floats  # (channels, starts): how far the oddest of its own measures is from usual


class Habits:
    def __init__(self, measures: Measures, channels: int, rows: int) -> None:
        self.surveys: list[Survey] = []
        usual, extremes = [], []
        for length in (2 ** np.arange(max(int(np.log2(rows / 6)), 0) + 1)).tolist():
            apart = length // 2 if length >= SURVEYED else max(rows // 3 // PARTS, 1)
            starts = np.arange((rows - length) % apart, rows - length + 1, apart)
            everywhere = Stretches.of(np.arange(channels)[:, None], starts, starts + length, rows)
            table = measures.of(everywhere).reshape(-1, channels, len(starts))
            lowest, low, middle, high, highest = quantiles(table, [0.03, 0.2, 0.5, 0.8, 0.97])
            # A long lie widens one half, so the other half sets a limit.
            spread = np.minimum(high - low, 4 * np.minimum(middle - low, high - middle)) / 1.68
            spread += (high - low) / 10 + 0.01
            usual.append([middle, spread])
            extremes.append(_extremes(table, starts * PARTS // rows))
            if length >= SURVEYED:
                reach = (spread + (highest - lowest) / 4)[OWN, :, None]
                oddness = np.fmax.reduce(np.abs(table[OWN] - middle[OWN, :, None]) / reach)
                self.surveys.append(Survey(length, starts, np.nan_to_num(oddness)))
        self._usual = np.concatenate(usual, axis=-1)  # (2, measures, octaves x channels)
        self._before, self._after = np.concatenate(extremes, axis=1)
        self._channels, self._octaves, self._rows = channels, len(usual), rows

    def of(self, stretches: Stretches) -> Floats:
        """The middle of each measure, and its spread: (2, measures, stretches)."""
        return self._usual.take(self._octave(stretches) * self._channels + stretches.channel, -1)

    def elsewhere(self, stretches: Stretches) -> Floats:
        """The lowest and the highest of each measure, in stretches that share no row with it."""
        octave = self._octave(stretches)
        which = octave * self._channels + stretches.channel
        first = ((stretches.start - 2**octave) * PARTS // self._rows).clip(0)
        last = (stretches.stop * PARTS // self._rows + 1).clip(max=PARTS)
        last[stretches.horizon < self._rows] = PARTS
        negated_low, high = np.fmax(self._before[which, first], self._after[which, last]).transpose(
            1, 2, 0
        )
        return np.array([-negated_low, high])

    def beside(self, stretches: Stretches) -> Floats:
        """The middle and the spread, and how far each measure reaches down and up elsewhere.

        A long lie is much of what is usual, so the first two are held to what is seen elsewhere.
        """
        (middle, spread), (lowest, highest) = self.of(stretches), self.elsewhere(stretches)
        is_ample = stretches.horizon - stretches.length > 3 * 2 ** self._octave(stretches)
        margin = np.where(is_ample, (highest - lowest) / 8, np.float32(np.nan))
        middle = np.fmin(np.fmax(middle, lowest + margin), highest - margin)
        spread = np.fmin(spread, 4 * margin + np.float32(0.01))
        down, up = (reach.clip(0) + spread / 2 for reach in (middle - lowest, highest - middle))
        return np.array([middle, spread, down, up])

    def _octave(self, stretches: Stretches) -> Ints:
        return np.log2(stretches.length.clip(1)).round().astype(int).clip(max=self._octaves - 1)


def _extremes(table: Floats, parts: Ints) -> Floats:
    """Before each part, and from it on: (2, channels, parts + 1, -low and high, measures)."""
    filled, firsts = np.unique(parts, return_index=True)
    within = np.array([-np.fmin.reduceat(table, firsts, 2), np.fmax.reduceat(table, firsts, 2)])
    both = np.full((2, table.shape[1], PARTS + 1, 2, len(table)), np.nan, np.float32)
    both[0][:, filled + 1] = both[1][:, filled] = within.transpose(2, 3, 0, 1)
    for part in range(PARTS):
        np.fmax(both[0, :, part], both[0, :, part + 1], out=both[0, :, part + 1])
        np.fmax(both[1, :, -1 - part], both[1, :, -2 - part], out=both[1, :, -2 - part])
    return both


def quantiles(table: Floats, shares: list[float]) -> Floats:
    """Along the last axis, of what is not NaN. A sort is much quicker than `nanquantile`."""
    ordered = np.sort(table[..., :: table.shape[-1] // 256 + 1])
    ranks = np.isfinite(ordered).sum(axis=-1, keepdims=True) * np.array(shares, np.float32)
    return np.moveaxis(np.take_along_axis(ordered, ranks.astype(int), axis=-1), -1, 0)


def high_water(sizes: Floats, rank: int = PARTS // 4) -> Floats:
    """A height that each channel reaches in so many of the record's parts: not by one lie."""
    starts = np.unique(np.linspace(0, sizes.shape[1], PARTS, endpoint=False).astype(int))
    return np.sort(np.maximum.reduceat(sizes, starts, axis=1))[:, -min(rank, len(starts))]


def peaks(sizes: Floats, count: int, apart: int = 1) -> Ints:
    """(channels, count): where each is highest, then highest away from there, and so on."""
    sizes, each = sizes.copy(), np.arange(len(sizes))[:, None]
    found = []
    for _ in range(count):
        found.append(sizes.argmax(axis=1))
        near = found[-1][:, None] + np.arange(-apart, apart + 1)
        sizes[each, near.clip(0, sizes.shape[1] - 1)] = -np.inf
    return np.transpose(found)
