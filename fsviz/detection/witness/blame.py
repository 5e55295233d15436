"""Who is behind a failed check: the sensor itself, or a witness that misled it?"""

from dataclasses import replace

import numpy as np

from fsviz.detection.witness.cusum import running_sum
from fsviz.detection.witness.plant import LAGS, LEVELS, SPANS, STEPS, Plant
from fsviz.detection.witness.regression import lagged_covariance
from fsviz.detection.witness.sets import Separation
from fsviz.detection.witness.steps import StepCheck
from fsviz.detection.witness.suspicion import Suspicion
from fsviz.detection.witness.tracks import Track, lagged
from fsviz.types import Floats, Ints

LARGEST_SET = 5
TIE = 0.05
FAR_BEYOND = 1  # deviations outside the range of the reference, on average


def culprits(
    lead: Suspicion,
    others: list[Suspicion],
    gone: set[int],
    recent: list[int],
    plant: Plant,
    tracks: dict[int, Track],
) -> list[Suspicion]:
    """The blames that explain `lead`.

    The sensors in `gone` are already blamed for its rows, and those in `recent` for rows close by.
    """
    beside = [one for one in others if one.covers(lead) or lead.covers(one)]
    dependants = {one.sensor for one in beside if lead.sensor in one.witnesses}
    candidates = ({lead.sensor} | lead.witnesses | dependants) - gone
    beside = [one for one in beside if one.sensor in candidates]
    around = np.array(sorted(candidates.union(*map(plant.witnesses, candidates)) - gone))
    loose = [one for one in beside if one.view in SPANS and one.covers(lead)]
    if lead.view == STEPS:
        named, rivals = _largest_step(lead, sorted(candidates), gone, plant, tracks[STEPS])
    elif loose:
        view = max(loose, key=lambda one: one.peak).view
        named, rivals = _loosest(lead, sorted(candidates), around, plant, view, tracks[view])
    else:
        alarmed = sorted({one.sensor for one in beside})
        named, rivals = _farthest(lead, alarmed, around, plant, tracks[LEVELS])
    if lead.sensor not in named:
        # An accused must account for the alarm: without it, the alarm has to fade.
        left = _peak(lead, lead.sensor, gone | set(named), plant, tracks)
        if left > max(1, lead.peak / 2):
            named, rivals = [lead.sensor], ()
    if rivals:
        named, rivals = _break_tie(lead, [*named, *rivals], gone, plant, tracks)
    # One lie that lasts longer is likelier than a second liar who takes over from the first.
    for liar in dict.fromkeys(sensor for sensor in recent if sensor in candidates):
        misled = {lead.sensor, *named} - {liar}
        peaks = (_peak(lead, sensor, gone | {liar}, plant, tracks) for sensor in misled)
        if all(peak <= max(1, lead.peak / 3) for peak in peaks):
            named, rivals = [liar], ()
            break
    named += _beyond_range(lead, named, around.tolist(), plant, tracks[LEVELS])
    return [replace(_blame(sensor, lead, beside), rivals=rivals) for sensor in named]


def _blame(sensor: int, lead: Suspicion, beside: list[Suspicion]) -> Suspicion:
    """For the rows of its own failed checks, where they match those of `lead`."""
    own = [one for one in beside if one.sensor == sensor and one.covers(lead)]
    best = max(filter(lead.covers, own), key=lambda one: one.peak, default=lead)
    # A replayed level is far off only now and then, while the coupling is lost throughout.
    for whole in own:
        if whole.view in SPANS and not best.covers(whole):
            start, stop = min(whole.start, best.start), max(whole.stop, best.stop)
            best = replace(whole, start=start, stop=stop)
    raised = min(one.raised for one in beside if one.raised >= best.start)
    return replace(best, sensor=sensor, raised=raised, peak=lead.peak)


def _peak(
    lead: Suspicion, sensor: int, without: set[int], plant: Plant, tracks: dict[int, Track]
) -> float:
    """The most evidence against a sensor in the rows of `lead`, from those not in `without`."""
    return max(
        float(running_sum(evidence, plant.allowance.memory).max())
        for view, check in plant.checks(sensor, without).items()
        for evidence in check.evidence(tracks[view], slice(lead.start, lead.stop))
    )


def _break_tie(
    lead: Suspicion, tied: list[int], gone: set[int], plant: Plant, tracks: dict[int, Track]
) -> tuple[list[int], tuple[int, ...]]:
    """Test each without the rest of them. Near twins differ only in how third parties see them."""
    tied = tied[:LARGEST_SET]
    peaks = {one: _peak(lead, one, gone | set(tied) - {one}, plant, tracks) for one in tied}
    first, second, *_ = sorted(tied, key=lambda sensor: -peaks[sensor])
    if peaks[first] > max(1, 2 * peaks[second]):
        return [first], ()
    return tied[:1], tuple(tied[1:])


def _beyond_range(
    lead: Suspicion, named: list[int], around: list[int], plant: Plant, track: Track
) -> list[int]:
    """A few neighbours that left their range with the culprit: they cannot clear each other."""
    rows = slice(lead.start, lead.stop)
    overshoots = {sensor: plant.scale.overshoot(track, sensor, rows) for sensor in around}
    beyond = [sensor for sensor in around if overshoots[sensor] > FAR_BEYOND]
    if plant.drift_block or named[0] not in beyond or 2 * len(beyond) > len(around):
        return []
    return sorted(set(beyond) - set(named), key=lambda sensor: -overshoots[sensor])


def _largest_step(
    lead: Suspicion, candidates: list[int], gone: set[int], plant: Plant, track: Track
) -> tuple[list[int], tuple[int, ...]]:
    """A step in one sensor shows in those that lean on it too, but smaller."""
    sizes = {lead.sensor: 0.0}
    for sensor in candidates:
        if isinstance(check := plant.checks(sensor, gone).get(STEPS), StepCheck):
            sizes[sensor] = float(check.sizes(track, slice(lead.start, lead.stop)).max())
    first, *rest = sorted(sizes, key=lambda sensor: -sizes[sensor])
    return [first], tuple(sensor for sensor in rest if sizes[first] - sizes[sensor] < 1)


def _loosest(
    lead: Suspicion, candidates: list[int], around: Ints, plant: Plant, view: int, track: Track
) -> tuple[list[int], tuple[int, ...]]:
    """The set whose movements are most plausibly independent of the rest, and its rivals."""
    lags = LAGS[view][:3]
    terms = (around + len(track.values) * np.arange(len(lags))[:, None]).ravel()
    before = plant.regression(view).covariance[np.ix_(terms, terms)]
    during = lagged_covariance(track, lags, [slice(lead.start, lead.stop)], around)
    separation = Separation(before, during, len(around))
    places, per_row = np.searchsorted(around, candidates).tolist(), view / lead.rows
    most = np.clip(len(around) // 2, 1, LARGEST_SET)
    # Couplings in a real record are unsteady, so a second culprit has to add a good deal.
    alone = float(separation.gains(np.array(places)[:, None]).max())
    named = separation.best_set(places, 6 * per_row + abs(alone) / 2, most)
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
    close = [place for place in rest if distances[place] > (1 - TIE) * distances[first]]
    return [candidates[first]], tuple(candidates[place] for place in close)
