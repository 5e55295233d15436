"""Working through the incidents of a scan, and looking closer."""

from dataclasses import replace

import pytest

from fsviz.types import no_progress
from fsviz.ui.link import to_query
from fsviz.ui.queue import Queue
from fsviz.ui.sight import Sight
from fsviz.ui.state import Visit
from fsviz.ui.workspace import demo_workspace

FOUND = {  # sensor, onset and confidence
    "a": ("PT-201", 2100, 0.6),
    "b": ("FT-204", 2600, 0.99),
    "c": ("FT-203", 2603, 0.7),
    "d": ("TT-302", 3500, 0.9),
}


@pytest.fixture(scope="module")
def result():
    workspace = demo_workspace()
    workspace.scan(no_progress)
    like = replace(workspace.result.incidents[0], loop=None)
    incidents = [
        replace(like, id=name, sensors=[on], start_row=row, stop_row=row + 200, confidence=sure)
        for name, (on, row, sure) in FOUND.items()
    ]
    return replace(workspace.result, incidents=incidents)


@pytest.fixture
def visit(result):
    visit = Visit()
    visit.workspace.accept(result)
    return visit


def statuses(visit):
    return list(map(visit.workspace.case.status_of, visit.workspace.result.incidents))


def press(app, label):
    (button,) = (button for button in app.button if button.label.startswith(label))
    return button.click().run()


@pytest.mark.parametrize(
    ("sight", "ids"),
    [
        (Sight(), "bcda"),
        (Sight(statuses=("new",)), "bca"),
        (Sight(statuses=("new",), incident="d"), "bcda"),
        (Sight(blamed=("FT-203", "PT-201")), "ca"),
        (Sight(zoom=(2250, 2602)), "ba"),
    ],
)
def test_the_queue_is_by_event_and_confidence_and_can_be_narrowed(visit, result, sight, ids):
    workspace = visit.workspace
    workspace.revise(workspace.case.with_status(result.incidents[3], "explained"))
    assert "".join(one.id for one in Queue.of(workspace.investigation, sight).incidents) == ids


def test_verdicts_are_given_one_by_one_or_to_an_event_with_no_rescan(visit, view, result):
    app = view("scan", visit)
    assert app.error[0].value.startswith("4 incidents in 3 events")
    app.segmented_control(key="status-b").set_value("false alarm").run()
    assert statuses(visit) == ["new", "false alarm", "new", "new"]
    press(app, "Set the 1 still new")
    press(press(app, "Next"), "Next").text_area(key="note-d").set_value("Valve").run()
    assert statuses(visit) == ["new", "false alarm", "false alarm", "new"]
    assert visit.workspace.case.note_on(result.incidents[3]) == "Valve"
    assert visit.workspace.result is result
    assert view("explain", visit).selectbox(key="sensor-picker").value == "TT-302"
    visit.keep_verdicts()
    assert to_query(visit) == {"case": visit.workspace.key, "incident": "d"}


def test_learning_shows_what_it_changed_and_can_be_undone(visit, view, words, result):
    visit.sight.take_up("a")
    app = press(view("scan", visit), "Mark as normal")
    assert "**Gone: 3.**" in words(app) and "**Changed: 1.** b" in words(app)
    press(app, "Undo")
    assert visit.workspace.result is result and not visit.workspace.settings.normal
    assert "Gone" not in words(app)


def test_times_can_be_typed_and_a_wrong_one_changes_nothing(visit, view):
    app = view("scan", visit)
    app.text_input(key="zoom-from").set_value("2025-03-20").run()
    app.text_input(key="zoom-to").set_value("20 Mar 2025").run()
    assert visit.sight.zoom == (24 * 144, 25 * 144)
    app.text_input(key="zoom-to").set_value("soon").run()
    assert "not understood" in app.toast[0].value and visit.sight.zoom == (24 * 144, 25 * 144)


def test_a_reference_that_is_unlike_the_data_is_seen_to_be(uploaded, view, words, plant):
    visit = uploaded(data=plant, reference=plant.assign(**{"TT-302": plant["TT-302"] + 50}))
    visit.sight.drawing = "reference"
    assert "Unlike the reference in 1 of 12 sensors:** TT" in words(view("data", visit))
