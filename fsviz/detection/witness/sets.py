"""Find the set of sensors that has come loose from the rest.

A lying sensor spoils the predictions of its honest neighbours, so the highest scores are not the
culprits. The culprits are the set whose independence from the rest best explains the query.
"""

from collections.abc import Iterable

import numpy as np

from fsviz.types import Floats, Ints


class Separation:
    """The log-likelihood ratio, per row, of "this set is independent of the rest in the query"."""

    def __init__(
        self, reference: Floats, query: Floats, sensors: int, query_share: float = 0.5
    ) -> None:
        """Each covariance holds all `sensors` at one lag, then all at the next, and so on."""
        self._offsets = np.arange(0, len(reference), sensors)
        self._share = query_share
        reference, query = _correlation(reference), _correlation(query)
        pooled = (1 - query_share) * reference + query_share * query
        self._reference, self._pooled = _with_inverse(reference), _with_inverse(pooled)

    def gains(self, sets: Ints) -> Floats:
        """One ratio for each row of `sets`."""
        terms = (sets[:, :, None] + self._offsets).reshape(len(sets), -1)
        before, overall = _information(self._reference, terms), _information(self._pooled, terms)
        return ((1 - self._share) * before - overall) / self._share

    def best_set(
        self, candidates: Iterable[int], cost: float, most: int, share: float = 0.0
    ) -> list[int]:
        """Add and swap greedily, while a new member gains more than it costs."""
        pool = sorted(candidates)
        chosen: list[int] = []
        gain = -np.inf
        while len(chosen) < min(most, len(pool)):
            larger, larger_gain = self._extended(chosen, pool)
            for member in larger[:-1] * 2:
                if member in larger:
                    larger, larger_gain = self._extended([s for s in larger if s != member], pool)
            if chosen and larger_gain - gain <= cost + share * abs(gain):
                break
            chosen, gain = larger, larger_gain
        return chosen

    def rivals(self, chosen: list[int], candidates: Iterable[int], tie: float) -> list[int]:
        """The sensors that could stand in for a lone culprit and explain the query as well."""
        others = np.array([sensor for sensor in candidates if sensor not in chosen], int)
        if len(chosen) > 1 or not len(others):
            return []
        [best] = self.gains(np.array([chosen]))
        return others[best - self.gains(others[:, None]) < min(tie, 0.1 * abs(best))].tolist()

    def _extended(self, members: list[int], pool: list[int]) -> tuple[list[int], float]:
        sets = np.array([[*members, sensor] for sensor in pool if sensor not in members])
        gains = self.gains(sets)
        return sets[gains.argmax()].tolist(), float(gains.max())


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
