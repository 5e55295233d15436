"""The daily cycle, found in the readings since many records have no clock.

A recording played at the right hour has the right cycle, so only what is left can expose it.
"""

import numpy as np
from scipy import fft, ndimage

from fsviz.types import Floats

FEWEST_CYCLES = 5
MOST_ROWS, MOST_CHANNELS = 16_384, 16  # that are searched


def daily_cycle(values: Floats, seam: int) -> Floats:
    """What each channel usually adds at that hour. The clock may jump at row `seam`."""
    parts = sorted(np.split(values, [seam], axis=1), key=lambda part: -part.shape[1])
    period = find_period(parts[0][:: len(values) // MOST_CHANNELS + 1, :MOST_ROWS])
    if not period:
        return np.zeros_like(values)
    before, after = (_sums_by_phase(part, period) for part in np.split(values, [seam], axis=1))
    shift = int(fft.irfft((fft.rfft(before) * fft.rfft(after).conj()).sum(0), period).argmax())
    phases = np.r_[np.arange(seam), np.arange(values.shape[1] - seam) + shift] % period
    profile = (before + np.roll(after, shift, axis=1)) / np.bincount(phases).astype(np.float32)
    profile = ndimage.uniform_filter1d(profile, period // 96 * 2 + 1, mode="wrap")
    return profile.take(phases, axis=1)


def find_period(values: Floats) -> int:
    """The rows in the cycle that the channels' changes repeat best, or 0 if they repeat none."""
    rows = values.shape[1]
    periods = np.arange(6, rows // FEWEST_CYCLES)
    changes = values[:, 2:] - values[:, :-2]
    if not len(periods) or not changes.any():
        return 0
    changes = np.tanh(changes / changes.std(axis=1, keepdims=True).clip(1e-6))
    changes -= changes.mean(axis=1, keepdims=True)
    changes /= np.linalg.norm(changes, axis=1, keepdims=True).clip(1e-6)
    size = fft.next_fast_len(2 * rows, real=True)
    likeness = fft.irfft(np.square(np.abs(fft.rfft(changes, size))).sum(axis=0), size)
    at_multiples = likeness[periods[:, None] * np.arange(1, 5)].mean(axis=1)
    in_between = np.cumsum(likeness[4:])[4 * periods - 4] / (4 * periods - 3)
    repeats = (at_multiples - in_between) / max(likeness[0], 1e-6)
    if repeats.max() < 3 / np.sqrt(values.size):
        return 0
    # A week repeats a little better than a day, but takes seven times as long to learn.
    divides = periods[repeats.argmax()] % periods == 0
    return int(periods[divides & (repeats >= 0.7 * repeats.max())][0])


def _sums_by_phase(values: Floats, period: int) -> Floats:
    """Of the values less their mean over the surrounding cycle, so that drift leaves no mark."""
    swings = values - ndimage.uniform_filter1d(values, period) if values.size else values
    padded = np.pad(swings, [(0, 0), (0, -values.shape[1] % period)])
    return padded.reshape(len(values), -1, period).sum(axis=1)
