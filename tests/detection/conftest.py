import numpy as np
import pandas as pd
import pytest

from fsviz.simulation.copula import autoregression


@pytest.fixture
def plant():
    """3,000 rows of six sensors that share two slow causes and a daily cycle."""
    rng = np.random.default_rng(7)
    causes = autoregression(rng.standard_normal((3000, 2)), 0.95)
    loadings = [[1, 0.8, 0.2, -0.6, 0.9, 0.4], [0.2, -0.6, 1, 0.8, 0.7, -1]]
    day = np.sin(2 * np.pi * np.arange(3000) / 48)[:, None]
    readings = 50 + causes @ loadings + day / 2 + 0.1 * rng.standard_normal((3000, 6))
    times = pd.date_range("2025-03-01", periods=3000, freq="30min")
    return pd.DataFrame(readings, times, list("abcdef"))


@pytest.fixture
def clean(plant):
    return plant[:1500].copy()


@pytest.fixture
def data(plant):
    return plant[1500:].copy()
