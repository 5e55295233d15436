import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsviz import InputError
from fsviz.case import Case, Fingerprint, Note, PlantedAttack, dump_case, load_case
from fsviz.records import ReadOptions
from fsviz.settings import Settings

# Users hold files like this one. Never change it: a new format gets a folder of its own.
VERSION_1 = (Path(__file__).parent / "version_1" / "settings.json").read_bytes()
SAVED = json.loads(VERSION_1)

ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner),
    max_leaves=5,
)


def places(node, path=()):
    """The path to every value of a document."""
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield (*path, key)
            yield from places(node[key], (*path, key))


def test_version_1_opens_with_all_that_it_held():
    case = load_case(VERSION_1)
    assert (case.settings.alpha, case.settings.seed) == (0.01, 3)
    assert (case.settings.exclude, case.settings.normal) == (("TT-304",), ((0, 100),))
    assert case.reading == ReadOptions(time_columns=("time",), separator="comma")
    assert case.reference_reading == ReadOptions(time_columns=("time",), separator="semicolon")
    assert case.planted == (PlantedAttack("offset", ("TT-302",), 1500, 1700, strength=2),)
    assert [(note.sensors, note.text) for note in case.notes] == [(("FT-204",), "Ticket 7: 20 °C")]
    assert (case.data.name, case.reference.name) == ("suspect.csv", "clean.csv")


@given(st.text(min_size=1), st.integers(0, 499))
def test_a_case_comes_back_as_it_was(text, position):
    case = Case(
        settings=Settings(model="knn", window=50, exclude=(text, position), normal=((3, 9),)),
        reading=ReadOptions(sheet=text, time_columns=(), header_line=0),
        planted=(PlantedAttack("gain", (text, position), 5, strength=-0.5),),
        notes=(Note((text, position), 1, 2, text),),
        data=Fingerprint(text, "0" * 64),
    )
    assert load_case(dump_case(case)) == case


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_an_editor_opens(encoding):
    assert load_case(VERSION_1.decode().encode(encoding)) == load_case(VERSION_1)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (VERSION_1[:200], "not valid JSON"),
        (b"\xff\xd8\xff", "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ("[]", "not an fsviz settings file"),
        (json.dumps(SAVED | {"format_version": 3}), "Upgrade fsviz"),
        (json.dumps(SAVED | {"format_version": "1"}), "format_version"),
        (json.dumps(SAVED | {"setings": {}}), "setings"),
        (json.dumps(SAVED | {"settings": {"windw": 5}}), "Did you mean window"),
        (json.dumps(SAVED | {"incident_notes": [{"text": "x"}]}), "incident_notes"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_damaged_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        load_case(content)


@given(st.sampled_from(list(places(SAVED))), ANY_JSON)
def test_any_edit_is_refused_or_can_be_saved_again(path, value):
    node = document = json.loads(VERSION_1)
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = value
    case = Case()
    with suppress(InputError):
        case = load_case(json.dumps(document))
    assert load_case(dump_case(case)) == case
