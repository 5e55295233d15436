from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fsviz.errors import InputError
from fsviz.simulation import ATTACKS, demo_plant, plant_attack, simulate


@pytest.fixture(scope="module")
def awkward():
    record = demo_plant(attacked=False)
    frame = record.frame.iloc[:1000].copy()
    frame["pump on"] = (frame["ST-101"] > 1450).astype(float)
    frame["constant"], frame["empty"], frame["twin"] = 5.0, np.nan, frame["FT-203"]
    frame = frame.mask(np.random.default_rng(0).random(frame.shape) < 0.1)
    frame.iloc[3, 0] = np.inf
    return replace(record, frame=frame)


@pytest.fixture(scope="module")
def normal():
    return simulate(sensors=9, marginals="normal", mutual_information=0.5, attack="none")


@pytest.mark.parametrize("kind", ATTACKS)
def test_an_attack_changes_only_its_readings_and_keeps_gaps_states_and_decimals(awkward, kind):
    before = awkward.frame.copy()
    after = plant_attack(awkward, kind, ["FT-204", "pump on"], 500, 800, reads=20).frame
    changed = (after != before) & before.notna()
    assert list(changed.columns[changed.any()]) == ["FT-204", "pump on"]
    assert changed.iloc[500:800].sum().equals(changed.sum())
    assert after.isna().equals(before.isna())
    assert set(after["pump on"].dropna()) == {0, 1}
    assert after["FT-204"].equals(after["FT-204"].round(1))
    assert awkward.frame.equals(before)


@pytest.mark.parametrize(
    ("kind", "slope", "shift", "noise"),
    [("offset", 1, 2, 0), ("gain", 3, 0, 0), ("noise", 1, 0, 2), ("flip", -1, 0, 0)],
)
def test_strength_is_in_standard_deviations(normal, kind, slope, shift, noise):
    honest = normal.frame["S5"]
    forged = plant_attack(normal, kind, "S5", 0, strength=2).frame["S5"]
    line = stats.linregress(honest, forged)
    found = line.slope, line.intercept, (forged - line.slope * honest).std()
    assert found == pytest.approx((slope, shift, noise), abs=0.08)


def test_a_ramp_grows_evenly_and_stuck_holds_the_first_reading(normal):
    honest = normal.frame["S5"]
    ramp = plant_attack(normal, "ramp", "S5", 100, 200).frame["S5"] - honest
    np.testing.assert_allclose(ramp[100:200], np.linspace(0.02, 2, 100) * honest.std(ddof=0))
    assert set(plant_attack(normal, "stuck", "S5", 100).frame["S5"][100:]) == {honest[100]}


def test_the_marginal_attack_keeps_the_sets_joint_values_and_cuts_its_ties(normal):
    forged = plant_attack(normal, "marginal", ["S4", "S5"], 0).frame
    pairs = [sorted(zip(f["S4"], f["S5"], strict=True)) for f in (forged, normal.frame)]
    assert pairs[0] == pairs[1]
    assert abs(forged["S5"].corr(forged["S6"])) < 0.05 < abs(normal.frame.corr()["S5"]["S6"])


def test_a_replay_longer_than_the_past_loops(normal):
    forged = plant_attack(normal, "replay", "S5", 100, 350).frame["S5"]
    np.testing.assert_array_equal(forged[100:350], np.resize(normal.frame["S5"][:100], 250))


def test_a_replay_copies_the_same_time_of_day():
    record = demo_plant(attacked=False)
    forged = plant_attack(record, "replay", "PT-201", 1000, 1200).frame["PT-201"].iloc[1000:1200]
    np.testing.assert_array_equal(forged, record.frame["PT-201"][forged.index - pd.Timedelta("2D")])


def test_the_more_the_conditional_attacker_reads_the_more_ties_survive(normal):
    def damage(reads):
        forged = plant_attack(normal, "conditional", "S5", 0, reads=reads).frame
        assert stats.ks_2samp(forged["S5"], normal.frame["S5"]).pvalue > 0.01
        return (forged.corr() - normal.frame.corr())["S5"].abs().sum()

    none, one, neighbours = damage(0), damage(1), damage(4)
    assert none > 2 * one > 4 * neighbours


def test_a_constant_can_be_woken(awkward):
    forged = plant_attack(awkward, "offset", "constant", 500).frame["constant"]
    assert set(forged.dropna()) == {5, 5.5}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("melt", "FT-204", 10), "Use marginal, replay"),
        (("offset", "FT-999", 10), "no sensor 'FT-999'"),
        (("offset", [], 10), "at least one"),
        (("offset", "FT-204", 10, 5000), "within the record's 1,000 rows"),
        (("offset", "empty", 10), "no readings"),
        (("replay", "FT-204", 0), "Start it later"),
        (("stuck", "constant", 10), "change no reading"),
    ],
)
def test_an_impossible_attack_is_explained(awkward, arguments, message):
    with pytest.raises(InputError, match=message):
        plant_attack(awkward, *arguments)
