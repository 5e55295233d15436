import io
import json
import zipfile
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import fsviz
from fsviz import InputError
from fsviz.case import Case, Investigation, PlantedAttack, case_file
from fsviz.case.case_file import FILE, SavedCase
from fsviz.case.exports import EXPORTS
from fsviz.case.plant import expected_within
from fsviz.detection.evidence import expected_values
from fsviz.settings import Settings
from tests.case.test_settings_file import ANY_JSON, places

# Users hold files like this one. Never change it: a new format gets a folder of its own.
VERSION_1 = (Path(__file__).parent / "version_1" / "case.fsviz").read_bytes()
with FILE.unpacked(VERSION_1, "sample") as DOCUMENT:
    PLACES = [path for path in places(DOCUMENT) if not path[0].startswith("format")]


def investigation_of(saved):
    record = saved.case.plant_in(saved.original)
    return Investigation(
        case=saved.case, record=record, reference=saved.reference, result=saved.result
    )


def exports(investigation):
    return {name: each.render(investigation) for name, each in EXPORTS.items() if name != "case"}


def test_version_1_opens_with_all_that_it_held():
    saved = SavedCase.unpack(VERSION_1, "sample")
    assert (saved.original.frame.shape, saved.reference.frame.shape) == ((400, 3), (200, 3))
    assert str(saved.original.frame.index[0]) == "2025-03-05 04:00:00+01:00"
    (incident,) = saved.result.incidents
    assert (incident.sensors, saved.case.status_of(incident)) == (["b"], "confirmed")
    assert saved.case.note_on(incident) == "Ticket 7: 20 °C"
    assert saved.view == {"zoom": "[100,390]"}
    assert incident.id.encode() in exports(investigation_of(saved))["report"]


def test_version_1_gets_its_flags_from_its_incidents():
    result = SavedCase.unpack(VERSION_1, "sample").result
    (incident,) = result.incidents
    assert np.flatnonzero(result.flags["b"] == 3).tolist() == [
        *range(incident.start_row, incident.stop_row)
    ]


def test_version_2_opens_with_the_flags_of_its_checks():
    result = SavedCase.read(Path(__file__).parent / "version_2" / "case.fsviz").result
    assert [(one.sensors, one.kind) for one in result.incidents] == [(["b"], "stuck")]
    assert np.flatnonzero(result.flags["b"] == 4).tolist() == [*range(200, 300)]
    assert np.flatnonzero(result.flags["c"] == 4).tolist() == [50]


@pytest.mark.parametrize(
    ("index", "options"),
    [
        (lambda times: times.tz_localize("Europe/Berlin"), {"normal": ((10, 40),)}),
        (lambda times: times.tz_localize("-04:00"), {"exclude": ("f",)}),
        (lambda times: pd.RangeIndex(len(times)), {"model": "gaussian", "window": 50}),
    ],
)
def test_every_export_is_the_same_after_saving(steady_plant, index, options):
    frame = steady_plant(1100)
    frame = frame.set_axis(index(frame.index))
    frame.iloc[1000:1040, 0] = np.nan
    clean, data = (fsviz.read(part.to_parquet(), name="p") for part in (frame[:500], frame[500:]))
    attack = PlantedAttack("replay", ("b",), 300, 450, lag=200)
    case = Case(settings=Settings(**options), planted=(attack,)).for_inputs(data, clean)
    result = fsviz.scan(case.plant_in(data), reference=clean, **asdict(case.settings))
    case = case.with_status(result.incidents[0], "explained")
    saved = SavedCase(case=case, original=data, reference=clean, result=result)

    opened = SavedCase.unpack(saved.pack(), "case.fsviz")
    assert opened.original.frame.equals(data.frame)
    assert (opened.original.guesses, opened.original.files) == (data.guesses, data.files)
    assert exports(investigation_of(opened)) == exports(investigation_of(saved))


@given(st.integers(0, len(VERSION_1) - 1))
@example(227)  # leaves a string open in an array's header
def test_a_cut_or_a_changed_byte_anywhere_is_refused(place):
    changed = VERSION_1[:place] + bytes([VERSION_1[place] ^ 1]) + VERSION_1[place + 1 :]
    for content in (VERSION_1[:place], changed):
        with pytest.raises(InputError, match=r"^case\.fsviz "):
            SavedCase.unpack(content, "case.fsviz")


def test_a_verdict_edited_with_a_zip_tool_is_refused():
    edited = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(VERSION_1)) as old, zipfile.ZipFile(edited, "w") as new:
        assert json.loads(old.read("document.json"))["format"] == "fsviz-case"
        new.comment = old.comment
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"confirmed", b"explained"))
    with pytest.raises(InputError, match="altered"):
        SavedCase.unpack(edited.getvalue(), "case.fsviz")


@given(st.sampled_from(PLACES), ANY_JSON)
def test_any_edit_with_a_new_seal_is_refused_or_can_be_shown(path, value):
    with FILE.unpacked(VERSION_1, "sample") as document:
        node = document
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = value
    with suppress(InputError):
        saved = SavedCase.unpack(FILE.pack(document), "case.fsviz")
        assert saved.result is None or EXPORTS["result"].render(investigation_of(saved))


def test_too_large_or_too_new_is_refused_as_such(monkeypatch):
    saved = SavedCase.unpack(VERSION_1, "sample")
    with pytest.raises(InputError, match="Upgrade"):
        SavedCase.unpack(replace(FILE, version=FILE.version + 1).pack({}), "case.fsviz")
    monkeypatch.setattr(case_file, "FILE", replace(FILE, most_bytes=len(VERSION_1)))
    with pytest.raises(InputError, match="too much for a saved case"):
        SavedCase.unpack(VERSION_1, "case.fsviz")
    with pytest.raises(InputError, match="fewer rows"):
        saved.pack()


def test_expected_values_in_part_are_those_of_the_whole(demo):
    part = expected_within(demo.result, "FT-204", 2500, 2700)
    assert part[2500:2700].equals(expected_values(demo.result, "FT-204")[2500:2700])
    assert part["expected"].count() == 200
