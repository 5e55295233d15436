import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fsviz
from fsviz.case import Investigation, load_case
from fsviz.case.result_json import result_json
from fsviz.case.strict_json import plain
from fsviz.simulation import DEMO_REFERENCE_ROWS, demo_plant

# Users' scripts read results like this one. Never change it: a new format gets its own folder.
VERSION_1 = Path(__file__).parent / "version_1"


def shape(node, path=""):
    """Each place in a document that holds a value, with the value's type."""
    if isinstance(node, dict):
        return set().union(*(shape(value, f"{path}.{key}") for key, value in node.items()))
    if isinstance(node, list):
        return set().union(*(shape(value, f"{path}[]") for value in node))
    return {(path, "number" if type(node) in (int, float) else type(node).__name__)}


def test_version_1_settings_still_give_every_field_of_a_version_1_result():
    case, plant = load_case((VERSION_1 / "settings.json").read_bytes()), demo_plant()
    clean = replace(plant, frame=plant.frame[:DEMO_REFERENCE_ROWS])
    suspect = replace(plant, frame=plant.frame[DEMO_REFERENCE_ROWS:].copy(), truth=())
    suspect.frame.iloc[1200:1300, 0] = np.nan
    suspect = case.planted[0].plant_in(suspect)
    result = fsviz.scan(suspect, reference=clean, **vars(case.settings))
    investigation = Investigation(case=case, record=suspect, reference=clean, result=result)

    then = json.loads((VERSION_1 / "result.json").read_text())
    now = json.loads(result_json(investigation))
    assert (now["format"], now["format_version"]) == (then["format"], 1)
    assert shape(then) <= shape(now)
    assert [(each["sensors"], each["note"]) for each in now["incidents"]] == [
        (["FT-204"], "Ticket 7: 20 °C"),
        (["TT-302"], ""),
    ]


def test_a_record_without_times_or_names_gives_numbers(investigate):
    plant = demo_plant()
    bare = replace(plant, frame=pd.DataFrame(plant.frame.to_numpy()))
    incident = json.loads(result_json(investigate(bare)))["incidents"][0]
    assert (incident["sensors"], incident["start"]) == ([5], incident["start_row"])


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ([np.nan, -np.inf, pd.NaT], [None] * 3),
        ((np.int64(3), np.float32(0.5), np.True_), [3, 0.5, True]),
        (pd.Timestamp("2025-03-14 03:10", tz="Europe/Berlin"), "2025-03-14T03:10:00+01:00"),
    ],
)
def test_values_take_json_s_own_types(value, expected):
    assert json.dumps(plain(value), allow_nan=False) == json.dumps(expected)


def test_an_incident_has_its_confidence_and_evidence_or_none(demo, by_the_paper):
    ours, theirs = (json.loads(result_json(each))["incidents"][0] for each in (demo, by_the_paper))
    incident = demo.result.incidents[0]
    assert (ours["confidence"], ours["evidence"]) == (incident.confidence, incident.evidence)
    assert (theirs["confidence"], theirs["evidence"]) == (None, [])
