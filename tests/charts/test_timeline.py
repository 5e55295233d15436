import numpy as np
import pytest

from fsviz.charts.cells import COLUMNS, by_severity, pool
from fsviz.charts.scores import score_chart
from fsviz.charts.timeline import timeline
from fsviz.records import KnownAttack


def test_blamed_sensors_lead_and_the_others_follow_by_score(scan_result):
    scores = {"calm": [0.1, 0.2], "loud": [9.0, 1.0], "blamed": [3.0, 0.0], "mute": [np.nan] * 2}
    result = scan_result(scores, blamed=[("blamed", 0, 10)])
    assert by_severity(result) == ["blamed", "loud", "calm", "mute"]
    assert by_severity(result, (10, 20)) == ["loud", "calm", "blamed", "mute"]


@pytest.mark.parametrize("window", [0, 1, 12_345, 19_999])
def test_one_crossing_among_many_windows_gets_a_cell_that_leads_back_to_it(scan_result, window):
    scores = np.ones(20_000)
    scores[window] = 5
    cells = pool(scan_result({"a": scores}), ["a"], (0, 200_000))
    assert cells.scores.shape == (1, COLUMNS)
    assert set(cells.windows[cells.scores == 5]) == {window}


def test_zooming_in_separates_windows_that_shared_a_cell(scan_result):
    result = scan_result({"a": np.arange(20_000.0)})
    assert set(pool(result, ["a"], (5_000, 5_200)).scores[0]) == set(range(500, 520))


def test_an_untested_window_is_blank_and_cannot_be_clicked(scan_result):
    heatmap, targets = timeline(scan_result({"a": [1.0, np.nan, 1.0]})).data
    assert np.isnan(heatmap.z[0]).tolist() == [False] * 10 + [True] * 10 + [False] * 10
    assert set(targets.customdata[:, 0]) == {0, 2}


def test_the_colour_breaks_at_the_threshold(scan_result):
    heatmap = timeline(scan_result({"a": [2.0, 2.001]}, step=1)).data[0]
    below, above = heatmap.z[0] / heatmap.zmax
    assert below < 0.5 < above
    assert len({colour for place, colour in heatmap.colorscale if place == 0.5}) == 2


def test_raw_scores_are_drawn_as_they_are(scan_result):
    heatmap = timeline(scan_result({"a": [0.5, 70.0]}, step=1), raw=True).data[0]
    assert heatmap.z.tolist() == [[0.5, 70.0]]


def test_ground_truth_frames_the_lane_of_its_sensor(scan_result):
    result = scan_result({"a": [1.0] * 4, "b": [1.0] * 4})
    figure = timeline(result, [KnownAttack(("b",), 10, 20, "replay")], sensors=["a", "b"])
    (frame,) = figure.layout.shapes
    assert frame.y0 < 1 < frame.y1
    assert (frame.x0, frame.x1) == ("2024-01-01T00:10:00", "2024-01-01T00:20:00")


def test_each_rise_past_the_threshold_is_marked_once(scan_result):
    result = scan_result({"a": [1.0, 3.0, 4.0, 1.0, np.nan, 5.0, 1.0]})
    assert score_chart(result, "a", (), (0, 70)).data[1].y.tolist() == [3, 5]


def test_thinning_a_score_line_keeps_a_lone_crossing(scan_result):
    scores = np.random.default_rng(0).random(100_000)
    scores[77_777] = 2.01
    line, crossings = score_chart(scan_result({"a": scores}, step=1), "a", (), (0, 100_000)).data
    assert len(line.y) < 3_000
    assert crossings.y.tolist() == [2.01]


def test_the_lane_of_an_unprotected_sensor_says_so(scan_result):
    layout = timeline(scan_result({"a": [1.0], "b": [0.5]}, levels=["strong", "none"])).layout
    assert layout.yaxis.ticktext == ("a", "b *")
    assert "Unprotected" in layout.annotations[0].text
