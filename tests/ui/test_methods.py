"""Choosing and comparing methods on the Scan page, and what it says of known attacks."""

from dataclasses import replace

import pytest

from fsviz.records import KnownAttack
from fsviz.settings import Settings
from fsviz.simulation import Simulation
from fsviz.ui import scanning
from fsviz.ui.state import Visit
from fsviz.ui.workspace import simulated_workspace

SMALL = Simulation(graph="cycle", sensors=5, mutual_information=0.5, rows=1500, seed=1)


@pytest.fixture
def visit():
    visit = Visit()
    visit.open(simulated_workspace(SMALL))
    visit.workspace.update_settings(model="gaussian", window=200, alpha=0.01)
    return visit


def test_a_new_model_keeps_the_window_and_only_a_divergence_that_it_has(visit, view):
    app = view("scan", visit)
    for name, value in [("divergence", "kl"), ("model", "copula"), ("model", "marginal")]:
        app.selectbox(key=f"method-{name}").set_value(value).run()
        assert visit.workspace.result.settings.divergence == ("ks" if value == "marginal" else "kl")
    assert visit.workspace.result.settings.window == 200

    app.selectbox(key="method-model").set_value("auto").run()
    assert visit.workspace.settings == Settings(reference_rows=600, alpha=0.01)
    app.selectbox(key="method-bootstrap").set_value("time").run()
    assert app.selectbox(key="method-model").value == "gaussian"


def test_two_methods_share_the_marks_and_swap_without_a_scan(visit, view, words):
    workspace = visit.workspace
    workspace.update_settings(exclude=("S1",))
    app = view("scan", visit).toggle(key="compare").set_value(True).run()
    first, second = workspace.result, workspace.result_with(workspace.rival_settings)
    assert (second.settings.model, second.settings.alpha) == ("marginal", 0.01)
    assert list(second.scores) == list(first.scores)
    assert words(app).index("[Caught]") < words(app).index("[Missed]")

    workspace.swap_methods()
    app.run()
    assert workspace.result is second
    assert workspace.result_with(workspace.rival_settings) is first
    assert "known attack was missed" in app.info[0].value and not app.success


@pytest.mark.parametrize(
    ("rival", "kind", "message"),
    [
        (Settings(model="gaussian", window=9_999), "error", "longer than"),
        (Settings(model="knn", step=1, neighbors=999), "info", "will take about"),
    ],
)
def test_a_second_method_that_cannot_run_leaves_the_first_in_view(
    visit, view, rival, kind, message, monkeypatch
):
    # The real estimate rests on this machine's measured speed.
    seconds = {"knn": 60}
    monkeypatch.setattr(scanning, "expected_seconds", lambda _, one: seconds.get(one.model, 0))
    visit.workspace.compare_with(rival)
    app = view("scan", visit)
    assert message in getattr(app, kind)[-1].value
    assert len(app.get("plotly_chart")) == 2


def test_many_known_attacks_get_a_tally_and_a_table(visit, view):
    workspace = visit.workspace
    others = [("S1", 100, 200), ("S1", 620, 640), ("S9", 1200, 1300), ("S3", 1450, 1500)]
    truth = [KnownAttack((sensor,), *span, "label") for sensor, *span in others]
    workspace.record = replace(workspace.record, truth=(*workspace.record.truth, *truth))
    (tally,) = view("scan", visit).expander
    assert "**2 of 5**" in tally.label and "missed 3" in tally.label
    caught, trusted, unseen, misplaced, early = tally.dataframe[0].value["How"]
    assert "raised the alarm after" in caught
    assert "trusted rows" in trusted
    assert unseen == "no incident"
    assert "blames other sensors" in misplaced
    assert "rows before its known start" in early


def test_an_edit_makes_a_new_simulation_and_keeps_the_method(visit, view):
    app = view("data", visit)
    app.multiselect(key="simulation-attacked").set_value([2, 5]).run()
    app.number_input(key="simulation-sensors").set_value(4).run()
    assert visit.workspace.record.truth[0].sensors == ("S2",)
    assert (visit.workspace.settings.model, visit.workspace.settings.window) == ("gaussian", 200)

    app.number_input(key="simulation-onset").set_value(9_000).run()
    assert "past the record" in app.toast[0].value
    assert app.number_input(key="simulation-onset").value is None
