"""Scores of pairs of samples between which nothing happened."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from fsviz.detection.windowed.batches import Job, in_batches
from fsviz.detection.windowed.plan import baseline_rows, bootstrap_draws
from fsviz.detection.windowed.samples import Samples
from fsviz.models import build_model
from fsviz.models.base import spread_rows
from fsviz.settings import Settings
from fsviz.types import Floats, Ints

# Holding one window out of a pool of this many adds under 2% to the variance of a statistic.
_AMPLE_WINDOWS = 8
_RUN_ROWS = 20  # for each order of differences
# 1 would suit a single round of filling; each refit passes some of its noise on to the next.
_FILLING_NOISE = 1.5


class Draws(NamedTuple):
    scores: Floats  # (draws, sensors)
    positions: Ints  # in rising order; two draws closer than `reach` have rows in common
    reach: int


_memory: ContextVar[dict[object, Draws] | None] = ContextVar("draws", default=None)


@contextmanager
def remembering(memory: dict[object, Draws]) -> Iterator[None]:
    """For one who scans against the same reference again and again: keeps the last draws there."""
    token = _memory.set(memory)
    try:
        yield
    finally:
        _memory.reset(token)


def window_bootstrap(
    reference: Floats, baseline: int, settings: Settings, report: Callable[[float], None]
) -> Draws:
    """By whichever bootstrap the settings of a scan name."""
    assert settings.window
    if (memory := _memory.get()) is None:
        memory = {}
    if (key := (hash(reference.tobytes()), baseline, settings)) not in memory:
        memory.clear()
        if settings.bootstrap == "time":
            memory[key] = time_bootstrap(reference, settings.window, settings, report)
        else:
            memory[key] = simple_bootstrap(reference, (baseline, settings.window), settings, report)
    return memory[key]


def simple_bootstrap(
    pool: Floats, sizes: tuple[int, int], settings: Settings, report: Callable[[float], None]
) -> Draws:
    """Pairs of random rows, of the given `sizes`.

    Where the pool has the rows, they are dealt without replacement, which makes the test exact.
    """
    baseline, window = sizes
    deal = len(pool) >= min(baseline + window, _AMPLE_WINDOWS * window)
    # Consecutive differences share a reading, so they are drawn in short runs that keep that tie.
    run = max(1, min(_RUN_ROWS * settings.differences, min(sizes) // 10))
    available, needed = len(pool) // run, math.ceil((baseline + window) / run)

    def pick(draw: int) -> Ints:
        rng = np.random.default_rng([settings.seed, draw])
        runs = rng.choice(available, min(needed, available) if deal else needed, not deal)
        return (runs[:, None] * run + np.arange(run)).ravel()[-baseline - window :]

    draws = np.arange(bootstrap_draws(settings.alpha))
    scores = _score_pairs(pool, pick, draws, window, settings, report)
    if settings.divergence == "fisher" and not deal:
        # Fisher scores grow with the precision matrix, which a finite pool overstates this much.
        scores *= (len(pool) - pool.shape[1] - 2) / len(pool)
    return Draws(scores, draws, 1)


def time_bootstrap(
    reference: Floats, window: int, settings: Settings, report: Callable[[float], None]
) -> Draws:
    """Unbroken windows of the reference, each against the window before it or all the rest."""
    preceding = settings.baseline == "preceding"
    size = baseline_rows(len(reference) - window, window, settings)
    others = spread_rows(np.arange(len(reference) - window), size)

    def pick(start: int) -> Ints:
        baseline = (
            np.arange(start - window, start) if preceding else others + window * (others >= start)
        )
        return np.concatenate([baseline, np.arange(start, start + window)])

    # One start in each of as many equal stretches, so that no part of the reference is missed.
    first, count = window * preceding, bootstrap_draws(settings.alpha)
    shares = (np.arange(count) + np.random.default_rng(settings.seed).random(count)) / count
    starts = first + (shares * (len(reference) - window - first + 1)).astype(int)
    scores = _score_pairs(reference, pick, starts, window, settings, report)
    # In a short reference the middle draw overlaps all the others, so the nearest third must do.
    return Draws(scores, starts, min(window + first, int(np.ptp(starts)) // 3 + 1))


def allow_for_gaps(draws: Draws, samples: Samples, window: int, settings: Settings) -> Draws:
    """Raise the draws, which took the reference's filled cells for readings."""
    if samples.reference_gaps is None or settings.baseline == "preceding":
        return draws
    # A covariance rests on the rows where both sensors were read, and filling adds its own noise.
    read = 1 - samples.reference_gaps.mean(axis=0)
    both_read = read * read.mean()
    error = 1 + _FILLING_NOISE * (1 / both_read - both_read)
    # A query filled from the reference shares some of that error, which then cancels.
    if samples.query_gaps is not None:
        error *= (1 - np.median(samples.query_gaps.mean(axis=1))) ** 4
    variance = 1 + np.maximum(error - 1, 0) * window / (window + len(samples.reference))
    # KS grows with the size of an error, and the other divergences with its square.
    factor = np.sqrt(variance) if settings.divergence == "ks" else variance
    return draws._replace(scores=draws.scores * factor)


def _score_pairs(
    pool: Floats,
    pick: Callable[[int], Ints],
    draws: Ints,
    window: int,
    settings: Settings,
    report: Callable[[float], None],
) -> Floats:
    """`pick` gives a draw's rows: those of the baseline, then those of the window."""
    model = build_model(settings)

    def job(batch: slice) -> Job:
        rows = pool.take([pick(draw) for draw in draws[batch]], axis=0)
        return lambda: model.scores(model.fit(rows[:, :-window]), model.fit(rows[:, -window:]))

    return in_batches(job, len(draws), model, (len(pick(draws[0])), pool.shape[1]), report)
