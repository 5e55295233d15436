"""Predict one sensor from the few others that say most about it: its witnesses."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from fsviz.detection.witness.tracks import Track, lagged
from fsviz.types import Floats, Ints

FOLDS = 5
MOST_TERMS = 48
RIDGE = 1e-5
LEAST_GAIN = 0.01  # the share of the remaining variance that a new term has to explain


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


class Regression:
    """Fits predictors on a reference, and tries each on stretches that it has not seen."""

    def __init__(self, reference: Track, lags: tuple[int, ...], memory: int | None) -> None:
        """`memory` is how many rows count as one. Where that is unknown, chance finds witnesses
        too, so each fold chooses its own and the stretch held out tells how many are real.
        """
        self.reference, self.lags = reference, lags
        edges = np.linspace(0, reference.rows, FOLDS + 1).astype(int).tolist()
        self._folds = [slice(*pair) for pair in pairwise(edges)]
        self.covariance = lagged_covariance(reference, lags, [slice(0, reference.rows)])
        self._fold_covariances = [
            lagged_covariance(reference, lags, [other for other in self._folds if other != fold])
            for fold in self._folds
            if memory is None
        ]
        best_by_chance = 2 * np.log(len(self.covariance)) * (memory or 0) / reference.rows
        self._least_gain = best_by_chance or LEAST_GAIN

    def fit(
        self, sensor: int, without: Collection[int], own_past: bool = False
    ) -> tuple[Predictor, Floats]:
        """The predictor, and its prediction of each stretch of the reference from the others."""
        allowed = np.ones((len(self.lags), len(self.reference.values)), bool)
        allowed[:, [sensor, *without]] = False
        allowed[1:, sensor] = own_past
        terms, gains = _select(self.covariance, sensor, allowed.flatten(), self._least_gain)
        fold_terms = [
            _select(covariance, sensor, allowed.flatten(), self._least_gain)[0]
            for covariance in self._fold_covariances
        ] or [terms] * FOLDS
        pool = np.unique(np.concatenate([terms, *fold_terms]))
        table, trust = self._table([*pool.tolist(), sensor])
        orders = [np.r_[0, 1 + np.searchsorted(pool, chosen)] for chosen in (*fold_terms, terms)]
        weights, held_out = _cross_validate(table, trust, self._folds, orders)
        places, sensors = np.divmod(terms[: len(weights) - 1], allowed.shape[1])
        lags = np.array(self.lags)[places]
        return Predictor(sensors, lags, weights[1:], weights[0], gains[: len(lags)]), held_out

    def _table(self, terms: list[int]) -> tuple[Floats, Floats]:
        """A row of ones and one for each term, the target last; and a weight for each moment."""
        track, rows = self.reference, slice(0, self.reference.rows)
        table, trust = np.ones((len(terms) + 1, track.rows)), np.ones(track.rows)
        for row, term in enumerate(terms, 1):
            place, sensor = divmod(term, len(track.values))
            table[row] = lagged(track.values[sensor], self.lags[place], rows)
            # A guess or a spike counts for little, but not for nothing: there may be no other rows.
            doubtful = lagged(track.doubt[sensor], self.lags[place], rows) > 0
            trust[doubtful] *= 1e-3 if row == len(terms) else 0.02
        return table, trust


def lagged_covariance(
    track: Track, lags: tuple[int, ...], spans: list[slice], sensors: Ints | slice = slice(None)
) -> Floats:
    """Covariance of the sensors at each lag: all sensors at the first lag, then the second..."""
    size = len(track.values[sensors, 0]) * len(lags)
    products, sums = np.zeros((size, size)), np.zeros(size)
    for span in spans:
        for start in range(span.start, span.stop, 4096):
            block = slice(start, min(start + 4096, span.stop))
            rows = [lagged(track.values, lag, block)[sensors] for lag in lags]
            table = np.vstack(rows, dtype=float).clip(-8, 8)  # no spike may choose the witnesses
            products += table @ table.T
            sums += table.sum(axis=1)
    count = max(sum(span.stop - span.start for span in spans), 1)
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


def _cross_validate(
    table: Floats, trust: Floats, folds: list[slice], orders: list[Ints]
) -> tuple[Floats, Floats]:
    """Least squares of the last row of `table` on as many others as predict it best.

    `orders` ranks the rows for each fold, and last for the whole. The folds are whole stretches:
    neighbouring moments are too alike to check each other.
    """
    weighted = table * np.sqrt(trust)
    held = np.array([weighted[:, fold] @ weighted[:, fold].T for fold in folds])
    whole = held.sum(axis=0)
    ridge = np.diag(RIDGE * np.diag(whole) + 1e-9)
    trained = np.concatenate([whole - held, [whole]]) + ridge
    paths = np.array([_path(*pair, len(orders[-1])) for pair in zip(trained, orders, strict=True)])
    misses = paths[:-1] - np.eye(len(table))[-1]
    best = int(np.einsum("fki,fki->k", misses @ held, misses).argmin())
    held_out = [path[best] @ table[:, fold] for path, fold in zip(paths, folds, strict=False)]
    return paths[-1, best, orders[-1][: best + 1]], np.concatenate(held_out, dtype=np.float32)


def _path(products: Floats, order: Ints, steps: int) -> Floats:
    """The weights on the first 1, 2, ... `steps` rows in `order`: one Cholesky factor gives all."""
    inverse = np.linalg.inv(np.linalg.cholesky(products[order[:, None], order]))
    path = np.zeros((len(order), len(products)))
    path[:, order] = np.cumsum(inverse * (inverse @ products[order, -1:]), axis=0)
    return path[np.minimum(np.arange(steps), len(order) - 1)]
