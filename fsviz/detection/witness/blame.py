"""Who is behind a failed check: the sensor itself, or a witness that misled it?"""

from dataclasses import replace

import numpy as np

from fsviz.detection.witness.plant import LAGS, LEVELS, Plant
from fsviz.detection.witness.regression import lagged_covariance
from fsviz.detection.witness.sets import Separation
from fsviz.detection.witness.suspicion import Suspicion
from fsviz.detection.witness.tracks import Track, lagged
from fsviz.types import Floats, Ints

LARGEST_SET = 5
SHARE = 0.5
LOG = False


def culprits(
    lead: Suspicion, others: list[Suspicion], gone: set[int], plant: Plant, tracks: dict[int, Track]
) -> list[Suspicion]:
    """The blames that explain `lead`. The sensors in `gone` are already blamed for its rows."""
    beside = [one for one in others if one.covers(lead) or lead.covers(one)]
    dependants = {one.sensor for one in beside if lead.sensor in one.witnesses}
    candidates = ({lead.sensor} | lead.witnesses | dependants) - gone
    beside = [one for one in beside if one.sensor in candidates]
    around = np.array(sorted(candidates.union(*map(plant.witnesses, candidates)) - gone))
    loose = [one for one in beside if one.view != LEVELS and one.covers(lead)]
    if loose:
        view = max(loose, key=lambda one: one.peak).view
        named, rivals = _loosest(lead, sorted(candidates), around, plant, view, tracks[view])
    else:
        alarmed = sorted({one.sensor for one in beside})
        named, rivals = _farthest(lead, alarmed, around, plant, tracks[LEVELS])
    if LOG:
        print(
            lead.sensor,
            lead.view,
            lead.start,
            lead.raised,
            lead.stop,
            round(lead.peak, 1),
            "loose" if loose else "",
            named,
            rivals,
        )
    blames = []
    for sensor in named:
        own = [
            one for one in beside if one.sensor == sensor and one.covers(lead) and lead.covers(one)
        ]
        best = max(own, key=lambda one: one.peak, default=lead)
        raised = min(one.raised for one in beside if one.raised >= best.start)
        blames.append(replace(best, sensor=sensor, raised=raised, peak=lead.peak, rivals=rivals))
    return blames


def _loosest(
    lead: Suspicion, candidates: list[int], around: Ints, plant: Plant, view: int, track: Track
) -> tuple[list[int], tuple[int, ...]]:
    """The set whose movements are most plausibly independent of the rest, and its rivals."""
    lags = LAGS[view][:3]
    terms = (around + len(track.values) * np.arange(len(lags))[:, None]).ravel()
    before = plant.regression(view).covariance[np.ix_(terms, terms)]
    during = lagged_covariance(track, lags, slice(lead.start, lead.stop), around)
    separation = Separation(before, during, len(around))
    places, per_row = np.searchsorted(around, candidates).tolist(), view / lead.rows
    most = np.clip(len(around) // 2, 1, LARGEST_SET)
    named = separation.best_set(places, 6 * per_row, most, SHARE)
    rivals = separation.rivals(named, places, 4 * per_row)
    return around[named].tolist(), tuple(around[rivals].tolist())


def _farthest(
    lead: Suspicion, candidates: list[int], around: Ints, plant: Plant, track: Track
) -> tuple[list[int], tuple[int, ...]]:
    """The sensor farthest from what all the others imply: the likeliest, if only one is wrong."""
    covariance = plant.regression(LEVELS).covariance[np.ix_(around, around)]
    precision = np.linalg.inv(covariance + 1e-4 * np.eye(len(around)))
    weights = (precision / np.sqrt(np.diag(precision))[:, None])[
        np.searchsorted(around, candidates)
    ]

    def errors(start: int, stop: int) -> Floats:
        return weights @ lagged(track.values, 0, slice(start, stop))[around]

    during = errors(lead.start, lead.stop)
    if plant.drift_block and lead.start:
        before = errors(max(lead.start - 4 * plant.drift_block, 0), lead.start)
        during -= np.median(before, axis=1, keepdims=True)
    distances = np.square(during).mean(axis=1)
    first, *rest = np.argsort(-distances, kind="stable")
    close = [
        place
        for place in rest
        if distances[first] - distances[place] < min(1, 0.1 * distances[first])
    ]
    return [candidates[first]], tuple(candidates[place] for place in close)
