"""Many stretches of rows at once, each on one channel."""

from dataclasses import dataclass, fields, replace

import numpy as np

from fsviz.types import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Stretches:
    channel: Ints
    start: Ints
    stop: Ints
    horizon: Ints  # the first row that has not arrived when the stretch is judged

    @classmethod
    def of(cls, *columns: Ints | int) -> "Stretches":
        """From the fields in order, which broadcast against each other."""
        return cls(*(column.ravel() for column in np.broadcast_arrays(*columns)))

    @classmethod
    def joined(cls, parts: list["Stretches"]) -> "Stretches":
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    def __len__(self) -> int:
        return len(self.channel)

    def __getitem__(self, which: Ints | Mask | slice) -> "Stretches":
        return Stretches(*(getattr(self, field.name)[which] for field in fields(self)))

    @property
    def length(self) -> Ints:
        return self.stop - self.start

    def part(self, first: float, last: float) -> "Stretches":
        """From and to a share of each one's length: (-1, 0) is as many rows before it."""
        start = self.start + np.floor(first * self.length).astype(int)
        return replace(self, start=start, stop=self.start + np.ceil(last * self.length).astype(int))

    def distinct(self, *known: "Stretches") -> "Stretches":
        """Each once and in order, less the empty ones and those that are `known`."""
        both = self.joined([*known, self])
        spans = both.channel, both.start, both.stop
        keys = np.ravel_multi_index(spans, [column.max(initial=0) + 1 for column in spans])
        firsts = np.unique(keys, return_index=True)[1]
        return both[firsts[(firsts >= len(both) - len(self)) & (both.length[firsts] > 0)]]

    def shared(self, start: Ints | int, stop: Ints | int) -> Ints:
        return (np.minimum(self.stop, stop) - np.maximum(self.start, start)).clip(0)

    def fit(self, start: int, stop: Ints | int) -> Floats:
        """Intersection over union: 1 for that very span."""
        shared = self.shared(start, stop)
        return shared / (self.length + stop - start - shared)
