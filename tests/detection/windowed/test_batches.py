from dataclasses import replace

import numpy as np
import pytest

from fsviz.detection.windowed import batches, scan
from fsviz.settings import Settings


@pytest.fixture
def scan_on(draw, monkeypatch, few_draws):
    reference, query = draw(200), draw(400)
    monkeypatch.setattr(batches, "_BATCH_CELLS", 2000)

    def scan_on(cores, settings, *progress):
        monkeypatch.setattr(batches, "workers", lambda seconds, count: cores)
        found = scan(reference, query, range(5), replace(settings, window=50, step=25), *progress)
        return np.vstack([found.scores, found.thresholds]).tolist()

    return scan_on


@pytest.mark.parametrize("model", ["gaussian", "flow", "knn"])
@pytest.mark.parametrize("baseline", ["fixed", "preceding"])
def test_the_result_depends_on_the_seed_and_not_on_the_cores(scan_on, model, baseline):
    settings = Settings(model=model, baseline=baseline)
    assert scan_on(1, settings) == scan_on(2, settings) != scan_on(2, replace(settings, seed=1))


def test_a_stopped_scan_leaves_the_workers_fit_for_the_next(scan_on):
    def stop(done, activity):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        scan_on(2, Settings(model="knn"), stop)
    assert scan_on(2, Settings(model="knn")) == scan_on(1, Settings(model="knn"))


def test_only_long_work_on_slow_statistics_is_handed_out(monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 8)
    work = [(0.02, 200), (0.02, 10), (1e-4, 100_000)]
    assert [batches.workers(*each) for each in work] == [8, 1, 1]
