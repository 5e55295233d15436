"""Counters, angles, copies, limits and nights: honest as they are, and still open to lies."""

import numpy as np
import pytest

import fsviz
from fsviz.simulation.copula import autoregression

LIE = slice(2100, 2400)


def blames(frame, **options):
    return [sorted(one.sensors) for one in fsviz.scan(frame, **options).incidents]


def forged(frame, sensor, values, rows=LIE):
    readings = frame[sensor].to_numpy(copy=True)
    readings[rows] = values
    return frame.assign(**{sensor: readings})


def test_a_counter_is_tested_by_its_rate_and_may_be_reset(plant):
    rate = (plant["a"] - 44).to_numpy()

    def metered(rate):
        return plant.assign(meter=np.cumsum(rate.reshape(-1, 1000), axis=1).ravel().round(1))

    result = fsviz.scan(metered(rate))
    assert result.incidents == [] and any("counters" in note for note in result.notes)
    short = rate.copy()
    short[LIE] /= 2
    result = fsviz.scan(metered(short))
    assert [one.sensors for one in result.incidents] == [["meter"]]
    expected = fsviz.expected_values(result, "meter")["expected"]
    assert expected.iloc[2390] == pytest.approx(metered(rate)["meter"].iloc[2390], rel=0.02)


def test_an_angle_wraps_round_and_its_slip_is_measured_the_short_way(plant):
    rng = np.random.default_rng(1)
    wind = 350 + 40 * autoregression(rng.standard_normal(3000), 0.98)
    plant[["u", "v", "w"]] = (wind[:, None] + 3 * rng.standard_normal((3000, 3))).round() % 360
    assert blames(plant) == []
    result = fsviz.scan(forged(plant, "v", (plant["v"].iloc[LIE] + 50) % 360))
    [incident] = result.incidents
    assert incident.sensors == ["v"] and incident.effect == pytest.approx(50, abs=5)
    assert fsviz.expected_values(result, "v").stack().between(0, 360).all()


def test_a_copy_in_other_units_is_named_with_its_source_and_expected_in_its_own(plant):
    attacked = forged(plant, "c", plant["c"].iloc[LIE] + 1.5)
    result = fsviz.scan(attacked.assign(fahrenheit=1.8 * attacked["c"] + 32))
    assert [one.sensors for one in result.incidents] == [["c", "fahrenheit"]]
    source, copy = (fsviz.expected_values(result, name) for name in ("c", "fahrenheit"))
    np.testing.assert_allclose(copy, 1.8 * source + 32)


@pytest.mark.parametrize("parts", ["ce", "ca", "cbf"])
def test_a_computed_total_is_named_with_its_lying_part_and_no_other_is(plant, parts):
    attacked = forged(plant, "c", plant["c"].iloc[LIE] + 1.5)
    result = fsviz.scan(attacked.assign(total=attacked[list(parts)].sum(axis=1).round(3)))
    [incident] = result.incidents
    assert (incident.sensors, incident.effect) == (["c", "total"], pytest.approx(1.5, abs=0.1))
    assert any("Sums of other columns" in note for note in result.notes)


def test_a_total_that_stops_adding_up_is_tested_like_any_sensor(plant):
    plant["total"] = plant["c"] + plant["e"]
    assert "total" in blames(forged(plant, "total", plant["total"].iloc[LIE] + 1.5))[0]


def flooded(plant):
    """The first cause surges, and takes sensor a to the end of its range."""
    plant.iloc[LIE] += np.outer(np.hanning(300) ** 0.3, [4, 3.2, 0.8, -2.4, 3.6, 1.6])
    return plant.assign(a=plant["a"].clip(upper=52))


def test_a_meter_may_rest_at_its_limit_and_is_never_expected_beyond_it(plant):
    result = fsviz.scan(flooded(plant))
    assert result.incidents == []
    assert fsviz.expected_values(result, "a")["high"].max() == 52


@pytest.mark.parametrize("seed", range(3))
def test_a_meter_at_its_limit_may_dip_now_and_then(steady_plant, seed):
    assert blames(flooded(steady_plant(3000, seed))) == []


def test_a_shutdown_of_the_plant_is_honest_and_one_dead_sensor_is_not(plant):
    plant.iloc[np.r_[300:320, 900:915, 1500:1800], :4] = 0
    assert blames(plant) == []
    assert blames(forged(plant, "a", 0)) == [["a"]]


def test_a_schedule_and_a_switch_repeat_themselves_honestly(plant):
    rng = np.random.default_rng(2)
    plant["schedule"] = np.resize(rng.random(48).round(2), 3000)
    plant["duty"] = np.searchsorted(rng.integers(20, 60, 150).cumsum(), np.arange(3000)) % 2 * 1.0
    assert blames(plant) == []


def test_the_last_digit_of_a_constant_may_flicker(plant):
    plant["supply"] = np.where((np.arange(3000) > 2000) & (plant["a"] > 51), 24.1, 24.0)
    assert not any(one.kind == "woke" for one in fsviz.scan(plant, reference_rows=1500).incidents)


def test_gaps_every_night_are_no_dropouts_and_days_without_readings_are(plant):
    plant.loc[plant.index.hour < 12, "a"] = np.nan
    assert fsviz.scan(plant).dropouts == []
    plant.iloc[2040:2160, 0] = np.nan
    [dropout] = fsviz.scan(plant).dropouts
    assert (dropout.start_row, dropout.stop_row) == (2016, 2184)


def test_a_sensor_that_starts_to_lose_every_second_reading_has_a_dropout(plant):
    plant.iloc[::2, 5] = plant.iloc[2100:2400:2, 0] = np.nan
    result = fsviz.scan(plant)
    [dropout] = result.dropouts
    assert (result.incidents, dropout.sensors) == ([], ["a"])
    assert (dropout.start_row, dropout.stop_row) == pytest.approx((2100, 2400), abs=20)
