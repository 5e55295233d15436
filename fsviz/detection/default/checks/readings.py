"""Checks of one sensor's `values`, which have no gaps. Each takes its limit from those values."""

import sys

import numpy as np

from fsviz.detection.runs import cover, flat_runs, true_runs
from fsviz.types import Floats, Ints, Mask

PARTS, FEWEST_IN_PART, MOST_IN_PART = 24, 50, 1000
TAIL = 0.005  # of a part's readings, at each end, which do not count toward its range
MARGIN = 0.4  # of the usual range's width, by which an honest reading may lie beyond it
SAMPLE = 20_000  # readings that show how a sensor moves
SPIKE_ROWS, SPIKE_STEPS = 3, 10  # a spike is so brief, and so many large steps high
SHORTEST_RUN, FEWEST_RUNS, MANY_RUNS = 12, 12, 500


def usual_range(values: Floats, trusted: int) -> tuple[float, float]:
    """Start from a typical part of the record, and take in each part that comes near.

    Seasons and heavy tails are taken in step by step, and a fault never is, however long it lasts.
    Frozen parts and garbled ones are not typical, and the first `trusted` values are.
    """
    count = int(np.clip(len(values) // FEWEST_IN_PART, 1, PARTS))
    parts = values[: len(values) // count * count].reshape(count, -1)
    sample = np.sort(parts[:, :: parts.shape[1] // MOST_IN_PART + 1])
    tail = int(TAIL * sample.shape[1]) + 1
    lows, highs, heads = sample[:, tail], sample[:, -1 - tail], parts[:, :MOST_IN_PART]
    if not (votes := highs > lows).any():
        return -np.inf, np.inf
    smoothness = 1 - np.diff(heads).var(axis=1) / (2 * heads.var(axis=1)).clip(1e-300)
    votes &= smoothness >= np.quantile(smoothness[votes], 0.8) - 0.6
    if (in_reference := votes & (np.arange(count) < trusted // parts.shape[1])).sum() > 1:
        votes = in_reference
    low, high = np.median(lows[votes]), np.median(highs[votes])
    # Along a trend, each part is narrow beside the way to the next.
    reach = 3 * (high - low)
    low = max(np.quantile(lows[votes], 0.35), low - reach)
    high = min(np.quantile(highs[votes], 0.65), high + reach)
    while True:
        near = low - MARGIN * (high - low), high + MARGIN * (high - low)
        wider = lows[lows >= near[0]].min(initial=low), highs[highs <= near[1]].max(initial=high)
        if wider == (low, high):
            return float(low), float(high)
        low, high = wider


def out_of_range(values: Floats, low: float, high: float) -> Mask:
    return (values < low - MARGIN * (high - low)) | (values > high + MARGIN * (high - low))


def spikes(values: Floats, low: float, high: float) -> Mask:
    """Mark the few readings between a jump that is far beyond its habits and the jump back."""
    steps = np.diff(values)
    sizes = np.abs(steps[:: len(steps) // SAMPLE + 1])
    large = np.quantile(sizes[sizes > 0], 0.9) if sizes.any() else np.inf
    jumps = np.flatnonzero(np.abs(steps) > max(SPIKE_STEPS * large, (high - low) / 3))
    out, back = jumps[:-1], jumps[1:]
    returns = np.abs(values[back + 1] - values[out]) < np.abs(steps[out]) / 3
    pairs = np.column_stack([out, back])[returns & (back - out <= SPIKE_ROWS)]
    # The honest readings between two spikes also lie between a jump and a jump back.
    around = values[(pairs[:, :1] + np.arange(-15, 16)).clip(0, len(values) - 1)]
    is_farther = np.greater(
        *np.abs(values[pairs[:, 0] + np.array([[1], [0]])] - np.median(around, axis=1))
    )
    return cover(pairs[is_farther] + 1, len(values))


def flat_lines(values: Floats) -> Ints:
    """Give start, stop and limit of the runs of one value that are far longer than its others."""
    runs = flat_runs(values)
    singles, held = len(values) - int(np.diff(runs).sum()), values[runs[:, 0]]
    limits = np.full(len(runs), _longest_honest(runs, singles, is_rest=True))
    # Nights at 0 do not excuse a night at another value, nor does one freeze the next like it.
    if (elsewhere := ~is_resting_value(held, values)).any():
        longest = held[np.argmax(np.diff(runs).ravel() * elsewhere)]
        others = runs[elsewhere & ((held != longest) | (singles < MANY_RUNS))]
        limits[elsewhere] = min(limits[0], _longest_honest(others, singles))
    return np.column_stack([runs, limits])[runs[:, 1] - runs[:, 0] >= limits]


def straight_lines(values: Floats) -> Ints:
    """Give the same of the slopes that are straight for far longer: gaps that were filled."""
    runs = true_runs(is_straight(values)) + np.array([0, 2])
    limit = _longest_honest(runs, len(values) - int(np.diff(runs).sum()))
    return np.insert(runs[runs[:, 1] - runs[:, 0] >= limit], 2, limit, axis=1)


def is_straight(values: Floats) -> Mask:
    """Tell for each three readings in a row whether they slope in a line, but for rounding."""
    steps = np.diff(values)
    sizes = np.abs(steps)
    sample = sizes[:: len(sizes) // SAMPLE + 1]
    digit = sample[sample > 0].min(initial=np.inf)
    rounding = 1.01 * digit if np.median(sample) > 10 * digit else 0
    return np.abs(np.diff(steps)) < np.maximum(0.01 * sizes[1:], rounding * (sizes[1:] > 0))


def is_resting_value(held: Floats, values: Floats) -> Mask:
    """Things come to rest at 0 and at the ends of their range."""
    return (held == 0) | (held == values.min()) | (held == values.max())


def _longest_honest(runs: Ints, singles: int, is_rest: bool = False) -> int:
    """The faster the longest runs grow from rank to rank, the longer an honest one can be.

    Unless it may be rest, that is also read from a lower rank, since the higher may be faults too.
    """
    lengths, count = runs[:, 1] - runs[:, 0], len(runs) + max(singles, 0)
    if count < FEWEST_RUNS:
        return sys.maxsize
    ranked, rank = np.r_[0, np.sort(lengths)[::-1], np.ones(128)], min(8, count // 6)
    limit = ranked[rank] * np.clip((ranked[rank] / ranked[4 * rank]) ** 3, 4, 20)
    if count > MANY_RUNS and not is_rest:
        limit = min(limit, ranked[32] * max((ranked[32] / ranked[128]) ** 4, 6))
    return int(max(limit, SHORTEST_RUN))
