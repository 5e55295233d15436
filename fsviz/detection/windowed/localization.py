"""The second stage: which sensors to blame, once a shift has been detected."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fsviz.detection.windowed.samples import Samples
from fsviz.models import Model
from fsviz.types import Floats

_MOST_NAMES = 10  # when no budget is given
_LASTING = 0.25  # the share of an alarm's windows in which a further suspect must cross
_TIED = 1e-3


class Suspects(NamedTuple):
    columns: tuple[int, ...]
    ambiguous: bool


def name_suspects(
    ratios: Floats, budget: int | None, retest: Callable[[int, list[int]], Floats]
) -> Suspects:
    """Blame by `ratios`, the scores over their thresholds in an alarm's (windows, sensors).

    A budget names the top sensors, as in the paper. Without one, a sensor is named only if it
    still crosses once those above it are ignored, since a liar raises its neighbours' scores too.
    `retest(window, ignored)` gives those ratios.
    """
    crossed = ratios > 1
    strength = np.nansum(ratios, axis=0)
    order = np.argsort(-strength, kind="stable")
    order = order[~np.isnan(ratios[:, order]).all(axis=0)]
    if budget is not None:
        return _suspects(order[:budget].tolist(), order[budget:].tolist(), strength)
    first, *candidates = order[crossed[:, order].any(axis=0)].tolist()
    lasting = crossed.mean(axis=0) >= _LASTING
    named = [first]
    retested: dict[int, Floats] = {}
    for column in filter(lasting.__getitem__, candidates):
        if len(named) == _MOST_NAMES:
            break
        # Its median crossing, because its highest may owe much to chance.
        windows = np.flatnonzero(crossed[:, column])
        window = int(windows[np.argsort(ratios[windows, column])[len(windows) // 2]])
        if window not in retested:
            retested[window] = retest(window, named)
        if retested[window][column] > 1:
            named.append(column)
            retested.clear()
    return _suspects(named, [column for column in candidates if column not in named], strength)


def scores_without(
    ignored: list[int], model: Model, samples: Samples, baseline: Floats, rows: slice
) -> Floats:
    """One score per sensor for some query rows, from a model that leaves `ignored` out."""
    kept = ~np.isin(samples.columns, ignored)
    scores = np.full(len(kept), np.nan)
    if kept.any():
        scores[kept] = model.compare(baseline[:, kept], samples.query[rows, kept])
    return samples.with_moves(scores, rows)


def _suspects(named: list[int], others: list[int], strength: Floats) -> Suspects:
    """Sensors that vouch only for each other score alike, and then either may be the liar."""
    tied = bool(others) and strength[others[0]] > (1 - _TIED) * strength[named[-1]]
    return Suspects(tuple(named), tied)
