"""An upload with no reference, which is how most visitors arrive."""

import json
import re

import pytest

from fsviz.case import Case
from fsviz.settings import Settings
from fsviz.simulation import demo_plant
from fsviz.ui.explain.slices import Samples
from fsviz.ui.link import follow, to_query
from fsviz.ui.sight import Focus
from fsviz.ui.state import Visit


@pytest.fixture
def visit(uploaded):
    """Ten days of the demo plant, with the replay within the first 40%."""
    return uploaded(data=demo_plant().frame.iloc[2200:3640])


def press(app, label):
    (button,) = (button for button in app.button if button.label == label)
    return button.click().run()


@pytest.mark.parametrize("page", ["data", "scan", "explain", "tune"])
def test_no_page_speaks_of_trusted_rows(visit, view, words, page):
    app = view(page, visit)
    assert not re.search(r"trusted|\bnan\b", words(app), re.IGNORECASE)
    assert not app.warning
    assert app.get("plotly_chart")


def test_every_row_is_tested(visit, view, words):
    assert "Every row will be checked" in words(view("data", visit))
    view("scan", visit)
    result = visit.workspace.result
    assert result.reference.empty
    assert result.windows["start_row"].iloc[0] == 0
    assert [incident.sensors for incident in result.incidents] == [["FT-204"]]


def test_a_stretch_can_be_trusted_and_cleared_again(visit, view, words):
    app = view("data", visit)
    (drag,) = (each for each in app.segmented_control if each.label == "Drag on the chart to")
    press(drag.set_value("Pick a reference").run(), "Trust the first rows")
    assert "It is trusted up to" in words(app)
    press(app, "Clear the reference")
    assert "Every row will be checked" in words(app)
    assert visit.workspace.settings == Settings()


def test_a_link_remembers_that_the_demo_s_reference_was_cleared(view):
    visit = Visit()
    press(view("data", visit), "Clear the reference")
    follow(opened := Visit(), to_query(visit))
    assert not opened.workspace.has_reference


def test_a_paper_s_method_trusts_the_start_only_while_it_is_chosen(visit, view, words):
    workspace = visit.workspace
    workspace.update_settings(model="gaussian", bootstrap="simple")
    assert "needs a reference, so it is trusted up to" in words(view("data", visit))
    assert "576 trusted rows" in words(view("scan", visit))
    assert workspace.reference_span == (0, len(workspace.result.reference))
    view("explain", visit)

    workspace.update_settings(model="auto", bootstrap="auto")
    view("scan", visit)
    assert workspace.result.reference.empty
    assert not workspace.is_trusted.any()


@pytest.mark.parametrize(("rows", "span"), [(None, None), (0, None), (300, (0, 300))])
def test_saved_settings_bring_their_reference_or_none(visit, rows, span):
    visit.apply_settings(Case(settings=Settings(reference_rows=rows)))
    assert visit.workspace.reference_span == span


@pytest.mark.parametrize("normal", [(), ((0, 20),)])
def test_the_distributions_take_the_rows_outside_incidents(visit, view, normal):
    visit.workspace.update_settings(normal=normal)
    visit.sight.view = "conditionals"
    app = view("explain", visit)
    for chart in app.get("plotly_chart"):
        assert json.loads(chart.proto.spec)["data"][0]["name"].startswith("Outside incidents")
    result = visit.workspace.result
    (incident,) = result.incidents
    samples = Samples.of(result, Focus("FT-204", 1_300, 1_400), ("FT-203",))
    assert len(samples.usual) == len(result.data) - 100 - (incident.stop_row - incident.start_row)


def test_the_whole_record_can_be_examined(visit, view):
    visit.sight.focus = Focus("FT-203", 0, visit.workspace.record.rows)
    for visit.sight.view, charts in [("evidence", 2), ("conditionals", 3)]:
        assert len(view("explain", visit).get("plotly_chart")) == charts
