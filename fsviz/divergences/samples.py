"""Divergences between two samples laid along the last axis. Ties are allowed."""

import numpy as np

from fsviz.types import Floats, Ints, Mask


def kolmogorov_smirnov(first: Floats, second: Floats) -> Floats:
    """The widest distance between the two empirical CDFs."""
    gaps, ends_tie = _cdf_gaps(first, second)
    gaps *= ends_tie
    return np.abs(gaps, out=gaps).max(axis=-1) / (first.shape[-1] * second.shape[-1])


def anderson_darling(first: Floats, second: Floats) -> Floats:
    """The mean of (F - G)² / (H (1 - H)) under H, the pooled CDF.

    Times n·m / (n + m), this is Scholz and Stephens' statistic for two samples.
    """
    gaps, ends_tie = _cdf_gaps(first, second)
    size = gaps.shape[-1] + 1
    counts = np.arange(1.0, size)
    terms = np.maximum.accumulate(ends_tie * counts, axis=-1)
    terms[..., 1:] = np.diff(terms, axis=-1)  # a tie's size at its last value, and 0 elsewhere
    terms *= gaps
    terms *= gaps
    return terms @ (size / (counts * (size - counts))) / (first.shape[-1] * second.shape[-1]) ** 2


def _cdf_gaps(first: Floats, second: Floats) -> tuple[Ints, Mask]:
    """n·m·(F - G) after each pooled value but the largest, and whether the next value is larger."""
    pooled = np.concatenate([first, second], axis=-1, dtype=np.float64)
    pooled += 0.0  # so that -0.0 ties with 0.0
    # Each value carries its sample in its last bit, which spares a far slower argsort.
    bits = pooled.view(np.int64)
    bits[..., : first.shape[-1]] |= 1
    bits[..., first.shape[-1] :] &= ~1
    pooled.sort(axis=-1)
    gaps = bits[..., :-1] & 1
    gaps *= pooled.shape[-1]
    gaps -= first.shape[-1]
    bits >>= 1
    return np.cumsum(gaps, axis=-1, out=gaps), bits[..., 1:] != bits[..., :-1]


BETWEEN_SAMPLES = {"ks": kolmogorov_smirnov, "ad": anderson_darling}
