from dataclasses import replace

import pytest

from fsviz import read
from fsviz.case import Case

DATA, CLEAN, OTHER = (read(b"a,b\n1.5,2\n3,%d\n" % n, name=f"{n}.csv") for n in (5, 6, 7))


@pytest.mark.parametrize(
    ("data", "reference", "expected"),
    [
        (DATA, CLEAN, []),
        (replace(DATA, name="renamed.csv"), CLEAN, []),
        (OTHER, CLEAN, ["other data: 5.csv"]),
        (DATA, None, ["another reference: 6.csv"]),
        (CLEAN, DATA, ["other data", "another reference"]),
    ],
)
def test_only_other_bytes_get_a_warning(data, reference, expected):
    warnings = Case().for_inputs(DATA, CLEAN).input_warnings(data, reference)
    assert all(words in warning for words, warning in zip(expected, warnings, strict=True))


def test_generated_readings_are_told_apart_too(demo):
    assert not demo.case.input_warnings(demo.record, None)
    assert demo.case.input_warnings(replace(demo.record, frame=demo.record.frame + 1), None)


def test_a_note_follows_its_incident_through_a_rescan(demo):
    incident = demo.result.incidents[0]
    assert demo.case.note_on(replace(incident, start_row=incident.start_row + 9)).startswith("Tick")
    assert not demo.case.note_on(replace(incident, sensors=["AT-401"]))
    assert not demo.case.note_on(replace(incident, start_row=0, stop_row=incident.start_row))


def test_a_note_is_replaced_removed_or_kept_apart(demo):
    incident = demo.result.incidents[0]
    assert demo.case.with_note(incident, " New ").note_on(incident) == "New"
    assert demo.case.with_note(incident, " ").notes == ()
    assert demo.case.notes_apart_from([incident]) == []
    assert demo.case.notes_apart_from([]) == list(demo.case.notes)
