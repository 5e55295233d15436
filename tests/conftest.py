import gc
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from fsviz.simulation.copula import autoregression

# Tests and their servers run side by side, so a pool of threads for each would thrash.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
threadpool_limits(1)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Streamlit collects garbage after each view, and need not walk the libraries every time."""
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def case_folder(tmp_path_factory):
    """No test, and no server that one starts, sees the user's own recent cases."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FSVIZ_CASE_FOLDER", str(tmp_path_factory.mktemp("user") / "cases"))
        yield


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public records, which is kept beside the checkout and not in it."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public records are not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def steady_plant():
    """Makes so many rows of six sensors that share two slow causes and a daily cycle."""

    def make(rows, seed=7):
        rng = np.random.default_rng(seed)
        causes = autoregression(rng.standard_normal((rows, 2)), 0.95)
        loadings = [[1, 0.8, 0.2, -0.6, 0.9, 0.4], [0.2, -0.6, 1, 0.8, 0.7, -1]]
        day = np.sin(2 * np.pi * np.arange(rows) / 48)[:, None]
        readings = 50 + causes @ loadings + day / 2 + 0.1 * rng.standard_normal((rows, 6))
        times = pd.date_range("2025-03-01", periods=rows, freq="30min")
        return pd.DataFrame(readings, times, list("abcdef"))

    return make
