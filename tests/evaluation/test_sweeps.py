from itertools import islice

import pytest

from fsviz.evaluation.dials import BUDGET, WINDOW
from fsviz.evaluation.sweeps import Sweep
from fsviz.evaluation.trials import Plan
from fsviz.settings import Settings
from fsviz.simulation import simulate

CLEAN = simulate(sensors=5, graph="cycle", mutual_information=0.5, rows=1700, attack="none").frame
GAUSSIAN = Settings(model="gaussian")


def sweep_of(dial, values, base=GAUSSIAN, **plan):
    return Sweep(CLEAN, {value: dial.turn(base, value) for value in values}, Plan(**plan))


@pytest.fixture(scope="module")
def windows():
    sweep = sweep_of(WINDOW, [50, 300])
    return sweep, list(sweep.run(4))


def test_every_candidate_meets_a_trial_before_the_next_begins(windows):
    _, runs = windows
    order = [(run.trial, run.settings.window) for run in runs]
    assert order == [(trial, window) for trial in range(4) for window in (50, 300)]


def test_a_longer_window_names_the_sensor_better(windows):
    sweep, runs = windows
    short, long = (point.performance for point in sweep.points(runs))
    assert (long.attacks, long.detection_recall.value) == (4, 1)
    assert long.localization_precision.value > short.localization_precision.value
    assert 0 < long.delay_rows.value <= sweep.attack_rows


def test_a_stopped_sweep_resumes_to_the_same_result(windows):
    sweep, whole = windows
    runs = list(islice(sweep.run(2), 3))
    assert len(sweep.missing(2, runs)) == 1
    assert sweep.seconds_left(2, runs) == 2 * runs[1].seconds
    runs += sweep.run(2, runs)
    assert [run.outcomes for run in runs] == [run.outcomes for run in whole[:4]]
    assert sweep.seconds_left(2, runs) == 0


def test_a_budget_bounds_the_sensors_named():
    sweep = sweep_of(BUDGET, [1, None], Settings(), attacked=2, kinds=("offset",), strength=5)
    one, automatic = (point.performance for point in sweep.points(list(sweep.run(2))))
    assert 0 < one.localization_recall.value <= automatic.localization_recall.value == 1


def test_a_refused_candidate_is_tried_once_and_sinks_no_other():
    sweep = Sweep(CLEAN, {"bad": Settings(model="gaussian", alpha=1e-9), "good": GAUSSIAN}, Plan())
    runs = list(sweep.run(2))
    bad, good = sweep.points(runs)
    assert "alpha" in bad.refusal
    assert (len(runs), bad.performance.attacks, good.performance.attacks) == (3, 0, 2)
    assert not sweep.missing(2, runs)
