from dataclasses import asdict, replace
from itertools import islice

import numpy as np
import pytest

import fsviz
from fsviz import InputError
from fsviz.evaluation.bench import Bench
from fsviz.evaluation.dials import BUDGET, WINDOW
from fsviz.evaluation.scorecard import judge_planted
from fsviz.evaluation.sweeps import Sweep
from fsviz.evaluation.trials import Plan, attacked_copy
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.simulation import demo_plant, simulate

STEADY = simulate(sensors=5, graph="cycle", mutual_information=0.5, rows=2400, onset=2300)
PLANT = replace(demo_plant(), frame=demo_plant().frame.iloc[:3300, 2:8])
GAUSSIAN = Settings(model="gaussian")


def sweep_of(dial, values, base=GAUSSIAN, record=STEADY, **plan):
    sweep = dial.sweep(Bench(record, None, base), base, values, Plan(rows=300, **plan))
    return replace(sweep, yardstick=None)


@pytest.fixture(scope="module")
def windows():
    sweep = sweep_of(WINDOW, [30, 300])
    return sweep, list(sweep.run(6))


@pytest.mark.parametrize(
    "options",
    [
        {"model": "gaussian"},
        {"model": "copula", "baseline": "preceding", "differences": 1, "exclude": ("PT-201",)},
        {"model": "marginal", "reference_start": 500, "reference_rows": 900, "budget": 2},
        {"model": "gaussian", "bootstrap": "simple", "normal": ((1500, 1700),), "seed": 3},
        {"budget": 1},
    ],
    ids=str,
)
def test_a_sweep_finds_what_whole_scans_find(options):
    settings = Settings(window=100 if "model" in options else None, **options)
    frame = PLANT.frame.copy()
    frame.iloc[2000:2030, 1] = np.nan
    record = replace(PLANT, frame=frame)
    sweep = sweep_of(BUDGET, [settings.budget], settings, record, attacked=2)
    bench, honest = sweep.bench, fsviz.scan(record, **asdict(settings)).incidents
    for run in sweep.run(2):
        copy = attacked_copy(bench.frame, bench.clean, sweep.plan, run.copy)
        found = fsviz.scan(copy, **asdict(replace(settings, exclude=()))).incidents
        truth = [*record.truth, *copy.truth]
        assert run.outcomes == (judge_planted(copy.truth[0], found, honest, truth, frame.index),)
        assert run.untouched[:3] == bench.summarize(settings, honest)[:3]


def test_every_candidate_meets_a_copy_before_the_next_is_made(windows):
    _, runs = windows
    order = [(run.copy, run.settings.window) for run in runs]
    assert order == [(copy, window) for copy in range(6) for window in (30, 300)]


def test_a_longer_window_names_the_sensor_better(windows):
    sweep, runs = windows
    short, long = (point.performance for point in sweep.points(6, runs))
    assert (long.attacks, long.detection_recall.value) == (6, 1)
    assert long.localization_recall.value > short.localization_recall.value
    assert 0 < long.delay_rows.value <= sweep.plan.rows


def test_a_stopped_sweep_resumes_to_the_same_result(windows):
    sweep, whole = windows
    runs = list(islice(sweep.run(2), 3))
    assert len(sweep.missing(2, runs)) == 1
    assert sweep.seconds_left(2, runs) > runs[1].seconds
    runs += sweep.run(2, runs)
    assert [run.outcomes for run in runs] == [run.outcomes for run in whole[:4]]
    assert sweep.seconds_left(2, runs) == 0


def test_budgets_of_the_default_detector_share_their_scans(monkeypatch):
    scans, scan = [], fsviz.scan
    monkeypatch.setattr(fsviz, "scan", lambda *a, **options: scans.append(1) or scan(*a, **options))
    sweep = sweep_of(BUDGET, [1, None], Settings(), attacked=2, kinds=("offset",), strength=5)
    one, automatic = (point.performance for point in sweep.points(1, list(sweep.run(1))))
    assert 0 < one.localization_recall.value <= automatic.localization_recall.value == 1
    assert len(scans) == 2


def test_a_refused_candidate_is_tried_once_and_sinks_no_other():
    candidates = {"bad": Settings(model="gaussian", alpha=1e-9), "good": GAUSSIAN}
    sweep = Sweep(Bench(STEADY, None, GAUSSIAN), candidates, Plan(rows=300))
    runs = list(sweep.run(2))
    bad, good = sweep.points(2, runs)
    assert "alpha" in bad.refusal
    assert (len(runs), bad.performance.attacks, good.performance.attacks) == (3, 0, 2)
    assert not sweep.missing(2, runs)


def test_a_real_attack_that_nobody_labelled_is_no_false_alarm():
    (replay,) = PLANT.truth
    sweep = WINDOW.sweep(Bench(Record(PLANT.frame), None, GAUSSIAN), GAUSSIAN, [], Plan(rows=300))
    default = sweep.yardstick_point(list(sweep.run(1)))
    assert default.untouched[:3] == (1, 0, 0)
    assert not sweep.bench.clean[replay.start_row + 10 : replay.stop_row - 10].any()


@pytest.mark.parametrize(
    ("frame", "message"),
    [(PLANT.frame[:70], "longer record"), (PLANT.frame[["FT-204"]], "only one")],
)
def test_a_record_with_no_room_for_attacks_is_refused(frame, message):
    with pytest.raises(InputError, match=message):
        Bench(Record(frame), None, Settings())
