"""Predict one sensor from the few others that say most about it: its witnesses."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fsviz.detection.witness.tracks import Track, lagged
from fsviz.types import Floats, Ints

FOLDS = 5
MOST_TERMS = 24
RIDGE = 1e-5


@dataclass(frozen=True, eq=False)
class Predictor:
    """intercept + sum of weight * (what `sensor` read `lag` rows earlier)."""

    sensors: Ints
    lags: Ints
    weights: Floats
    intercept: float
    gains: Floats  # the share of the variance that each term explains beyond those before it

    @cached_property
    def witnesses(self) -> list[int]:
        """The sensors used, the most telling first."""
        told = np.bincount(self.sensors, self.gains)
        return np.argsort(-told)[: np.count_nonzero(told)].tolist()

    @property
    def lookahead(self) -> int:
        """How many later rows a prediction needs."""
        return -int(self.lags.min(initial=0))

    def predict(self, track: Track, rows: slice) -> Floats:
        prediction = np.full(rows.stop - rows.start, self.intercept, np.float32)
        for sensor, lag, weight in zip(self.sensors, self.lags, self.weights.tolist(), strict=True):
            prediction += weight * lagged(track.values[sensor], lag, rows)
        return prediction

    def doubt(self, track: Track, rows: slice) -> Floats:
        """The variance that guessed and out-of-range readings add to the prediction."""
        doubt = np.zeros(rows.stop - rows.start, np.float32)
        for sensor, lag, weight in zip(self.sensors, self.lags, self.weights, strict=True):
            cells = lagged(track.doubt[sensor], lag, rows)
            doubtful = np.flatnonzero(cells > 0)
            doubt[doubtful] += weight**2 * cells[doubtful]
        return doubt


@dataclass(frozen=True, eq=False)
class Regression:
    """Fits predictors on a reference."""

    reference: Track
    lags: tuple[int, ...]  # starts with 0
    least_gain: float  # the share of the remaining variance that a new term has to explain

    @cached_property
    def covariance(self) -> Floats:
        return lagged_covariance(self.reference, self.lags, slice(0, self.reference.rows))

    def fit(self, sensor: int, without: Collection[int]) -> tuple[Predictor, Floats]:
        """The predictor, and its prediction of each stretch of the reference from the others."""
        allowed = np.ones(len(self.reference.values), bool)
        allowed[[sensor, *without]] = False
        terms, gains = _select(
            self.covariance, sensor, np.tile(allowed, len(self.lags)), self.least_gain
        )
        sensors, lags = terms % len(allowed), np.array(self.lags)[terms // len(allowed)]
        track, rows = self.reference, slice(0, self.reference.rows)
        table = np.ones((len(terms) + 2, track.rows))
        # Rows with a guess or a spike count for little, but not for nothing: there may be no others.
        trusted = np.ones(track.rows)
        for place, (source, lag) in enumerate(zip([*sensors, sensor], [*lags, 0], strict=True), 1):
            table[place] = lagged(track.values[source], lag, rows)
            trusted[lagged(track.doubt[source], lag, rows) > 0] *= (
                1e-3 if source == sensor else 0.02
            )
        weights, held_out = _cross_validate(table, trusted)
        kept = slice(len(weights) - 1)
        return Predictor(sensors[kept], lags[kept], weights[1:], weights[0], gains[kept]), held_out


def lagged_covariance(
    track: Track, lags: tuple[int, ...], rows: slice, sensors: Ints | slice = slice(None)
) -> Floats:
    """Covariance of the sensors at each lag: all sensors at the first lag, then the second..."""
    products, sums = 0.0, 0.0
    for start in range(rows.start, rows.stop, 4096):
        block = slice(start, min(start + 4096, rows.stop))
        table = np.vstack([lagged(track.values, lag, block)[sensors] for lag in lags], dtype=float)
        table = table.clip(-8, 8)  # a spike must not choose the witnesses
        products, sums = products + table @ table.T, sums + table.sum(axis=1)
    count = rows.stop - rows.start
    return products / count - np.outer(sums, sums) / count**2


def _select(
    covariance: Floats, target: int, allowed: np.ndarray, least_gain: float
) -> tuple[Ints, Floats]:
    """Forward selection: each step takes the term that explains most of what is left."""
    variances = np.diag(covariance) * (1 + RIDGE) + 1e-12
    shared, total = covariance[target].copy(), variances[target]
    basis = np.zeros((MOST_TERMS, len(covariance)))
    terms: list[int] = []
    gains: list[float] = []
    for step in range(MOST_TERMS):
        gain = allowed * shared**2 / np.maximum(variances, 1e-12) / total
        best = int(gain.argmax())
        if gain[best] <= least_gain * max(1 - sum(gains), 10 * RIDGE):
            break
        size = np.sqrt(variances[best])
        basis[step] = (covariance[best] - basis[:step, best] @ basis[:step]) / size
        shared -= basis[step] * shared[best] / size
        variances -= basis[step] ** 2
        allowed[best] = False
        terms.append(best)
        gains.append(gain[best])
    return np.array(terms, int), np.array(gains)


def _cross_validate(table: Floats, trusted: Floats) -> tuple[Floats, Floats]:
    """Least squares of the last row of `table` on as many leading rows as predict it best.

    The folds are whole stretches: neighbouring rows are too alike to check each other.
    """
    folds = np.array_split(table * np.sqrt(trusted), FOLDS, axis=1)
    held = np.array([fold @ fold.T for fold in folds])
    whole = held.sum(axis=0)
    trained = np.concatenate([whole - held, [whole]])
    ridge = np.diag(RIDGE * np.diag(whole)[:-1] + 1e-9)
    # One Cholesky factor solves every leading subset of the terms at once.
    inverse = np.linalg.inv(np.linalg.cholesky(trained[:, :-1, :-1] + ridge))
    paths = np.cumsum(inverse * (inverse @ trained[:, :-1, -1:]), axis=1)
    errors = np.einsum(
        "fki,fki->k", paths[:-1] @ held[:, :-1, :-1] - 2 * held[:, -1:, :-1], paths[:-1]
    )
    best = int(errors.argmin())
    parts = np.array_split(table[:-1], FOLDS, axis=1)
    held_out = np.concatenate([path[best] @ part for path, part in zip(paths, parts, strict=False)])
    return paths[-1, best, : best + 1], held_out.astype(np.float32)
