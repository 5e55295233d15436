"""The second stage: which sensors to blame, once a shift has been detected."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from fsviz.detection.windowed.gaps import fill_gaps
from fsviz.detection.windowed.samples import Samples
from fsviz.models import build_model
from fsviz.settings import Settings
from fsviz.types import Floats

# Given one of an alarm's windows and the sensors to ignore: the others' scores over thresholds.
Retest: TypeAlias = Callable[[int, list[int]], Floats]

_MOST_NAMES = 10  # when no budget is given
_LASTING = 0.25  # the share of an alarm's windows in which a further suspect must cross
_CLOSE = 0.7  # a sensor with this share of the top score is a rival for the first place
_MOST_RIVALS = 25


class Suspects(NamedTuple):
    columns: tuple[int, ...]
    ambiguous: bool = False


def name_suspects(ratios: Floats, budget: int | None, retest: Retest) -> Suspects:
    """Blame by `ratios`, the scores over their thresholds in an alarm's (windows, sensors).

    A budget names the top sensors, as in the paper. Without one, a sensor is named only if it
    still crosses once those above it are ignored, since a liar raises its neighbours' scores too.
    """
    strength = np.nansum(ratios, axis=0)
    order = np.argsort(-strength, kind="stable")
    order = order[~np.isnan(ratios[:, order]).all(axis=0)]
    if budget is not None:
        return Suspects(tuple(order[:budget].tolist()))
    crossed = ratios > 1
    order = order[crossed[:, order].any(axis=0)]
    rivals = order[strength[order] >= _CLOSE * strength[order[0]]][:_MOST_RIVALS].tolist()
    leaders = _best_explanations(rivals, _typical_window(ratios[:, order[0]]), retest)
    if len(leaders) > 1:
        return Suspects(tuple(leaders), ambiguous=True)
    lasting = order[crossed[:, order].mean(axis=0) >= _LASTING].tolist()
    return Suspects(_with_accomplices(leaders[0], lasting, ratios, retest))


def scores_without(
    ignored: list[int], settings: Settings, samples: Samples, baseline: Floats, rows: slice
) -> Floats:
    """One score per sensor for some query rows, from a model that leaves `ignored` out."""
    kept = ~np.isin(samples.columns, ignored)
    scores = np.full(len(kept), np.nan)
    if kept.any():
        model = build_model(settings)
        before, during = baseline[:, kept], samples.query[rows, kept]
        if ignored and samples.query_gaps is not None:
            # A gap that was filled from a liar's readings would pass the lie on.
            during[samples.query_gaps[rows, kept]] = np.nan
            fill_gaps(before, during, model.reads_ranks, settings.seed)
        scores[kept] = model.compare(before, during)
    scores = samples.with_moves(scores, rows)
    scores[ignored] = np.nan
    return scores


def _best_explanations(rivals: list[int], window: int, retest: Retest) -> list[int]:
    """The rival without which the least alarm is left, or all those without which none is.

    The top score alone would mislead: KS and AD are bounded, and a gross lie takes every
    neighbour to the bound. Sensors that vouch only for each other cannot be told apart.
    """
    if len(rivals) == 1:
        return rivals
    left = np.array([np.nansum(np.maximum(retest(window, [rival]) - 1, 0)) for rival in rivals])
    return np.compress(left == 0, rivals).tolist() or [rivals[np.argmin(left)]]


def _with_accomplices(
    first: int, candidates: list[int], ratios: Floats, retest: Retest
) -> tuple[int, ...]:
    named = [first]
    retested: dict[int, Floats] = {}
    for column in candidates:
        if column == first or len(named) == _MOST_NAMES:
            continue
        window = _typical_window(ratios[:, column])
        if window not in retested:
            retested[window] = retest(window, named)
        if retested[window][column] > 1:
            named.append(column)
            retested.clear()
    return tuple(named)


def _typical_window(ratios: Floats) -> int:
    """Of a sensor's median crossing, because its highest may owe much to chance."""
    windows = np.flatnonzero(ratios > 1)
    return int(windows[np.argsort(ratios[windows])[len(windows) // 2]])
