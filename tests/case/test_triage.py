import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fsviz.case import Case, Note, dump_case, load_case
from fsviz.case.exports import EXPORTS
from fsviz.case.notes import with_ids_of
from fsviz.case.triage import Changes, events
from fsviz.detection.sentences import incident_sentence


@pytest.fixture
def incident(demo):
    def make(name, sensors, start, stop, confidence=0.9):
        rows = {"start_row": start, "stop_row": stop, "start": start, "loop": None}
        first = demo.result.incidents[0]
        return replace(first, id=name, sensors=list(sensors), confidence=confidence, **rows)

    return make


@pytest.fixture
def ids_after(demo):
    def rescan(earlier, *incidents):
        result = with_ids_of(earlier, replace(demo.result, incidents=list(incidents)))
        return [one.id for one in result.incidents]

    return rescan


def test_a_verdict_on_one_changes_no_other(incident):
    one, other = incident("1", "ab", 0, 100), incident("2", "bc", 50, 150)
    case = Case().with_note(other, "Valve").with_status(one, "false alarm")
    assert [case.status_of(each) for each in (one, other)] == ["false alarm", "new"]
    assert [case.note_on(each) for each in (one, other)] == ["", "Valve"]
    assert case.with_status(one, "new") == Case().with_note(other, "Valve")


def test_an_id_follows_its_incident_and_passes_to_no_stranger(incident, ids_after):
    notes = Case().with_status(incident("1", "a", 240, 400), "confirmed").notes
    assert ids_after(notes, incident("2", "a", 255, 900)) == ["1"]
    assert ids_after(notes, incident("2", "a", 240, 250), incident("3", "a", 260, 400)) == [
        "2",
        "1",
    ]
    assert ids_after(notes, incident("2", "ba", 240, 400)) == ["2"]
    earlier, same = ids_after(notes, incident("1", "a", 10, 50), incident("2", "a", 240, 400))
    assert same == "1" and earlier not in ("1", "2")


def test_what_began_together_is_one_event_and_the_surest_leads(incident):
    incidents = [
        incident("1", "a", 100, 300, 0.6),
        incident("2", "b", 108, 400, 0.8),
        incident("3", "c", 116, 400, 0.7),
        incident("4", "d", 900, 950, 0.95),
    ]
    assert [[one.id for one in each] for each in events(incidents)] == [["4"], ["2", "1"], ["3"]]


def test_the_headline_names_the_few_that_stand(demo, incident):
    incidents = [incident(str(n), [f"S{n}"], 100 * n, 100 * n + 50, n / 30) for n in range(23)]
    many = replace(demo, case=Case(), result=replace(demo.result, incidents=incidents))
    assert many.headline == "23 incidents. The surest: S22, from about row 2,200. Then S21 and S20."
    judged = replace(many, case=Case().with_status(incidents[-1], "false alarm")).headline
    assert "S22" not in judged and judged.endswith("Judged: 1 false alarm.")


def test_changes_are_told_by_id(incident):
    kept, gone, moved = (incident(name, name, 0, 100) for name in "abc")
    after = [kept, replace(moved, stop_row=150), incident("d", "d", 0, 100)]
    assert Changes.between([kept, gone, moved], after) == ([gone], [after[2]], [after[1]])


@pytest.mark.parametrize("export", ["report", "result", "incidents", "settings"])
def test_ids_and_verdicts_are_in_the_files(demo, export):
    incident = demo.result.incidents[0]
    judged = replace(demo, case=demo.case.with_status(incident, "explained"))
    before, after = (EXPORTS[export].render(each).decode() for each in (demo, judged))
    assert incident.id in after and after.count("explained") > before.count("explained")


def test_settings_of_version_2_open_and_only_a_note_calls_for_it():
    case = load_case((Path(__file__).parent / "version_2" / "settings.json").read_bytes())
    (note,) = case.notes
    assert replace(note, start_row=0, stop_row=0, id="") == Note(
        ("b",), 0, 0, note.text, "confirmed"
    )
    assert [json.loads(dump_case(each))["format_version"] for each in (case, Case())] == [2, 1]


@pytest.mark.parametrize("kind", ["offset", "ramp", "stuck"])
def test_an_incident_of_no_size_has_no_nan_in_its_sentence(incident, kind):
    sentence = incident_sentence(replace(incident("1", "a", 0, 9), kind=kind, effect=np.nan))
    assert "nan" not in sentence and "no value" not in sentence
