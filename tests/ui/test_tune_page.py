"""The Tune page's smallest records, and what it keeps between views."""

import pytest

from fsviz.evaluation.dials import DIALS
from fsviz.ui.state import Visit


@pytest.mark.parametrize("title", DIALS)
def test_each_sweep_opens_on_the_shortest_record_it_takes(uploaded, view, plant, title):
    app = view("tune", uploaded(data=plant, reference=plant.iloc[:100, :2]))
    app.segmented_control(key="tune").set_value(title).run()
    assert not app.exception
    assert not app.error
    assert len(app.get("plotly_chart")) >= 4


def test_a_visitor_keeps_only_recent_sweeps(view, monkeypatch):
    monkeypatch.setattr("fsviz.ui.tune.running._MOST_KEPT", 2)
    app = view("tune", Visit())
    for seed in range(1, 3):
        app.number_input(key="tune-seed").set_value(seed).run()
    assert len(app.session_state["tune-jobs"]) == len(app.session_state["tune-runs"]) == 2


def test_other_readings_get_a_sweep_of_their_own(uploaded, view, plant):
    app = view("tune", uploaded(data=plant, reference=plant))
    plant.iloc[501, 0] += 1
    app.session_state["visit"] = uploaded(data=plant, reference=plant)
    assert len(app.run().session_state["tune-runs"]) == 2


def test_a_sweep_that_is_stopped_at_once_asks_to_be_continued(view, monkeypatch):
    monkeypatch.setattr("fsviz.ui.tune.running._SECONDS_WITHOUT_ASKING", 0)
    app = view("tune", Visit())
    assert "Start the sweep" in app.subheader[0].value
    for label in ("Start", "Stop"):
        assert app.button(key="tune-run").label == label
        app.button(key="tune-run").click().run()
    assert app.button(key="tune-run").label == "Continue"
    assert "Continue the sweep" in app.subheader[0].value
