"""What sort of sensor each column is, and the series in which it can be predicted.

Most sensors are one channel: their readings. A counter is its rate, and an angle is two channels,
its cosine and its sine. A copy of another column has none, since it repeats any lie.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fsviz.types import Floats, Ints

Form = Literal["reading", "rate", "cosine", "sine"]

FEWEST_READINGS = 10
SAMPLE = 20_000  # rows that tell a sensor's sort
LARGEST = 1e150  # beyond it, squares overflow
TURN = 360
LONGEST_STEP = 3  # usual ones: over a longer gap, nothing says what a counter should have counted
COPY_ERROR = 1e-3  # of a column's deviation: what rounding may leave between two units


@dataclass(frozen=True, eq=False)
class Channels:
    sensors: Ints  # the column that each channel comes from
    forms: list[Form]
    copies: dict[int, int]  # a column that restates another, and that other

    @classmethod
    def of(cls, readings: Floats) -> "Channels":
        low, high = np.fmin.reduce(readings), np.fmax.reduce(readings)
        moving = (high > low) & ((~np.isnan(readings)).sum(axis=0) >= FEWEST_READINGS)
        copies = find_copies(readings, np.flatnonzero(moving))
        own = [sensor for sensor in np.flatnonzero(moving).tolist() if sensor not in copies]
        pairs = [(sensor, form) for sensor in own for form in _forms(readings[:, sensor])]
        return cls(np.array([s for s, _ in pairs], int), [form for _, form in pairs], copies)

    def __len__(self) -> int:
        return len(self.sensors)

    def of_sensor(self, sensor: int) -> Ints:
        return np.flatnonzero(self.sensors == self.copies.get(sensor, sensor))

    def series(self, readings: Floats, elapsed: Floats | float = 1) -> Floats:
        """Give (channels, rows). A counter's steps are divided by the time that has `elapsed`."""
        table = readings.T[self.sensors].clip(-LARGEST, LARGEST)
        for row, form in zip(table, self.forms, strict=True):
            if form == "rate":
                row[:] = np.where(elapsed <= LONGEST_STEP, _rate(row) / elapsed, np.nan)
            elif form != "reading":
                row[:] = (np.cos if form == "cosine" else np.sin)(np.radians(row))
        return table


def find_copies(readings: Floats, columns: Ints) -> dict[int, int]:
    """Each of `columns` that is an earlier one again, perhaps in other units."""
    if len(columns) < 2:
        return {}
    sample = readings[:: max(len(readings) // 2000, 1), columns].clip(-LARGEST, LARGEST)
    standard = np.nan_to_num(_standard(sample))
    alike = np.triu(np.abs(standard.T @ standard) > 1 - COPY_ERROR**2, 1)
    copies: dict[int, int] = {}
    for original, copy in columns[np.argwhere(alike)].tolist():
        if copy not in copies and original not in copies:
            first, second = _standard(readings[:, [original, copy]].clip(-LARGEST, LARGEST)).T
            gap = np.abs(first - second * np.sign(np.nansum(first * second)))
            if np.nanmax(gap) < 5 * COPY_ERROR / np.sqrt(len(gap)):
                copies[copy] = original
    return copies


def is_switch(readings: Floats) -> bool:
    """Whether it reads just two values."""
    low, high = np.fmin.reduce(readings), np.fmax.reduce(readings)
    return bool(low < high and not ((low < readings) & (readings < high)).any())


def _standard(columns: Floats) -> Floats:
    """With a mean of 0 and a length of 1."""
    centred = columns - np.nansum(columns, 0) / np.maximum((~np.isnan(columns)).sum(0), 1)
    centred /= np.fmax(np.fmax.reduce(np.abs(centred)), np.finfo(float).tiny)
    return centred / np.sqrt(np.nansum(np.square(centred), 0)).clip(1)


def _forms(readings: Floats) -> list[Form]:
    values = readings[-SAMPLE:]
    values = values[~np.isnan(values)].clip(-LARGEST, LARGEST)
    moves = np.diff(values)
    moves = moves[moves != 0]
    if len(moves) >= 3 * FEWEST_READINGS and (moves > 0).mean() > 0.9:
        return ["rate"]
    return ["cosine", "sine"] if _wraps(values, moves) else ["reading"]


def _wraps(values: Floats, moves: Floats) -> bool:
    """An angle spans one turn, and its longest moves are short ones the other way round."""
    if not np.any(np.abs(moves) > 0.75 * TURN):
        return False
    low, high = np.quantile(values, [0.001, 0.999])
    spans_a_turn = 0.9 * TURN < high - low <= TURN + 1 and min(abs(low), abs(low + 180)) < 20
    by_size = np.histogram(np.abs(moves), [TURN / 2, 0.75 * TURN, TURN + 1])[0]
    return bool(spans_a_turn and by_size[1] > by_size[0])


def _rate(counts: Floats) -> Floats:
    """Unknown where the counter was reset."""
    rate = np.diff(counts, prepend=np.nan)
    rate[(rate < 0) & (counts < -rate)] = np.nan
    return rate
