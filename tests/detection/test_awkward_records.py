"""Each awkward record gives the right result with a note, or an InputError."""

import contextlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fsviz
from fsviz.detection.sentences import incident_sentence, verdict_sentence


def blames(data, reference, **options):
    return [one.sensors for one in fsviz.scan(data, reference=reference, **options).incidents]


@pytest.fixture
def attacked(data):
    data.iloc[600:900, 1] += 1
    return data


def test_a_dropout_is_no_incident_and_hides_none(clean, attacked):
    attacked.iloc[500:1000, [0, 2]] = np.nan
    result = fsviz.scan(attacked, reference=clean)
    [incident] = result.incidents  # with two witnesses silent, b may share the blame with its twin
    assert sorted(incident.sensors) == (["b", "f"] if incident.ambiguous else ["b"])
    [dropout] = result.dropouts
    assert (dropout.sensors, dropout.start_row, dropout.stop_row) == (["a", "c"], 500, 1000)
    assert result.scores["a"].iloc[500:1000].isna().all()


@pytest.mark.parametrize("seed", [4, 13])
def test_a_gap_that_was_filled_from_the_liar_does_not_clear_it(steady_plant, seed):
    plant = steady_plant(3000, seed)
    plant.iloc[2100:2400, 1] += 1
    plant.iloc[2000:2500, [0, 2]] = np.nan
    [incident] = fsviz.scan(plant, reference_rows=1500).incidents
    assert "b" in incident.sensors and len(incident.sensors) == 1 + incident.ambiguous


def test_scattered_gaps_and_spikes_in_the_reference_do_no_harm(clean, attacked):
    rng = np.random.default_rng(0)
    clean.iloc[[40, 700, 1200], [1, 2]] = 1e6
    gappy = [frame.mask(rng.random(frame.shape) < 0.05) for frame in (attacked, clean)]
    assert blames(*gappy) == [["b"]]


def test_empty_constant_copied_and_derived_columns_sink_nothing(clean, attacked):
    def widened(frame):
        extra = {"empty": np.nan, "fixed": 3.0, "copy": frame["c"], "sum": frame["a"] + frame["d"]}
        return frame.assign(**extra, pump=(frame["e"] > 50) * 1.0)

    result = fsviz.scan(widened(attacked), reference=widened(clean))
    assert [incident.sensors for incident in result.incidents] == [["b"]]
    assert result.scores["empty"].isna().all()
    assert all(any(name in note for note in result.notes) for name in ("empty", "fixed", "copy"))


def test_of_two_twins_the_one_that_lies_is_named(clean, data):
    data["twin"], clean["twin"] = data["b"], clean["b"]
    data.iloc[600:900, -1] += 1
    assert blames(data, clean) == [["twin"]]


def test_a_constant_that_starts_to_move_is_an_incident(clean, data):
    data["valve"] = clean["valve"] = 0.0
    data.iloc[300:340, -1] = 1
    [incident] = fsviz.scan(data, reference=clean).incidents
    assert (incident.sensors, incident.kind, incident.start_row) == (["valve"], "woke", 300)


def test_files_rounded_differently_agree(clean, data):
    def widened(frame):
        return frame.assign(total=frame["a"] + frame["b"])

    result = fsviz.scan(widened(data).round(1), reference=widened(clean))
    assert result.incidents == []
    assert any("Rounded differently" in note for note in result.notes)


def test_results_depend_on_neither_column_order_nor_units(clean, attacked):
    def disguised(frame):
        return (frame * [1e9, 1e-9, 1, 1e-9, 1, 1] + [0, 0, 1e9, 0, 0, 0]).iloc[:, ::-1]

    plain = fsviz.scan(attacked, reference=clean)
    other = fsviz.scan(disguised(attacked), reference=disguised(clean))
    assert [(i.sensors, i.start_row, i.stop_row) for i in other.incidents] == [
        (i.sensors, i.start_row, i.stop_row) for i in plain.incidents
    ]
    np.testing.assert_allclose(other.scores[plain.scores.columns], plain.scores, 0.01, 0.01)


@pytest.mark.parametrize("function", [fsviz.compare, lambda x, y: fsviz.scan(y, reference=x)])
def test_nothing_to_test_is_never_all_clear(function, clean, data):
    for reference, query in [(0 * clean, 0 * data), (clean, np.nan * data), (clean, data[:0])]:
        with pytest.raises(fsviz.InputError):
            function(reference, query)


@settings(max_examples=60)
@given(
    seed=st.integers(0, 10**6),
    rows=st.tuples(st.integers(0, 160), st.integers(0, 90)),
    sensors=st.integers(2, 6),
    odd=st.lists(st.sampled_from([np.nan, np.inf, 0, 1e300, -1e9, 1e-300]), max_size=4),
    memory=st.booleans(),
)
def test_any_small_table_gives_a_sound_result_or_an_input_error(seed, rows, sensors, odd, memory):
    rng = np.random.default_rng(seed)
    table = rng.standard_normal((sum(rows), sensors)) + rng.standard_normal((sum(rows), 1))
    table = table.cumsum(axis=0) if memory else table
    for value in odd:
        table[slice(*sorted(rng.integers(0, sum(rows) + 1, 2))), rng.integers(sensors)] = value
    reference, data = table[: rows[0]], table[rows[0] :]
    with contextlib.suppress(fsviz.InputError):
        verdict = fsviz.compare(reference, data)
        assert verdict.detected == bool(verdict.suspects)
        assert verdict.p_values.dropna().between(0, 1, inclusive="right").all()
    with contextlib.suppress(fsviz.InputError):
        result = fsviz.scan(data, reference=reference)
        assert verdict_sentence(result) and not np.isinf(result.scores).any(axis=None)
        for one in result.incidents:
            assert 0 <= one.start_row <= one.alarm_row < one.stop_row <= len(data)
            assert "nan" not in incident_sentence(one)
        assert isinstance(fsviz.expected_values(result, 0), pd.DataFrame)


def test_no_incident_beside_a_dropout_does_not_read_as_all_clear(clean, data):
    data.iloc[500:1000, 0] = np.nan
    assert verdict_sentence(fsviz.scan(data, reference=clean)).endswith("1 dropout went untested.")


def test_an_on_off_tag_is_never_a_little_too_high(clean, data):
    clean["pump"], data["pump"] = (clean["e"] > 50) * 1.0, (data["e"] > 50) * 1.0
    data.iloc[600:1000, -1] = 1.0
    [incident] = fsviz.scan(data, reference=clean).incidents
    assert incident.sensors == ["pump"] and np.isnan(incident.effect)
    assert "too high" not in incident_sentence(incident)
