import numpy as np
import pytest


@pytest.fixture
def pair():
    """Two skewed samples of four sensors that differ in mean, spread and coupling."""
    rng = np.random.default_rng(0)
    return tuple(
        rng.gamma(4, 0.5, (rows, 4)) @ (np.eye(4) + rng.uniform(-0.4, 0.4, (4, 4))) - 2
        for rows in (300, 200)
    )
