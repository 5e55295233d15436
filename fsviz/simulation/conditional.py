"""The attacker who also reads other sensors, and forges values that agree with them."""

import numpy as np
import pandas as pd
from scipy import special

from fsviz.simulation.scene import Scene
from fsviz.types import Floats

# A sensor with less variance than this left unexplained adds nothing to those already read.
_REDUNDANT = 1e-9


def conditional_draw(scene: Scene) -> Floats:
    """Draw from a Gaussian copula's conditional, given the `scene.reads` most telling sensors."""
    held = scene.columns
    scores = normal_scores(scene.readings)
    read = most_telling(scores, held, scene.reads)

    predicted = scores[:, read] @ np.linalg.lstsq(scores[:, read], scores[:, held])[0]
    surprises = scene.rng.permutation(scores[:, held] - predicted)
    quantiles = special.ndtr((predicted + surprises)[scene.rows])
    return np.column_stack(
        [
            np.nanquantile(readings, shares, method="inverted_cdf")
            for readings, shares in zip(scene.held.T, quantiles.T, strict=True)
        ]
    )


def normal_scores(readings: Floats) -> Floats:
    """Each column's ranks as standard normal values. A gap becomes 0."""
    ranks = pd.DataFrame(readings).rank().to_numpy()
    return np.nan_to_num(special.ndtri(ranks / (np.isfinite(ranks).sum(axis=0) + 1)))


def most_telling(scores: Floats, held: list[int], count: int) -> list[int]:
    """Up to `count` other columns, each the one that explains most of what is left of `held`."""
    left = np.atleast_2d(np.cov(scores, rowvar=False))
    chosen: list[int] = []
    while len(chosen) < count:
        useful = np.diag(left) > _REDUNDANT
        useful[held] = False
        if not useful.any():
            break
        candidates = np.flatnonzero(useful)
        gains = (left[held][:, candidates] ** 2).sum(axis=0) / np.diag(left)[candidates]
        best = int(candidates[gains.argmax()])
        left -= np.outer(left[best], left[best]) / left[best, best]
        chosen.append(best)
    return chosen
