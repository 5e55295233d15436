"""Compare two samples of independent rows, with no bootstrap.

Each sensor is predicted from the others, on normal scores and with weights from both samples.
Then z-tests ask whether it follows its prediction less closely in the query, whether its error
has another mean or size, and whether its sign has flipped.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special, stats

from fsviz.detection.default.samples.sets import Separation
from fsviz.detection.default.signals.channels import find_copies
from fsviz.detection.findings import CompareFindings
from fsviz.errors import InputError
from fsviz.settings import Settings
from fsviz.types import Floats, Ints, Sensor
from fsviz.wording import listed

FEWEST_READINGS = 10
SMALLEST_P = 1e-300
COUPLING = 0
# Each test's share of alpha, per tail. Lost coupling is what a careful attacker cannot avoid.
# A quarter is left over, for what the normal approximation gets wrong.
SHARES = np.array([[0.55], [0.05], [0.05], [0.01]])
RETEST_SHARE = 0.2  # of alpha, for naming further culprits once some are found
SET_COST = 4.5  # the log likelihood that one more culprit has to add
TIE = 0.5  # a rival this close in log likelihood is named too


def compare_unordered(
    reference: Floats, query: Floats, names: Sequence[Sensor], settings: Settings
) -> CompareFindings:
    usable = _usable(reference, query)
    copies = find_copies(np.concatenate([reference, query]), usable)
    columns = np.setdiff1d(usable, list(copies))
    if not len(columns):
        raise InputError(
            f"Nothing to test: no sensor changes and has {FEWEST_READINGS} readings or more in "
            "both samples. Give longer samples, or other sensors."
        )
    samples = _normal_scores(reference[:, columns], query[:, columns])
    alone = settings.sensor is not None
    limits = -special.ndtri(SHARES * settings.alpha / (1 if alone else len(columns)))
    z_scores = np.full((len(SHARES), len(names)), np.nan)
    z_scores[:, columns] = _z_scores(*samples)
    z_scores[:, list(copies)] = z_scores[:, list(copies.values())]
    left_out = [name for name, z in zip(names, z_scores[0], strict=True) if np.isnan(z)]

    if alone:
        if settings.sensor in left_out:
            raise InputError(f"{settings.sensor} is constant or hardly read. Choose another.")
        z_scores[:, [name != settings.sensor for name in names]] = np.nan
        suspects, ambiguous = np.flatnonzero((z_scores > limits).any(axis=0)).tolist(), False
    else:
        named, ambiguous = _name(*samples, limits, settings.budget)
        suspects = columns[named].tolist()
        suspects += [copy for copy, original in copies.items() if original in suspects]
    scores = (z_scores / limits).max(axis=0).clip(0)
    notes = [f"Left out as constant or hardly read: {listed(left_out, 12)}."] if left_out else []
    if len(columns) == 1:
        notes.append("Only one sensor moves, so nothing can vouch for it.")
    return CompareFindings(
        scores=scores,
        thresholds=np.where(np.isnan(scores), np.nan, 1.0),
        p_values=(special.ndtr(-z_scores) / SHARES).min(axis=0).clip(SMALLEST_P, 1),
        detected=bool(suspects),
        suspects=tuple(suspects[: settings.budget]),
        ambiguous=ambiguous,
        settings=settings,
        notes=notes,
    )


def _usable(reference: Floats, query: Floats) -> Ints:
    pooled = np.concatenate([reference, query])
    moves = np.fmax.reduce(pooled, initial=-np.inf) > np.fmin.reduce(pooled, initial=np.inf)
    read = [(~np.isnan(sample)).sum(axis=0) >= FEWEST_READINGS for sample in (reference, query)]
    return np.flatnonzero(moves & read[0] & read[1])


def _normal_scores(reference: Floats, query: Floats) -> tuple[Floats, Floats]:
    reference, query = (sample[~np.isnan(sample).all(axis=1)] for sample in (reference, query))
    pooled = np.concatenate([_with_gaps_of(query, reference), _with_gaps_of(reference, query)])
    # Missing readings rank last, and take no rank from the others.
    ranks = stats.rankdata(np.nan_to_num(pooled, nan=np.inf), axis=0)
    ranks[np.isnan(pooled)] = np.nan
    scores = special.ndtri(ranks / ((~np.isnan(pooled)).sum(axis=0) + 1))
    scores /= np.nanstd(scores, axis=0).clip(1e-9)
    return scores[: len(reference)], scores[len(reference) :]


def _with_gaps_of(other: Floats, sample: Floats) -> Floats:
    """As gappy as `other`, so that a missing witness is not mistaken for a lost coupling."""
    own = np.isnan(sample)
    theirs = np.isnan(other)[np.arange(len(sample)) * len(other) // len(sample)]
    extra = theirs & ~own
    extra &= extra.cumsum(axis=0) <= theirs.sum(axis=0) - own.sum(axis=0)
    return np.where(extra, np.nan, sample)


def _covariance(sample: Floats) -> Floats:
    centred = np.nan_to_num(sample - _mean(sample))
    return centred.T @ centred / len(centred)


def _z_scores(reference: Floats, query: Floats) -> Floats:
    """(tests, sensors): lost coupling, a shifted error, a resized error, a flipped sign."""
    samples, rows = (reference, query), len(reference) + len(query)
    pooled = _covariance(reference) * len(reference) + _covariance(query) * len(query)
    weights = _weights(pooled / rows, rows)
    couplings, errors, sizes = [], [], []
    for sample in samples:
        predicted = np.where(np.isnan(sample), _mean(sample), sample) @ weights
        error = sample - predicted
        couplings.append(_correlation_terms(sample, np.where(np.isnan(sample), np.nan, predicted)))
        errors.append(error)
        sizes.append(np.abs(error - _mean(error)))
    changes = np.abs([_fall(*errors), _fall(*sizes)])
    return np.array([_fall(*couplings), *changes, _reversal(reference, query)])


def _weights(covariance: Floats, rows: int) -> Floats:
    """Column j predicts sensor j from the others."""
    identity = np.eye(len(covariance))
    precision = np.linalg.inv(covariance + (1e-4 + (len(covariance) / rows) ** 2) * identity)
    return identity - precision / np.diag(precision)


def _reversal(reference: Floats, query: Floats) -> Floats:
    """A flipped sensor cancels out of the pooled weights, so this takes the reference's."""
    centred = np.nan_to_num(query - _mean(query))
    products = centred * (centred @ _weights(_covariance(reference), len(reference)))
    return -products.sum(axis=0) / np.sqrt(np.square(products).sum(axis=0) + 1e-12)


def _correlation_terms(first: Floats, second: Floats) -> Floats:
    """One term a row. Their mean is the correlation, and their spread gives its standard error."""
    first, second = (
        (series - _mean(series)) / np.sqrt(_mean(np.square(series - _mean(series))) + 1e-12)
        for series in (first, second)
    )
    correlation = _mean(first * second)
    return first * second - correlation * ((first**2 + second**2) / 2 - 1)


def _fall(before: Floats, after: Floats) -> Floats:
    """From one mean to the other, in the standard errors of a random split of the rows."""
    pooled = np.concatenate([before, after])
    variance = _mean(np.square(pooled - _mean(pooled)))
    share = sum(1 / (~np.isnan(terms)).sum(axis=0).clip(1) for terms in (before, after))
    return (_mean(before) - _mean(after)) / np.sqrt(variance * share + 1e-12)


def _mean(terms: Floats) -> Floats:
    known = ~np.isnan(terms)
    return terms.sum(axis=0, where=known) / known.sum(axis=0).clip(1)


def _name(
    reference: Floats, query: Floats, limits: Floats, budget: int | None
) -> tuple[list[int], bool]:
    """Blame, retest the rest without the blamed, and repeat. Also whether it is a toss-up."""
    rest = np.arange(reference.shape[1])
    named: list[int] = []
    rivals: list[int] = []
    stricter = -special.ndtri(RETEST_SHARE * special.ndtr(-limits))
    while len(rest):
        scores = _z_scores(reference[:, rest], query[:, rest]) / limits
        if scores.max() <= 1 and not 0 < len(named) < (budget or 0):
            break
        test, loudest = np.unravel_index(scores.argmax(), scores.shape)
        if test == COUPLING and scores.max() > 1:
            chosen, tied = _loose_set(reference[:, rest], query[:, rest], int(loudest))
        else:
            chosen, tied = [int(loudest)], []
        named, rivals = named + rest[chosen].tolist(), rest[tied].tolist()
        rest = np.delete(rest, chosen)
        limits = stricter
    ambiguous = len(named) == 1 and bool(rivals) and budget != 1
    return named + rivals if ambiguous else named, ambiguous


def _loose_set(reference: Floats, query: Floats, loudest: int) -> tuple[list[int], list[int]]:
    """The culprits and their rivals. A coupling that is only weaker points at the `loudest`."""
    sensors, share = reference.shape[1], len(query) / (len(reference) + len(query))
    separation = Separation(_covariance(reference), _covariance(query), share)
    cost = SET_COST / len(query)
    chosen = separation.best_set(range(sensors), cost, max(sensors // 2, 1))
    if separation.gains(np.array([chosen]))[0] <= cost * len(chosen):
        return [loudest], []
    return chosen, separation.rivals(chosen, range(sensors), TIE / len(query))
