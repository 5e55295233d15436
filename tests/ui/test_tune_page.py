"""The Tune page's smallest records, when it starts, and what it keeps between views."""

import re

import pytest

from fsviz.evaluation.dials import DIALS
from fsviz.ui.state import Visit
from fsviz.ui.tune.running import Job


@pytest.fixture
def every_sweep_is_long(monkeypatch):
    monkeypatch.setattr("fsviz.ui.tune.running._SECONDS_WITHOUT_ASKING", 0)


def jobs(visit):
    return [each for each in visit.workspace.sweeps.values() if isinstance(each, Job)]


def test_each_sweep_opens_on_a_short_record(uploaded, view, plant):
    app = view("tune", uploaded(data=plant.iloc[:100, :2]))
    for title in DIALS:
        app.segmented_control(key="tune").set_value(title).run()
        assert not app.exception
        assert not app.error
        assert len(app.get("plotly_chart")) >= 4


def test_a_visitor_keeps_only_recent_sweeps(view, monkeypatch, every_sweep_is_long):
    monkeypatch.setattr("fsviz.ui.tune.running._MOST_KEPT", 4)
    app = view("tune", visit := Visit())
    for seed in range(1, 3):
        app.number_input(key="tune-seed").set_value(seed).run()
    assert [job.sweep.plan.seed for job in jobs(visit)] == [1, 2]


def test_a_sweep_outlasts_its_own_advice_but_not_another_reference(view, every_sweep_is_long):
    app = view("tune", visit := Visit())
    before = jobs(visit)
    visit.workspace.update_settings(model="gaussian", divergence="fisher", window=75)
    app.run()
    assert [id(job) for job in jobs(visit)] == [id(job) for job in before]
    visit.workspace.update_settings(reference_rows=1_500)
    app.run()
    assert [job.sweep.bench.reference_rows for job in jobs(visit)] == [1_500]


def test_a_long_sweep_states_its_time_and_scans_nothing_until_it_is_started(
    uploaded, view, words, plant, every_sweep_is_long
):
    app = view("tune", visit := uploaded(data=plant))
    assert re.match(r"This sweep will take about \d", app.subheader[0].value)
    assert "The default detector needs no K" in words(app)
    assert not visit.workspace.bench().is_screened
    for label in ("Start", "Stop"):
        assert app.button(key="tune-run").label == label
        app.button(key="tune-run").click().run()
    assert app.button(key="tune-run").label == "Continue"
    assert "Continue the sweep" in app.subheader[0].value
