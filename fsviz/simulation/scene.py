"""What an attacker has to work with."""

from dataclasses import dataclass

import numpy as np

from fsviz.types import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Scene:
    readings: Floats  # (rows, sensors): the whole honest record, NaN where missing
    columns: list[int]  # the sensors that the attacker holds; each has a reading in `rows`
    rows: slice
    strength: float
    reads: int  # how many other sensors the attacker can read
    lag: int  # how many rows back a replay starts
    rng: np.random.Generator

    @property
    def held(self) -> Floats:
        """Every reading of the attacked sensors: (rows, attacked)."""
        return self.readings[:, self.columns]

    @property
    def honest(self) -> Floats:
        """What the attacked sensors should have read during the attack."""
        return self.readings[self.rows, self.columns]

    @property
    def centre(self) -> Floats:
        return np.nanmean(self.held, axis=0)

    @property
    def push(self) -> Floats:
        """`strength` standard deviations. A constant has none, and a tenth of its size serves."""
        held = self.held
        moves = np.nanmax(held, axis=0) > np.nanmin(held, axis=0)
        fallback = np.where(self.centre == 0, 1, np.abs(self.centre) / 10)
        return self.strength * np.where(moves, np.nanstd(held, axis=0), fallback)
