"""Cases in memory and on disk."""

import gc
import os
import shutil
import weakref
from dataclasses import replace
from pathlib import Path

import pytest

from fsviz import InputError
from fsviz.case import Case
from fsviz.case.case_file import SavedCase
from fsviz.records import File
from fsviz.simulation import demo_plant
from fsviz.types import no_progress
from fsviz.ui import state
from fsviz.ui.cases.opening import saved_workspace
from fsviz.ui.cases.recents import Recents
from fsviz.ui.cases.shelf import SHELF, Limits, Shelf
from fsviz.ui.state import Visit
from fsviz.ui.workspace import demo_workspace


@pytest.fixture(scope="module")
def flows():
    return demo_plant().frame.iloc[2000:3600, 3:7]


@pytest.fixture
def judged(uploaded, flows):
    visit = uploaded(data=flows[:1200])
    workspace = visit.workspace
    workspace.scan(no_progress)
    workspace.revise(workspace.case.with_status(workspace.result.incidents[0], "confirmed"))
    return visit


@pytest.fixture
def recents(tmp_path, monkeypatch):
    monkeypatch.setenv("FSVIZ_CASE_FOLDER", str(tmp_path / "cases"))
    return Recents(is_offered=True)


def upload():
    return replace(demo_workspace(), source="upload")


def test_a_case_leaves_the_memory_when_no_tab_has_had_it_open_for_too_long():
    now = [0]
    shelf = Shelf(Limits(hours=1), clock=lambda: now[0])
    cases = [upload(), upload()]
    for position in range(2):
        shelf.put(cases[position])
    keys, closed = [one.key for one in cases], weakref.ref(cases.pop().record.frame)
    now[0] = 3000
    assert shelf.get(keys[0]) and not shelf.sweep()
    now[0] = 3700
    assert shelf.sweep() and shelf.get(keys[0]) and not shelf.get(keys[1])
    gc.collect()
    assert closed() is None


@pytest.mark.parametrize("limits", [Limits(count=2), Limits(gigabytes=0.001)])
def test_the_demo_and_then_the_longest_unseen_give_way(limits):
    shelf, cases = Shelf(limits, iter(range(99)).__next__), [upload(), demo_workspace(), upload()]
    for case in cases:
        shelf.put(case)
    assert [shelf.get(case.key) for case in cases[::-1]] == [cases[2], None, cases[0]]
    shelf.put(upload())
    assert [shelf.get(case.key) for case in cases] == [cases[0], None, None]


def test_another_record_is_a_new_case_and_the_earlier_one_stays(judged, uploaded, plant):
    earlier = judged.workspace
    judged.use_files(uploaded(data=plant).uploads.accepted)
    assert judged.workspace.key != earlier.key and not judged.workspace.case.notes
    judged.take_up(earlier.key)
    assert judged.workspace is earlier


def test_verdicts_outlast_saving_and_appended_rows(judged, flows):
    (before,) = judged.workspace.result.incidents
    (visit := Visit()).open(saved_workspace(SavedCase.unpack(judged.workspace.saved().pack(), "")))
    assert visit.workspace.is_scanned
    (other_tab := Visit()).take_up(visit.workspace.key)
    more = File("more.csv", flows[1200:].to_csv().encode())
    visit.use_files({"data": visit.uploads.accepted["data"].followed_by((more,)).read()})
    workspace = visit.workspace
    workspace.scan(no_progress)
    (after,) = workspace.result.incidents
    assert workspace.record.rows == len(flows)
    assert (after.id, workspace.case.status_of(after)) == (before.id, "confirmed")
    assert other_tab.outdated() == ["upload"]


def test_nothing_is_written_until_asked_for_nor_on_a_shared_server(recents, judged):
    workspace = judged.workspace
    recents.save(workspace)
    assert not recents.folder.exists()
    recents.turn_on()
    recents.save(workspace)
    shared = Recents(is_offered=False)
    assert recents.entries() and not shared.entries() and not shared.load(workspace.key)
    recents.turn_off()
    assert not any(recents.folder.iterdir())


def test_a_recent_case_outlasts_a_restart_and_a_kill_in_mid_write(recents, judged, monkeypatch):
    workspace = judged.workspace
    recents.turn_on()
    recents.save(workspace)
    workspace.revise(workspace.case.with_note(workspace.result.incidents[0], "Kept"))
    workspace.bookmark = {"zoom": "[5,50]"}
    recents.save_progress(workspace)
    assert not recents.is_behind(workspace)

    def be_killed(descriptor):
        os.ftruncate(descriptor, 100)
        raise KeyboardInterrupt

    with monkeypatch.context() as killed:  # with no chance to clear the draft away
        killed.setattr(os, "fsync", be_killed)
        killed.setattr("pathlib.Path.unlink", lambda *_, **__: None)
        with pytest.raises(KeyboardInterrupt):
            recents.save(workspace)

    restarted = Recents(is_offered=True)
    monkeypatch.setattr(state, "RECENTS", restarted)
    SHELF.remove(workspace.key)
    (entry,) = restarted.entries()
    (visit := Visit()).take_up(entry.key)
    opened = visit.workspace
    assert (opened.case.notes, opened.bookmark) == (workspace.case.notes, workspace.bookmark)
    assert opened.is_scanned and opened.result.scores.equals(workspace.result.scores)
    restarted.clear_drafts(0)
    assert len(list(restarted.folder.iterdir())) == 3


def test_a_recent_case_of_version_1_still_opens(recents):
    shutil.copytree(Path(__file__).with_name("recent_1"), recents.folder)
    recents.turn_on()
    (entry,) = recents.entries()
    opened = recents.load(entry.key)
    (incident,) = opened.result.incidents
    assert (incident.sensors, opened.case.status_of(incident)) == (["b"], "confirmed")
    assert opened.case.note_on(incident) == "Written after the scan"
    assert opened.bookmark == {"zoom": "[5,50]"}


def test_a_folder_that_cannot_be_written_is_named(recents):
    recents.folder.touch()
    with pytest.raises(InputError, match="cannot be kept in"):
        recents.turn_on()


def test_saved_settings_take_no_verdict_away(judged):
    notes = judged.workspace.case.notes
    judged.apply_settings(Case())
    assert judged.workspace.case.notes == notes
