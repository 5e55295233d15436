"""Find a record's daily cycle from its readings, since many records have no clock."""

import numpy as np
from scipy import fft

from fsviz.detection.witness.movements import changes
from fsviz.types import Floats


def find_period(standard: Floats) -> int:
    """The rows in the cycle that the sensors' changes repeat best, or 0 if they repeat none."""
    rows = min(standard.shape[1], 100_000)
    periods = np.arange(6, rows // 5)
    size = fft.next_fast_len(2 * rows)
    power = np.zeros(size // 2 + 1)
    for readings in standard[:, :rows]:
        change = changes(readings, 2)[0]
        if change.std():
            change = np.tanh(change / change.std())
            power += np.abs(fft.rfft(change / np.linalg.norm(change), size)) ** 2
    if not len(periods) or not power.any():
        return 0
    likeness = fft.irfft(power, size)
    at_multiples = likeness[periods[:, None] * np.arange(1, 5)].mean(axis=1)
    in_between = np.cumsum(likeness[4:])[4 * periods - 4] / (
        4 * periods - 3
    )  # nearer changes overlap
    repeats = (at_multiples - in_between) / likeness[0]
    if repeats.max() < 2.5 / np.sqrt(rows * len(standard)):
        return 0
    # A week repeats a little better than a day, but takes seven times as long to learn.
    divides = periods[repeats.argmax()] % periods == 0
    return int(periods[divides & (repeats >= 0.7 * repeats.max())][0])
