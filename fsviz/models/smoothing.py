"""A curve to draw for a distribution that is known only by a sample."""

import numpy as np
import scipy

from fsviz.types import Floats


def smoothed_density(values: Floats, grid: Floats, weights: Floats | None = None) -> Floats:
    """A kernel estimate with Silverman's bandwidth, never narrower than the grid can show.

    SciPy's `gaussian_kde` refuses the values of a stuck sensor.
    """
    weights = np.full(len(values), 1 / len(values)) if weights is None else weights
    spread = np.sqrt(weights @ (values - weights @ values) ** 2)
    bandwidth = max(0.9 * spread * (weights @ weights) ** 0.2, np.ptp(grid) / len(grid))
    return scipy.stats.norm.pdf(grid[:, None], values, bandwidth) @ weights
