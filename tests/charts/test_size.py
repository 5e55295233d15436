"""However large the record, a chart stays small and loses no spike."""

import numpy as np
import pandas as pd
import pytest

from fsviz.charts.evidence import observed_against_expected
from fsviz.charts.readings import readings_chart
from fsviz.charts.scores import score_chart
from fsviz.charts.timeline import overall_chart, timeline
from fsviz.records import KnownAttack, Record

MOST_BYTES = 2_000_000
ROWS = 1_000_000
SPIKE_ROW = 654_321
MANY_LABELS = tuple(KnownAttack((), row, row + 5, "label") for row in range(0, ROWS, 100))


@pytest.fixture(scope="module")
def record():
    readings = np.random.default_rng(0).random((ROWS, 12))
    readings[SPIKE_ROW, 0] = 99
    index = pd.date_range("2024-01-01", periods=ROWS, freq="10ms")
    return Record(pd.DataFrame(readings, index=index), truth=MANY_LABELS)


def drawn_readings(figure):
    return np.concatenate([trace.customdata for trace in figure.data])


def test_a_million_readings_are_thinned_around_their_spike(record):
    figure = readings_chart(record, list(record.frame), (0, ROWS), [(0, ROWS // 3)])
    assert len(figure.to_json()) < MOST_BYTES
    assert 99 in drawn_readings(figure)


def test_zooming_in_brings_every_reading_back(record):
    figure = readings_chart(record, [3], (500_000, 500_800), [])
    assert drawn_readings(figure).tolist() == record.frame[3].iloc[500_000:500_800].tolist()


def test_the_widest_gap_to_the_expected_value_is_drawn_though_it_is_no_extreme(record):
    expected = np.sin(np.arange(ROWS) / 10)
    values = pd.DataFrame(
        {"observed": expected, "expected": expected, "low": expected - 1, "high": expected + 1},
        index=record.frame.index,
    )
    values.iloc[SPIKE_ROW, 0] = 0.123
    figure = observed_against_expected(values, 0, ROWS, sensor="a", truth=MANY_LABELS)
    assert len(figure.to_json()) < MOST_BYTES
    assert 0.123 in next(figure.select_traces({"name": "Reported"})).y


@pytest.mark.parametrize(("windows", "sensors"), [(100_000, 25), (10_000, 200)])
def test_the_charts_of_a_large_scan_stay_small(scan_result, windows, sensors):
    scores = np.random.default_rng(0).random((windows, sensors)) * 3
    blamed = [(row % sensors, row, row + 3) for row in range(0, windows - 3, 101)]
    result = scan_result(scores, step=1, blamed=blamed)
    figures = [
        overall_chart(result, MANY_LABELS),
        timeline(result, MANY_LABELS),
        score_chart(result, 0, MANY_LABELS, (0, windows)),
    ]
    assert max(len(figure.to_json()) for figure in figures) < MOST_BYTES
