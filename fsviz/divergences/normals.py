"""Divergences between N(0, 1) and N(gap, ratio²). Arguments broadcast.

None of them changes when both normals are shifted or scaled alike, so this covers every pair.
"""

import numpy as np
import scipy

from fsviz.types import Floats

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(12)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


def kolmogorov_smirnov(gap: Floats, ratio: Floats) -> Floats:
    """The widest distance between the two CDFs, which lies where the densities cross."""
    # The crossings solve curve·x² + 2·gap·x = level. This form of the roots survives curve = 0.
    curve = ratio**2 - 1
    level = gap**2 + 2 * ratio**2 * np.log(ratio)
    pivot = gap + np.copysign(np.sqrt(gap**2 + curve * level), gap)
    near = level / np.where(pivot == 0, 1, pivot)
    far = -pivot / np.where(curve == 0, 1, curve)
    return np.maximum(*(np.abs(_cdf(x) - _cdf((x - gap) / ratio)) for x in (near, far)))


def anderson_darling(gap: Floats, ratio: Floats) -> Floats:
    """The mean of (F - G)² / (H (1 - H)) under H, the even mixture of F and G, by quadrature."""
    total = np.zeros(np.broadcast_shapes(np.shape(gap), np.shape(ratio)))
    for node, weight in zip(_NODES, _WEIGHTS, strict=True):
        own = _cdf(node)
        for other in (_cdf((node - gap) / ratio), _cdf(gap + node * ratio)):
            mixture = (own + other) / 2
            total += weight / 2 * (own - other) ** 2 / (mixture * (1 - mixture))
    return total


def kullback_leibler(gap: Floats, ratio: Floats) -> Floats:
    """The mean of both directions, so that a sensor gone quiet counts like one gone noisy."""
    return ((ratio - 1 / ratio) ** 2 + gap**2 * (1 + ratio**-2)) / 4


def _cdf(x: Floats | float) -> Floats:
    return scipy.special.ndtr(x)


BETWEEN_NORMALS = {"ks": kolmogorov_smirnov, "ad": anderson_darling, "kl": kullback_leibler}
