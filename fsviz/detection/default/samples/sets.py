"""Find the set of sensors that has come loose from the rest.

A lying sensor spoils the predictions of its honest neighbours, so the highest scores are not the
culprits. The culprits are the set whose independence from the rest best explains the query.
"""

from collections.abc import Iterable

import numpy as np

from fsviz.types import Floats, Ints

BEAM = 16
PATIENCE = 3  # sizes without a better set
LARGEST = 16


class Separation:
    """The log-likelihood ratio, per row, of "this set is independent of the rest in the query"."""

    def __init__(self, reference: Floats, query: Floats, query_share: float = 0.5) -> None:
        """From the two samples' covariances."""
        self._share = query_share
        reference, query = _correlation(reference), _correlation(query)
        pooled = (1 - query_share) * reference + query_share * query
        self._reference, self._pooled = _with_inverse(reference), _with_inverse(pooled)

    def gains(self, sets: Ints) -> Floats:
        """One ratio for each row of `sets`."""
        before, overall = _information(self._reference, sets), _information(self._pooled, sets)
        return ((1 - self._share) * before - overall) / self._share

    def best_set(self, candidates: Iterable[int], cost: float, most: int) -> list[int]:
        """The set that gains most after a `cost` per member, its most telling member first.

        Sets grow one member at a time from the best few of each size, since neighbours that were
        attacked together still agree, and none of them looks loose alone.
        """
        pool = np.array(sorted(candidates))
        beam = np.empty((1, 0), int)
        best, best_gain = pool[:1], -np.inf
        for size in range(1, min(most, len(pool), LARGEST) + 1):
            grown = np.column_stack([beam.repeat(len(pool), axis=0), np.tile(pool, len(beam))])
            grown.sort(axis=1)
            grown = np.unique(grown[np.diff(grown).all(axis=1)], axis=0)
            gains = self.gains(grown) - cost * size
            beam = grown[np.argsort(-gains)[:BEAM]]
            if gains.max() > best_gain:
                best, best_gain = beam[0], gains.max()
            elif size - len(best) >= PATIENCE:
                break
        return best[np.argsort(-self.gains(best[:, None]))].tolist()

    def rivals(self, chosen: list[int], candidates: Iterable[int], tie: float) -> list[int]:
        """The sensors that could stand in for a lone culprit and explain the query as well."""
        others = np.array([sensor for sensor in candidates if sensor not in chosen], int)
        if len(chosen) > 1 or not len(others):
            return []
        [best] = self.gains(np.array([chosen]))
        return others[best - self.gains(others[:, None]) < min(tie, 0.1 * abs(best))].tolist()


def _correlation(covariance: Floats) -> Floats:
    """With a little added to the diagonal, so that exactly dependent sensors have an inverse."""
    sizes = np.sqrt(np.diag(covariance).clip(1e-9))
    correlation = covariance / np.outer(sizes, sizes)
    np.fill_diagonal(correlation, 1 + 1e-4)
    return correlation


def _with_inverse(matrix: Floats) -> tuple[Floats, Floats]:
    return matrix, np.linalg.inv(matrix)


def _information(matrices: tuple[Floats, Floats], terms: Ints) -> Floats:
    """Mutual information between each row of `terms` and all other terms of a normal vector."""
    blocks = (matrix[terms[:, :, None], terms[:, None, :]] for matrix in matrices)
    return np.add(*(np.linalg.slogdet(block)[1] for block in blocks)) / 2
