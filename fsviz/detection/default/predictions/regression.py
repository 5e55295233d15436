"""Sparse regression of every channel on the others, all channels at once.

The regressors are `layers`: arrays of (channels, samples), such as the values now and a row ago.
The first layer is also what is predicted. A term is one channel in one layer.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fsviz.types import Floats, Ints, Mask

MOST_TERMS = 12
MOST_FITTED = 8000  # samples
TWINS = 0.995  # a correlation that suggests one channel is computed from the other
OUTLIER = 3  # deviations from which a sample's weight falls


@dataclass(frozen=True, eq=False)
class Regression:
    covariance: Floats  # of the terms
    means: Floats
    channels: int
    ridge: float
    independent: float  # about how many of the samples are

    @classmethod
    def of(cls, layers: Sequence[Floats], ridge: float, memory: float) -> "Regression":
        """`memory` is how many adjacent samples are as good as one."""
        channels, samples = layers[0].shape
        terms = np.concatenate([layer[:, :: samples // MOST_FITTED + 1] for layer in layers])
        weights = _outlier_weights(terms[:channels])
        means = terms @ weights**2 / (weights @ weights)
        terms -= means[:, None]
        terms *= weights
        covariance = (terms @ terms.T).astype(float) / (weights @ weights)
        return cls(covariance, means, channels, ridge, min(samples / memory, len(weights)))

    @cached_property
    def _damped(self) -> Floats:
        return self.covariance + np.diag(self.ridge * np.diag(self.covariance) + 1e-7)

    def choose(self, allowed: Mask) -> Ints:
        """For each channel, the `allowed` terms that predict it, best first; then -1s."""
        covariance, each = self._damped, np.arange(self.channels)
        shared, left = covariance[each] * allowed, np.diag(covariance)[each]
        unused = np.tile(np.diag(covariance), (self.channels, 1))
        least_gain = 2 * np.log(len(covariance) + 1) / (self.independent + 1)
        chosen = np.full((self.channels, MOST_TERMS), -1)
        factors = np.zeros((self.channels, MOST_TERMS, len(covariance)))
        for place in range(MOST_TERMS):
            # One step of a Cholesky factorization for each channel, pivoted on the largest gain.
            gains = np.square(shared) / unused * allowed
            best = gains.argmax(axis=1)
            worthwhile = gains[each, best] > least_gain * left
            if not worthwhile.any():
                break
            size = np.where(worthwhile, np.sqrt(unused[each, best]), np.inf)[:, None]
            earlier = factors[:, :place]
            factor = (covariance[best] - (earlier[each, None, :, best] @ earlier)[:, 0]) / size
            shared = shared - factor * shared[each, best, None] / size
            left, unused = left - gains[each, best] * worthwhile, (unused - factor**2).clip(1e-9)
            factors[:, place], chosen[:, place] = factor, np.where(worthwhile, best, -1)
        return chosen

    def weights(self, chosen: Ints) -> Floats:
        """(channels, terms)"""
        each, used = np.arange(self.channels)[:, None], chosen >= 0
        terms = np.where(used, chosen, each)  # a channel's own first term is never chosen
        both = used[:, :, None] & used[:, None, :]
        left = np.where(
            both, self._damped[terms[:, :, None], terms[:, None, :]], np.eye(MOST_TERMS)
        )
        weights = np.zeros((self.channels, len(self.means)), np.float32)
        weights[each, terms] = np.linalg.solve(
            left, (self.covariance[each, terms] * used)[..., None]
        )[..., 0]
        return weights

    def predict(self, weights: Floats, layers: Sequence[Floats]) -> Floats:
        parts = zip(np.hsplit(weights, len(layers)), layers, strict=True)
        return sum((own @ layer for own, layer in parts), self.intercepts(weights)[:, None])

    def intercepts(self, weights: Floats) -> Floats:
        return self.means[: self.channels] - weights @ self.means

    def reliance(self, weights: Floats) -> Floats:
        """(channels, channels): how much of a row's prediction comes from each column."""
        sizes = np.abs(weights) * np.sqrt(np.diag(self.covariance))
        return sizes.reshape(self.channels, -1, self.channels).sum(axis=1)

    def closest(self, chosen: Ints, strangers: Mask) -> Mask:
        """(channels, channels): each one's best witness, and any that are all but equal to it."""
        each, witnesses = np.arange(self.channels), chosen % self.channels
        real = (chosen >= 0) & strangers[each[:, None], witnesses]
        covariance = self.covariance[: self.channels, : self.channels]
        sizes = np.sqrt(np.diag(covariance).clip(1e-12))
        close = np.abs(covariance) > TWINS * np.outer(sizes, sizes)
        close[each, witnesses[each, real.argmax(axis=1)]] |= real.any(axis=1)
        return close & strangers


def _outlier_weights(values: Floats) -> Floats:
    """Near 0 for the samples in which some channel is far from what the others suggest."""
    weights = np.ones(values.shape[1], np.float32)
    centred = values - values.mean(axis=1, keepdims=True)
    if len(weights) < 4 * len(values):
        return weights
    for _ in range(2):
        weighted = centred * weights
        gram = (weighted @ weighted.T).astype(float)
        gram[np.diag_indices_from(gram)] += 1e-3 * np.diag(gram) + 1e-3
        errors = np.square(np.linalg.inv(gram).astype(np.float32) @ centred)
        usual = errors @ weights**2 / (weights @ weights)
        errors /= np.maximum(usual, errors.mean(axis=1) / 10)[:, None] + np.float32(1e-30)
        weights = np.sqrt(OUTLIER**2 / errors.max(axis=0).clip(OUTLIER**2))
    return weights
