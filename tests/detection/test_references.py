"""No reference, a short one, a dirty one, one from another state; and records that grow."""

from dataclasses import asdict

import numpy as np
import pytest

import fsviz
from fsviz.detection.default.signals import sections


def spans(result):
    return [
        (one.sensors, round(one.start_row, -2), round(one.stop_row, -2)) for one in result.incidents
    ]


def test_with_none_every_row_is_tested(plant):
    plant.iloc[200:500, 1] += 1
    result = fsviz.scan(plant)
    assert spans(result) == [(["b"], 200, 500)]
    assert result.settings.reference_rows == len(result.reference) == 0
    assert list(result.reference) == list(plant) and result.windows["start_row"].iloc[0] == 0
    assert spans(fsviz.scan(plant, **asdict(result.settings))) == spans(result)


@pytest.mark.parametrize("rows", [None, 0])
def test_the_papers_methods_still_trust_the_start_and_say_so(plant, rows):
    result = fsviz.scan(plant, model="gaussian", reference_rows=rows)
    assert result.settings.reference_rows == len(result.reference) == 1200
    assert "No reference was given" in result.notes[0]
    assert all(np.isnan(one.confidence) and not one.evidence for one in result.incidents)


def test_a_short_one_does_no_harm(clean, data):
    data.iloc[600:900, 1] += 1
    assert spans(fsviz.scan(data, reference=clean[-30:])) == [(["b"], 600, 900)]


def test_a_lie_in_it_is_noted_and_hides_no_other(clean, data):
    clean.iloc[400:600, 1] += 1
    data.iloc[600:900, 1] += 1
    result = fsviz.scan(data, reference=clean)
    assert spans(result) == [(["b"], 600, 900)]
    assert any("reference itself" in note and "b in its rows 400" in note for note in result.notes)


def test_it_exposes_a_lie_that_lasts_as_long_as_the_data(clean, data):
    data["b"] += 1
    assert spans(fsviz.scan(data, reference=clean)) == [(["b"], 0, 1500)]


def test_one_from_another_operating_state_is_noted_and_accuses_nobody(clean, data):
    result = fsviz.scan(data + np.array([9, -7, 0, 12, 5, 0]), reference=clean)
    assert result.incidents == []
    assert any("different operating states" in note for note in result.notes)


def test_an_offset_lasts_to_the_last_row_and_later_honest_rows_erase_nothing(plant):
    plant.iloc[1200:1900, 1] += 1
    assert spans(fsviz.scan(plant[:1600])) == [(["b"], 1200, 1600)]
    assert spans(fsviz.scan(plant)) == [(["b"], 1200, 1900)]


def test_two_faults_of_one_sensor_are_two_incidents(plant):
    plant.iloc[np.r_[1000:1300, 1700:2000], 1] += 1
    assert spans(fsviz.scan(plant)) == [(["b"], 1000, 1300), (["b"], 1700, 2000)]


@pytest.fixture
def short_sections(monkeypatch):
    monkeypatch.setattr(sections, "FEWEST_ROWS", 800)
    monkeypatch.setattr(sections, "MOST_ROWS", 800)


def test_a_lie_that_outlasts_a_section_is_one_incident(steady_plant, monkeypatch):
    monkeypatch.setattr(sections, "MOST_ROWS", 3000)
    plant = steady_plant(12_000)
    plant.iloc[5400:9400, 1] += 1
    result = fsviz.scan(plant)
    [(sensors, *rows)] = spans(result)
    assert (sensors, rows) == (["b"], pytest.approx([5400, 9400], abs=10))
    assert fsviz.expected_values(result, "b")["expected"].notna().all()


def test_appended_rows_leave_the_earlier_sections_as_they_were(plant, short_sections):
    before, after = (fsviz.scan(plant[:rows]).scores[:1400] for rows in (2300, 3000))
    np.testing.assert_array_equal(before, after)


def test_a_tank_that_is_mostly_full_is_rounded_like_the_rest(clean, data):
    clean["a"], data["a"] = clean["a"].clip(upper=49.5), data["a"].clip(upper=49.5).round(2)
    result = fsviz.scan(data, reference=clean)
    assert result.incidents == []
    assert any(note.endswith("the coarser step: a.") for note in result.notes)
