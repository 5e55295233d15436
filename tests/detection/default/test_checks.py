"""The checks of each reading: by themselves, and as a scan reports them."""

from itertools import groupby

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fsviz
from fsviz.detection.default.checks import readings
from fsviz.detection.sentences import incident_sentence

START, STOP = 1600, 1900
NOISE = np.random.default_rng(1).standard_normal(3000)

FAULTS = {
    "impossible": lambda plant, rows: 900 + 100 * NOISE[rows],
    "stuck": lambda plant, rows: plant["a"].iloc[rows.start] + 0.01,
    "filled": lambda plant, rows: np.linspace(49, 52, rows.stop - rows.start),
    "copied": lambda plant, rows: plant["c"].iloc[rows],
}


def broken(plant, kind, start=START, stop=STOP):
    plant.iloc[start:stop, 0] = FAULTS[kind](plant, slice(start, stop))
    return plant


@pytest.mark.parametrize("kind", FAULTS)
@pytest.mark.parametrize(("start", "stop"), [(START, STOP), (900, 3000)], ids=["a tenth", "most"])
def test_a_lasting_fault_is_an_incident_and_its_readings_are_bad(plant, kind, start, stop):
    result = fsviz.scan(broken(plant, kind, start, stop))
    [incident] = result.incidents
    assert (incident.sensors, incident.kind) == (["a"], kind)
    assert (incident.start_row, incident.stop_row) == (start, stop)
    assert start <= incident.alarm_row < start + 30
    assert incident_sentence(incident).startswith("a ")
    expected = pd.DataFrame(1, plant.index, plant.columns, np.int8)
    expected.iloc[start:stop, 0] = 4
    pd.testing.assert_frame_equal(result.flags, expected)


def test_a_tag_that_is_drawn_between_hourly_values_may_be_level_for_some_hours(plant):
    hourly = plant["a"].to_numpy()[::6].round(1)
    hourly[100:105] = hourly[100]
    plant["a"] = np.interp(np.arange(3000), np.arange(0, 3000, 6), hourly)
    assert (fsviz.scan(plant).flags != 4).all(axis=None)


def test_no_threshold_overrules_a_check(plant):
    [incident] = fsviz.scan(broken(plant, "stuck"), alpha=1e-4).incidents
    assert incident.kind == "stuck"


def test_flagged_readings_bend_no_expected_value(plant):
    truth = plant.copy()
    plant.iloc[100::50, 4] = 1e6
    result = fsviz.scan(broken(plant, "impossible"))
    for sensor in "ae":
        values = fsviz.expected_values(result, sensor)
        assert (values["expected"] - truth[sensor]).abs().max() < 1


def test_a_spiky_sensor_gets_flags_and_no_incident(plant):
    plant.iloc[100::70, 1] += 20
    result = fsviz.scan(plant)
    assert result.incidents == []
    assert np.flatnonzero(result.flags["b"] > 2).tolist() == list(range(100, 3000, 70))


def test_a_device_that_fails_is_one_incident(plant):
    plant.iloc[START:STOP, :3] = np.column_stack([900 + NOISE, 0 * NOISE, -NOISE])[START:STOP]
    [incident] = fsviz.scan(plant).incidents
    assert sorted(incident.sensors) == ["a", "b", "c"] and not incident.ambiguous


def test_a_logger_that_holds_all_its_values_is_no_shutdown(plant):
    plant.iloc[START:STOP] = plant.iloc[START].to_numpy()
    [incident] = fsviz.scan(plant).incidents
    assert (incident.kind, len(incident.sensors)) == ("stuck", 6)


def test_a_flood_that_the_others_bear_out_is_honest_and_one_sensor_alone_is_not(plant):
    wave = 25 * np.sin(np.linspace(0, np.pi, STOP - START)) ** 2
    flooded = plant.copy()
    flooded.iloc[START:STOP] += np.outer(wave, [1, 0.8, 0.2, -0.6, 0.9, 0.4])
    assert (fsviz.scan(flooded).flags == 1).all(axis=None)
    plant.iloc[START:STOP, 0] += wave
    assert [one.sensors for one in fsviz.scan(plant).incidents] == [["a"]]


def test_a_compressed_tag_may_be_straight_through_a_calm_spell(plant):
    plant.iloc[2000:2600] = 50 + (plant.iloc[2000:2600] - 50) / 10
    tag, kept = plant["a"].to_numpy(), [0]
    for row in range(1, len(tag)):
        kept += [row] * bool(abs(tag[row] - tag[kept[-1]]) > 0.7)
    plant["a"] = np.interp(np.arange(len(tag)), kept, tag[kept])
    assert fsviz.scan(plant, reference_rows=1500).incidents == []


def test_a_copy_with_no_witness_names_both(plant):
    plant[["g", "h"]] = np.column_stack([NOISE, NOISE[::-1]])
    plant.iloc[START:STOP, 7] = plant.iloc[START:STOP, 6]
    [incident] = fsviz.scan(plant).incidents
    assert incident.ambiguous and (incident.kind, sorted(incident.sensors)) == (
        "copied",
        ["g", "h"],
    )


def test_a_counter_goes_by_the_time_stamps(plant):
    plant["total"] = plant["a"].cumsum()
    gappy = plant.drop(plant.index[np.r_[1600:1603, 2000:2100]])
    result = fsviz.scan(gappy)
    assert (result.flags == 1).all(axis=None)
    assert (fsviz.expected_values(result, "total")["expected"] - gappy["total"]).abs().max() < 300


@pytest.mark.parametrize("options", [{}, {"model": "gaussian", "window": 200, "alpha": 0.001}])
def test_flags_tell_what_was_missing_and_what_was_not_tested(plant, options):
    plant.iloc[2000:2010, 2] = np.nan
    result = fsviz.scan(plant, reference_rows=1000, normal=[(1200, 1300)], **options)
    flags = result.flags
    assert flags.index.equals(result.data.index) and flags.columns.equals(result.data.columns)
    assert np.array_equal(flags == 9, plant.isna())
    assert np.flatnonzero((flags == 2).all(axis=1)).tolist() == [*range(1000), *range(1200, 1300)]


def test_a_fault_in_the_trusted_rows_is_flagged_and_noted(plant):
    result = fsviz.scan(broken(plant, "impossible", 400, 500), reference_rows=1500)
    assert result.incidents == []
    assert np.flatnonzero(result.flags["a"] == 4).tolist() == list(range(400, 500))
    assert any("a in its rows 400 to 499" in note for note in result.notes)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(1, 300)), min_size=1, max_size=60))
def test_a_flat_line_is_a_whole_run_of_one_value(pieces):
    values = np.repeat(*np.transpose(pieces)).astype(float)
    ends = np.cumsum([0, *(len(list(run)) for _, run in groupby(values))]).tolist()
    for start, stop, limit in readings.flat_lines(values).tolist():
        assert ends[ends.index(start) + 1] == stop and stop - start >= limit


@given(st.integers(0, 10**6), st.sampled_from([-1e6, -1, 1e-6, 3]), st.integers(-1000, 1000))
def test_the_range_check_is_the_same_in_any_unit(seed, gain, zero):
    values = np.random.default_rng(seed).standard_normal(1500)
    values[500:800] += 40
    values = gain * (values + zero)
    outside = readings.out_of_range(values, *readings.usual_range(values, 0))
    assert np.flatnonzero(outside).tolist() == list(range(500, 800))
