"""Divergences between two samples laid along the last axis. Ties are allowed."""

import numpy as np

from fsviz.types import Floats, Mask


def kolmogorov_smirnov(first: Floats, second: Floats) -> Floats:
    """The widest distance between the two empirical CDFs."""
    gaps, ends_tie = _cdf_gaps(first, second)
    return np.max(np.abs(gaps) * ends_tie, axis=-1)


def anderson_darling(first: Floats, second: Floats) -> Floats:
    """The mean of (F - G)² / (H (1 - H)) under H, the pooled CDF.

    Times n·m / (n + m), this is Scholz and Stephens' statistic for two samples.
    """
    gaps, ends_tie = _cdf_gaps(first, second)
    size = gaps.shape[-1] + 1
    counts = np.arange(1, size)
    tie_sizes = np.diff(np.maximum.accumulate(counts * ends_tie, axis=-1), axis=-1, prepend=0)
    return (gaps**2 * tie_sizes) @ (size / (counts * (size - counts)))


def _cdf_gaps(first: Floats, second: Floats) -> tuple[Floats, Mask]:
    """F - G after each pooled value but the largest, and whether the next value is larger."""
    pooled = np.concatenate([first, second], axis=-1)
    in_first = np.argsort(pooled, axis=-1)[..., :-1] < first.shape[-1]
    pooled.sort(axis=-1)
    steps = np.where(in_first, second.shape[-1], -first.shape[-1])
    gaps = np.cumsum(steps, axis=-1) / (first.shape[-1] * second.shape[-1])
    return gaps, pooled[..., 1:] > pooled[..., :-1]


BETWEEN_SAMPLES = {"ks": kolmogorov_smirnov, "ad": anderson_darling}
