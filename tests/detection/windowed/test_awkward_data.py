"""Every model and divergence, on data that breaks careless arithmetic."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fsviz
from fsviz.detection.windowed import compare, feature_scores, scan
from fsviz.errors import InputError
from fsviz.settings import Settings

pytestmark = pytest.mark.usefixtures("few_draws")

NAMES = ["liar", "b", "c", "d", "empty", "constant", "twin", "sum", "patchy", "switch"]


@pytest.fixture
def messy(draw, rng):
    """A reference and a query with one of each awkward column. The liar starts at row 120."""
    rows = draw(480, 10)
    rows[:, 4] = np.nan
    rows[:, 5] = 0.1
    rows[:, 6] = rows[:, 1]
    rows[:, 7] = rows[:, 2] + rows[:, 3]
    rows[rng.random(480) < 0.1, 8] = np.nan
    rows[:, 9] = rows[:, 9] > 0
    rows[360:, 0] += 4
    return rows[:240], rows[240:]


def test_bad_columns_do_not_sink_the_others(messy, method):
    found = scan(*messy, NAMES, replace(method, window=60, step=60))
    assert max(found.alarms, key=lambda alarm: alarm.severity).columns[0] == 0
    left_out = np.isin(NAMES, ["empty", "constant"])
    assert (np.isnan(found.scores) == left_out).all()
    assert (found.thresholds[~left_out] > 0).all()
    assert (found.scores[:, ~left_out] >= 0).all()
    assert "Left out as constant: constant." in found.notes
    assert any(note.endswith(": empty.") for note in found.notes)


@pytest.mark.parametrize("options", [{}, {"differences": 1, "yeo_johnson": True}])
def test_column_order_and_units_do_not_matter(messy, method, options, rng):
    settings, order = replace(method, **options), rng.permutation(10)
    scale = np.array([1e-9, 1e9, 1, 1e-200, 1, 1e9, 3, 1e200, 1e3, 5])
    offset = np.array([0, 1e9, 1e3, 0, 0, 1e9, -7, 0, 1e9, 1])
    converted = [(rows * scale + offset)[:, order] for rows in messy]
    expected = feature_scores(*messy, settings)[order]
    np.testing.assert_allclose(feature_scores(*converted, settings), expected, rtol=0.02)


def test_a_faint_signal_on_a_huge_level_is_not_constant(draw, method):
    reference, query = draw(100), draw(100)
    scores = feature_scores(reference * 1e-2 + 1e9, query * 1e-2 + 1e9, method)
    np.testing.assert_allclose(scores, feature_scores(reference, query, method), rtol=0.02)


@pytest.mark.parametrize("reading", [0.3, 1e300], ids=["stuck", "absurd"])
def test_a_sensor_frozen_in_the_query_is_named(draw, method, reading):
    reference, query = draw(100), draw(100)
    query[:, 1] = reading
    verdict = compare(reference, query, range(5), method)
    assert verdict.suspects[0] == 1
    assert np.isfinite([verdict.scores, verdict.thresholds, verdict.p_values]).all()


def test_a_window_with_no_readings_is_neither_alarm_nor_all_clear(draw, method):
    reference, query = draw(200), draw(200)
    query[50:100] = np.nan
    query[100:150, 2] = np.nan
    found = scan(reference, query, range(5), replace(method, window=50, step=50))
    assert np.isnan(found.scores).sum(axis=1).tolist() == [0, 5, 1, 0]
    assert np.nanmax(found.scores / found.thresholds) < 2
    assert any("2 of 4 windows" in note for note in found.notes)


def test_more_sensors_than_window_rows(draw, method):
    reference, query = draw(100, 12), draw(30, 12)
    query[20:, 7] += 8
    found = scan(reference, query, range(12), replace(method, window=10, step=10))
    assert np.isfinite(found.scores).all()
    assert found.alarms[-1].columns[0] == 7
    assert any("10 rows are few for 12 sensors" in note for note in found.notes)


def test_a_constant_that_starts_to_move_is_named(draw, method):
    reference, query = draw(150), draw(150)
    reference[:, 3] = query[:, 3] = 0
    query[110:, 3] = 1
    alarm = scan(reference, query, range(5), replace(method, window=50, step=50)).alarms[-1]
    assert (alarm.columns[0], alarm.start, alarm.stop) == (3, 110, 150)


@pytest.mark.parametrize(
    ("before", "after", "moved"),
    [
        (1e9, 1e9 + 50, True),
        (0, 1e-9, True),
        (0.123456, 0.12, False),
        (0.1, np.float32(0.1), False),
    ],
)
def test_a_constant_may_be_rounded_differently_but_not_move(draw, before, after, moved):
    reference, query = draw(50), draw(50)
    reference[:, 3], query[:, 3] = before, after
    assert (feature_scores(reference, query, Settings())[3] == 1) == moved


@pytest.mark.parametrize("spike", [1e9, -1.7e308])
def test_a_spike_in_the_reference_does_not_hide_an_attack(draw, method, spike):
    reference, query = draw(150), draw(100)
    reference[[0, 77], 2] = spike, -spike
    query[:, 2] += 3
    verdict = compare(reference, query, NAMES[:5], method)
    assert verdict.suspects[0] == 2
    assert "A few wild readings in the reference count as missing: c." in verdict.notes


def test_a_lie_does_not_spread_through_its_neighbours_gaps(draw, rng):
    reference, query = draw(600), draw(300)
    query[:, 0] += 4
    query[:, 1:][rng.random((300, 4)) < 0.3] = np.nan
    assert compare(reference, query, range(5), Settings(model="marginal")).suspects == (0,)


def test_an_infinity_is_a_missing_reading(draw, method):
    def scores(high, low):
        reference[3, 1], query[5, 2] = high, low
        return fsviz.feature_scores(reference, query, **options).tolist()

    reference, query = draw(60), draw(60)
    options = {"model": method.model, "divergence": method.divergence}
    assert scores(np.inf, -np.inf) == scores(np.nan, np.nan)


def test_tables_are_matched_by_name_and_rate(draw, method):
    times = pd.date_range("2024-01-01", periods=500, freq="min")
    record = pd.DataFrame(draw(500, 4), times, NAMES[:4])
    record.loc[times[300] :, "liar"] += 4
    reference, data = record[["d", "c", "liar", "b"]][:300], record[["liar", "b", "c"]][300::2]
    result = fsviz.scan(data, reference=reference, **vars(replace(method, window=50, step=50)))
    assert [incident.sensors[0] for incident in result.incidents] == ["liar"]
    assert result.scores.columns.tolist() == ["liar", "b", "c"]
    assert len(result.reference) == 150


def test_a_counter_is_constant_once_differenced(draw):
    rows = np.column_stack([draw(200), 0.1 * np.arange(200)])
    scores = feature_scores(rows[:100], rows[100:], Settings(differences=1))
    assert np.isnan(scores).tolist() == [False] * 5 + [True]


def test_nothing_to_test_is_refused(draw, method):
    rows, names = draw(100), range(5)
    sparse = np.where(np.arange(100)[:, None] % 4, np.nan, rows)
    for reference, query, message in [
        (rows, rows[:30], "longer than the 30 rows"),
        (rows, rows[:0], "has 0 rows"),
        (rows * np.nan, rows, "reference has 0 rows"),
        (rows * 0, rows * 0, "No sensor moves"),
        (rows, rows * np.nan, "enough readings"),
        (rows, sparse, "No window"),
        (rows[:10], rows, "at least 15 rows"),
    ]:
        with pytest.raises(InputError, match=message):
            scan(reference, query, names, replace(method, window=40))


def test_the_callers_arrays_are_left_alone(messy, method):
    before = [rows.copy() for rows in messy]
    feature_scores(*messy, replace(method, yeo_johnson=True))
    np.testing.assert_array_equal(messy, before)


def test_long_samples_need_no_matrix_of_rows_by_rows(draw, method):
    reference, query = draw(10_000), draw(10_000)
    tracemalloc.start()
    feature_scores(reference, query, method)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 6 * (reference.nbytes + query.nbytes)
