"""The default comparison of two samples."""

import numpy as np
import pytest

import fsviz
from fsviz.simulation import plant_attack, simulate


def halves(attack="none", sensors=(), seed=0):
    record = simulate(graph="cycle", sensors=12, rows=2000, attack="none", seed=seed)
    if sensors:
        record = plant_attack(record, attack, sensors, 1000, seed=seed)
    return record.frame[:1000].copy(), record.frame[1000:].copy()


@pytest.mark.parametrize("attack", ["marginal", "offset", "noise", "stuck", "flip"])
def test_the_attacked_sensor_is_named_alone(attack):
    verdict = fsviz.compare(*halves(attack, ["S04"]))
    assert verdict.detected and verdict.suspects == ["S04"]
    assert 0 < verdict.p_values["S04"] < 1e-6


def test_neighbours_attacked_together_are_named_and_not_their_honest_borders():
    verdict = fsviz.compare(*halves("marginal", ["S04", "S05", "S06"]))
    assert sorted(verdict.suspects) == ["S04", "S05", "S06"]


@pytest.mark.parametrize("budget", [1, 3])
def test_a_budget_is_how_many_are_named(budget):
    suspects = fsviz.compare(*halves("marginal", ["S02", "S08"]), budget=budget).suspects
    assert len(suspects) == budget and suspects[0] in ("S02", "S08")


def test_clean_samples_alarm_at_about_alpha():
    alarms = sum(fsviz.compare(*halves(seed=seed), alpha=0.2).detected for seed in range(60))
    assert 3 <= alarms <= 18


def test_gaps_in_one_sample_are_no_shift():
    reference, query = halves()
    query.iloc[:700, 3] = query.iloc[::2, 6] = np.nan
    assert not fsviz.compare(reference, query).detected


def test_one_chosen_sensor_is_the_only_one_scored():
    verdict = fsviz.compare(*halves("marginal", ["S04"]), sensor="S10")
    assert not verdict.detected and list(verdict.scores.dropna().index) == ["S10"]


def test_rows_in_time_order_are_not_taken_for_independent(clean, data):
    assert not fsviz.compare(clean, data).detected
    data["c"] = np.roll(data["c"], 480)
    verdict = fsviz.compare(clean, data)
    assert verdict.suspects == ["c"] and verdict.p_values.idxmin() == "c"
