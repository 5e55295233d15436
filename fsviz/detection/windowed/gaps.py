"""Missing readings, filled in so that a gap looks like the reference and never like a shift.

A gap filled with its expected value would have too little noise, which every test here detects.
So each row borrows a random reference row, adjusted by regression to the readings it does have.
"""

import numpy as np

from fsviz.models.copula import NormalScores, to_normal_scores
from fsviz.models.gaussian import fit_moments
from fsviz.types import Floats, Mask

_ROUNDS = 12  # of filling the reference's own gaps and refitting
_BATCH_CELLS = 500_000


def fill_gaps(reference: Floats, query: Floats, by_rank: bool, seed: int) -> None:
    """Fill both in place. `by_rank` fills only with values that the sensor has taken."""
    rng = np.random.default_rng(seed)
    if not by_rank:
        _fill_both(reference, query, rng)
        return
    maps = [NormalScores.fit(readings) for readings in reference.T]
    filled = [to_normal_scores(rows, maps) for rows in (reference, query)]
    _fill_both(filled[0], filled[1], rng)
    for rows, scores in zip((reference, query), filled, strict=True):
        for column, scale in enumerate(maps):
            gaps = np.isnan(rows[:, column])
            rows[gaps, column] = scale.nearest_level(scores[gaps, column])


def _fill_both(reference: Floats, query: Floats, rng: np.random.Generator) -> None:
    gaps = np.isnan(reference)
    complete = ~gaps.any(axis=1)
    if complete.sum() >= min(len(reference), 10 * reference.shape[1]):
        _fill(reference, gaps, reference[complete], rng)
    else:
        reference[gaps] = 0
        for _ in range(_ROUNDS):
            _fill(reference, gaps, reference.copy(), rng)
    _fill(query, np.isnan(query), reference, rng)


def _fill(rows: Floats, gaps: Mask, donors: Floats, rng: np.random.Generator) -> None:
    precision = fit_moments(donors).precision
    lenders = rng.integers(len(donors), size=len(rows))
    counts = gaps.sum(axis=1)
    # Rows with equally many gaps have systems of one size, which are solved together.
    for count in np.unique(counts[counts > 0]):
        alike = np.flatnonzero(counts == count)
        size = max(1, _BATCH_CELLS // (count**2 + rows.shape[1]))
        for batch in np.split(alike, range(size, len(alike), size)):
            missing = np.nonzero(gaps[batch])[1].reshape(-1, count)
            borrowed = donors[lenders[batch]]
            pull = np.where(gaps[batch], 0, rows[batch] - borrowed) @ precision
            systems = precision[missing[:, :, None], missing[:, None, :]]
            change = np.linalg.solve(systems, np.take_along_axis(pull, missing, 1)[..., None])
            rows[batch[:, None], missing] = (
                np.take_along_axis(borrowed, missing, 1) - change[..., 0]
            )
