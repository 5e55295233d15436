"""Add evidence up row by row, and say when there is more of it than a clean record gathers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage, special

from fsviz.types import Floats

OVERLAP = 10  # stretches overlap and come in all lengths, which multiplies their chances
FEWEST_BLOCKS = 10  # for a variance


@dataclass(frozen=True)
class Excursion:
    start: int
    raised: int
    stop: int
    peak: float


@dataclass(frozen=True)
class Allowance:
    """How seldom a limit may be crossed by chance."""

    chance: float
    rows: int  # in a record this long
    memory: int | None  # the most rows that a sum may span

    def share(self, parts: int) -> "Allowance":
        return replace(self, chance=self.chance / parts)


def running_sum(evidence: Floats, memory: int | None = None) -> Floats:
    """At each row, the largest sum of a stretch that ends there (Page's CUSUM)."""
    totals = np.zeros(len(evidence) + 1)
    np.cumsum(evidence, dtype=float, out=totals[1:])
    if memory is None or memory >= len(evidence):
        totals -= np.minimum.accumulate(totals)
    else:
        totals -= ndimage.minimum_filter1d(totals, memory + 1, origin=memory // 2, mode="nearest")
    return totals[1:]


def limit(clean: Floats, allowance: Allowance, margin: float) -> float:
    """The sum that evidence like `clean`, which falls on average, is not expected to reach.

    The larger of two figures: what a normal sum with the same correlation reaches at any
    length, and a margin over the most that the clean evidence did reach.
    """
    rows, drift = len(clean), float(clean.mean())
    totals = np.cumulative_sum(clean - drift, dtype=float, include_initial=True)
    blocks = 2 ** np.arange(max(rows // FEWEST_BLOCKS, 1).bit_length())
    variances = [variance_per_row(totals, block) for block in blocks.tolist()]
    longest = max(min(allowance.memory or allowance.rows, allowance.rows), 1)
    doublings = np.arange(0, np.log2(longest) + 0.25, 0.5)
    lengths = 2**doublings
    per_row = np.interp(doublings, np.arange(len(variances)), np.maximum.accumulate(variances))
    # The second term is the error in the clean mean itself.
    deviations = np.sqrt(per_row * lengths * (1 + lengths / rows))
    chances = allowance.chance * np.minimum(lengths / allowance.rows, 0.5) / OVERLAP
    chances *= min(rows / allowance.rows, 1)  # a tail that was never seen is heavier than normal
    # Slow evidence shows few independent swings in a reference, so its spread is itself unsure.
    slowness = max(variances) / variances[0] if variances[0] else 1
    swings = rows / np.maximum(slowness, np.minimum(lengths, blocks[-1]) / 1.5)
    normal = np.max(-special.stdtrit(swings.clip(8), chances) * deviations + drift * lengths)
    return max(float(normal), margin * float(running_sum(clean, allowance.memory).max()))


def variance_per_row(totals: Floats, block: int) -> float:
    """Of the sums of `block` rows of a centred series, given its running `totals`."""
    stride = max(block // 4, 1)
    sums = totals[block::stride] - totals[:-block:stride]
    return float(sums @ sums) / len(sums) / block


def excursions(evidence: Floats, memory: int | None = None) -> tuple[list[Excursion], Floats]:
    """Where the sum of `evidence`, in units of its limit, passes 1; and that sum at each row.

    An excursion ends at its peak, once the sum has fallen back far or for long. The sum then starts
    afresh, so that one incident does not cast a shadow over the next.
    """
    sums = running_sum(evidence, memory)
    found: list[Excursion] = []
    begin = 0
    while begin < len(sums) and sums[raised := begin + int(np.argmax(sums[begin:] > 1))] > 1:
        earliest = max(begin, raised + 1 - (memory or len(sums)))
        start = raised - int(np.cumsum(evidence[earliest : raised + 1][::-1], dtype=float).argmax())
        stop = _peak(evidence, start, raised) + 1
        found.append(Excursion(start, raised, stop, float(sums[raised:stop].max())))
        _restart(sums, evidence, stop, memory)
        begin = stop
    return found, sums


def _growing(start: int, stop: int) -> Iterator[int]:
    """Ever later ends, so that a short search in a long record stays short."""
    length = 1024
    while start + length < stop:
        yield start + length
        length *= 4
    yield stop


def _peak(evidence: Floats, start: int, raised: int) -> int:
    for end in _growing(raised, len(evidence)):
        totals = np.cumsum(evidence[start:end], dtype=float)[raised - start :]
        highest = np.maximum.accumulate(totals)
        rows = np.arange(raised - start, end - start)
        at_peak = np.maximum.accumulate(np.where(totals == highest, rows, 0))
        drop = highest - totals
        fallen = np.flatnonzero((drop > 1) & ((drop > highest / 4) | (rows > 1.25 * at_peak)))
        if len(fallen):
            totals = totals[: fallen[0]]
            break
    return raised + int(totals.argmax())


def _restart(sums: Floats, evidence: Floats, row: int, memory: int | None) -> None:
    """Once the old sum has been back at 0, the new one equals it."""
    end = next((end for end in _growing(row, len(sums)) if not sums[row:end].all()), len(sums))
    sums[row:end] = running_sum(evidence[row:end], memory)
