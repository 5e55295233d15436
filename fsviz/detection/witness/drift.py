"""Whether a plant's relations hold still, and how to follow them where they don't."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fsviz.detection.witness.cusum import variance_per_row
from fsviz.detection.witness.levels import Scale
from fsviz.detection.witness.relation import Errors, Relation
from fsviz.detection.witness.suspicion import Suspicion
from fsviz.detection.witness.tracks import Track
from fsviz.types import Floats, Mask

RECENT_BLOCKS = 12  # together half as long as the reference
MOST_UNREST = 0.05
MOST_WANDER = 2.3  # for the median sensor, and twice that for any


def is_steady(fits: Sequence[tuple[Relation, Errors]], reference: Track) -> bool:
    if not fits:
        return True
    rows = slice(0, reference.rows)
    jumps = (relation.jumps(relation.errors(reference, rows)) for relation, _ in fits)
    unrest = np.median([_unrest(sizes[known]) for sizes, known in jumps])
    wander = [_wander(relation, held_out) for relation, held_out in fits]
    return bool(unrest <= MOST_UNREST and max(np.median(wander), max(wander) / 2) <= MOST_WANDER)


def has_seasons(reference: Floats, data: Floats, scale: Scale, sensors: list[int]) -> bool:
    """Whether most sensors grow calmer or livelier over both records, which a few liars cannot do.

    A short reference may lie within one season, and look steady for that reason alone.
    """
    records = [scale.standardize(record, sensors) for record in (reference, data)]
    unrests = []
    for place, sensor in enumerate(sensors):
        changes = np.abs(np.concatenate([np.diff(record[place]) for record in records]))
        unrests.append(_unrest(changes[~np.isnan(changes)] / np.sqrt(scale.restlessness[sensor])))
    return bool(np.quantile(unrests, 0.5, method="lower") > MOST_UNREST)


def has_drifted(blamed: Sequence[Suspicion], sensors: int, rows: int) -> bool:
    """Whether so many levels are off for so long that the reference only looked steady."""
    off: Counter[int] = Counter()
    for blame in blamed:
        off[blame.sensor] += blame.rows * (blame.kind == "shifted")
    return sum(4 * total > rows for total in off.values()) >= max(4, sensors / 3)


def block_rows(reference_rows: int) -> int:
    return max(reference_rows // (2 * RECENT_BLOCKS), 4)


def _unrest(jumps: Floats) -> float:
    """By what share the size of `jumps`, in deviations, differs between tenths, beyond chance.

    A plant whose noise changes has modes and seasons, and will show new ones in the data.
    """
    sizes = np.minimum(jumps, 4)
    if len(sizes) < 50 or not sizes.any():
        return 0.0
    between = np.var([tenth.mean() for tenth in np.array_split(sizes, 10)])
    by_chance = 10 * sizes.var() / len(sizes)
    return float(np.sqrt(max(between - 2 * by_chance, 0)) / sizes.mean())


def _wander(relation: Relation, errors: Errors) -> float:
    """How much more the errors swing over long stretches than over short: 1 if they just fade."""
    standard = (errors.values / relation.spread(errors))[errors.present]
    totals = np.cumulative_sum(standard - standard.mean(), dtype=float, include_initial=True)

    def excess(block: int) -> float:
        lags = np.arange(1, block)
        fading = 1 + 2 * ((1 - lags / block) * np.clip(relation.persistence, 0, 1) ** lags).sum()
        return variance_per_row(totals, block) / fading

    return excess(len(standard) // 10) / (excess(max(len(standard) // 80, 1)) + 1e-9)


def recent_median(series: Floats, present: Mask, block: int) -> Floats:
    """At each row, the median of the means of the blocks before it. It follows drift, not steps."""
    starts = np.arange(0, len(series), block)
    counts = np.add.reduceat(present, starts, dtype=float)
    means = np.add.reduceat(series * present, starts) / np.where(counts > block / 4, counts, np.nan)
    medians = pd.Series(means).dropna().rolling(RECENT_BLOCKS, min_periods=1).median()
    before = medians.reindex(range(len(means) + 1)).shift().ffill().bfill().fillna(0)
    return np.repeat(before.to_numpy(np.float32), block)[: len(series)]


def with_recent_past(rows: slice, block: int) -> slice:
    """`rows`, and the blocks before them that `recent_median` looks back on."""
    return slice(max(rows.start // block - 2 * RECENT_BLOCKS, 0) * block, rows.stop)
