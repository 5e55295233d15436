"""The tables and options that `scan`, `compare` and `feature_scores` take."""

import numpy as np
import pytest

import fsviz
from fsviz.detection.sentences import verdict_sentence


@pytest.fixture
def attacked(plant):
    plant.iloc[2100:2400, 1] += 1
    return plant


def only_incident(result):
    [incident] = result.incidents
    return incident.sensors, round(incident.start_row, -1)


def test_paths_records_frames_and_arrays_give_one_answer(attacked, tmp_path):
    attacked.to_csv(path := tmp_path / "plant.csv")
    for table in (path, str(path), fsviz.read(path), attacked):
        assert only_incident(fsviz.scan(table, reference_rows=1500)) == (["b"], 2100)
    assert only_incident(fsviz.scan(attacked.to_numpy(), reference_rows=1500)) == ([1], 2100)


def test_a_reference_in_the_middle_leaves_the_rows_before_it_tested(plant):
    plant.iloc[200:400, 3] += 1
    result = fsviz.scan(plant, reference_start=1000, reference_rows=1500)
    assert only_incident(result) == (["d"], 200)
    assert result.dropouts == []


def test_marks_and_exclusions_clear_an_incident(attacked):
    assert fsviz.scan(attacked, reference_rows=1500, normal=[(2090, 2410)]).incidents == []
    result = fsviz.scan(attacked, reference_rows=1500, exclude=["B"])
    assert result.incidents == [] and "b" not in result.scores


def test_a_loop_is_dated_by_the_data_wherever_its_trusted_rows_lie(plant):
    plant.iloc[2500:2600, 1] = plant.iloc[2000:2100, 1].to_numpy()
    [incident] = fsviz.scan(plant, reference_rows=1500, normal=[(1990, 2110)]).incidents
    assert (incident.loop.source, incident.loop.start_row) == ("data", 2000)
    assert fsviz.scan(plant, reference_rows=1500, normal=[(2490, 2610)]).incidents == []


def test_one_chosen_sensor_is_cleared_though_its_neighbour_lies(attacked):
    result = fsviz.scan(attacked, reference_rows=1500, sensor="a")
    assert verdict_sentence(result).startswith("No incident on a:")
    assert only_incident(fsviz.scan(attacked, reference_rows=1500, sensor="b")) == (["b"], 2100)


def test_columns_are_matched_by_name_whatever_their_order_case_and_spaces(attacked, clean):
    reference = clean.iloc[:, ::-1].rename(columns=lambda name: f" {name.upper()}").assign(x=1.0)
    result = fsviz.scan(attacked[1500:].assign(y=2.0), reference=reference)
    assert only_incident(result) == (["b"], 600)
    assert [note.split(": ")[1] for note in result.notes if "lacks" in note] == ["'y'.", "'x'."]


def test_a_finer_reference_is_thinned_and_a_coarser_one_refused(clean, data):
    result = fsviz.scan(data[::2], reference=clean)
    assert len(result.reference) == 750 and result.incidents == []
    with pytest.raises(fsviz.InputError, match="every 3600 s and the data one every 1800 s"):
        fsviz.scan(data, reference=clean[::2])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"windw": 3}, "Did you mean window"),
        ({"exclude": ["z"]}, "no sensor 'z'"),
        ({"exclude": list("abcde")}, "fewer than two"),
        ({"reference_rows": 3000}, "none is left to test"),
        ({"reference_rows": 4000}, "Lower reference_rows"),
        ({"normal": [(5000, 5001)]}, "Remove that mark"),
        ({"reference": np.ones((100, 3))}, "matched by position"),
    ],
)
def test_bad_options_name_the_cause(plant, options, message):
    with pytest.raises(fsviz.InputError, match=message):
        fsviz.scan(plant, **options)


def test_too_few_rows_are_refused(plant):
    with pytest.raises(fsviz.InputError, match="at least 50"):
        fsviz.scan(plant[:40], reference_rows=20)


def test_too_many_sensors_are_refused():
    with pytest.raises(fsviz.InputError, match="at most 500"):
        fsviz.scan(np.zeros((200, 501)))


def test_progress_only_moves_forward(attacked):
    shares = []
    fsviz.scan(attacked, progress=lambda done, activity: shares.append(done))
    assert len(shares) > 5 and shares == sorted(shares) and 0 <= shares[0] < shares[-1] <= 1


def test_the_papers_method_gives_the_same_shape_of_result(attacked):
    result = fsviz.scan(attacked, reference_rows=1500, model="gaussian", window=100)
    worst = max(result.incidents, key=lambda incident: incident.severity)
    assert (worst.sensors[0], round(worst.start_row, -1)) == ("b", 2100)
    assert worst.effect == pytest.approx(1, abs=0.1)
    assert result.scores.index[0] == attacked.index[1599]


def test_in_a_long_record_the_papers_effect_comes_from_an_excerpt(attacked, monkeypatch):
    monkeypatch.setattr("fsviz.detection.incidents.LONG", 2000)
    result = fsviz.scan(attacked, reference_rows=1500, model="gaussian", window=100)
    worst = max(result.incidents, key=lambda incident: incident.severity)
    assert worst.effect == pytest.approx(1, abs=0.1)


def test_the_fast_path_of_feature_scores_equals_the_checked_one(clean, data):
    checked = fsviz.feature_scores(clean, data)
    untimed = fsviz.feature_scores(clean.reset_index(drop=True), data.reset_index(drop=True))
    assert list(checked.index) == list(untimed.index) == list("abcdef")
    np.testing.assert_allclose(untimed, checked)
    np.testing.assert_allclose(fsviz.feature_scores(clean.to_numpy(), data.to_numpy()), checked)
