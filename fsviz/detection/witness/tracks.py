"""Readings prepared for prediction: one row per sensor, with no holes and a doubt for each cell."""

from dataclasses import dataclass

import numpy as np

from fsviz.types import Floats, Mask

REACH = 32  # cells of padding at each end, so that every lag is a plain slice


@dataclass(frozen=True, eq=False)
class Track:
    values: Floats  # (sensors, REACH + rows + REACH), a guess where a reading is missing
    doubt: Floats | Mask  # the variance that a cell adds to a prediction which leans on it
    present: Mask  # (sensors, rows)

    @property
    def rows(self) -> int:
        return self.present.shape[1]


def lagged(padded: np.ndarray, lag: int, rows: slice) -> np.ndarray:
    """What a padded series held `lag` rows before each of `rows`."""
    return padded[..., REACH + rows.start - lag : REACH + rows.stop - lag]


def blank_track(sensors: int, rows: int, doubt_type: type) -> Track:
    """Nothing present yet. The memory of a sensor that stays blank is never touched."""
    padded = (sensors, rows + 2 * REACH)
    doubt: np.ndarray = np.zeros(padded, doubt_type)
    doubt[:, :REACH] = doubt[:, -REACH:] = 1
    return Track(np.zeros(padded, np.float32), doubt, np.zeros((sensors, rows), bool))
