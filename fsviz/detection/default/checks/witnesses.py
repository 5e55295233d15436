"""What the other sensors say about readings that failed a check."""

from dataclasses import dataclass

import numpy as np

from fsviz.types import Floats, Ints, Mask

SAMPLE, MOST_HEARD = 3000, 500  # rows to learn from, and to ask about
MOST_WITNESSES, FEWEST_EACH = 8, 10  # and the rows to learn from, for each of them
RELIABLE = 0.6  # the share of a channel's variance that its witnesses have to explain


@dataclass(frozen=True)
class Testimony:
    """Its sizes are root mean squares, in the channel's deviations."""

    miss: float  # of the prediction
    usual_miss: float
    distance: float  # of the readings from their mean

    @property
    def is_reliable(self) -> bool:
        return self.usual_miss**2 < 1 - RELIABLE

    @property
    def bears_out(self) -> bool:
        return self.miss < max(self.distance / 2, 2 * self.usual_miss * self.is_reliable)

    @property
    def contradicts(self) -> bool:
        return self.is_reliable and self.miss > max(0.75 * self.distance, 3 * self.usual_miss)


class Witnesses:
    def __init__(self, series: Floats, doubted: Mask) -> None:
        """Learn from the readings that are not `doubted`."""
        every = series.shape[1] // SAMPLE + 1
        sample = np.ma.masked_invalid(np.where(doubted[:, ::every], np.nan, series[:, ::every]))
        self._series, self._known = series, ~np.ma.getmaskarray(sample)
        self._mean = sample.mean(axis=1, keepdims=True).filled(0)
        deviation = sample.std(axis=1, keepdims=True).filled(0)
        self._deviation = np.where(deviation > 0, deviation, np.inf)
        self._sample = ((sample - self._mean) / self._deviation).filled(0)
        self._closeness = np.abs(self._sample @ self._sample.T)
        self._ends = np.fmin.reduce(series, axis=1), np.fmax.reduce(series, axis=1)

    def on(self, channel: int, rows: Ints, excluded: Mask) -> Testimony:
        rows = rows[:: len(rows) // MOST_HEARD + 1]
        values = (self._series[:, rows] - self._mean) / self._deviation
        usable = ~excluded & (np.isnan(values).mean(axis=1) < 0.5)
        usable[channel] = False
        ranked = np.argsort(-self._closeness[channel])
        heard = ranked[usable[ranked]][:MOST_WITNESSES]

        known = self._known[channel]
        own, others = self._sample[channel, known], self._sample[heard] * known
        ridge = (0.01 * len(own) + 1) * np.eye(len(heard))
        weights = np.linalg.solve(others @ others.T + ridge, others @ self._sample[channel])
        is_learnt = own.any() and len(own) >= FEWEST_EACH * len(heard)
        usual_miss = _size(own - (weights @ others)[known]) if is_learnt else 1
        # A meter that rests at its limit while the others show a flood is not wrong.
        ends = np.array([end[channel] for end in self._ends]) - self._mean[channel]
        predicted = (weights @ np.nan_to_num(values[heard])).clip(*ends / self._deviation[channel])
        return Testimony(_size(values[channel] - predicted), usual_miss, _size(values[channel]))


def _size(values: Floats) -> float:
    return float(np.sqrt(np.square(values.clip(-1e100, 1e100)).mean()))
