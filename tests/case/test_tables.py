import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsviz.case.tables import csv_bytes, expected_csv, incidents_csv, scores_csv
from fsviz.simulation import demo_plant


def table(content):
    return pd.read_csv(io.BytesIO(content))


def formulas(content):
    """The cells that a spreadsheet would run, whichever separator it is set to."""
    text = content.decode("utf-8-sig")
    cells = pd.Series(
        [
            cell.lstrip(' "')
            for separator in ",;\t"
            for row in csv.reader(io.StringIO(text), delimiter=separator)
            for cell in row
        ]
    )
    is_number = pd.to_numeric(cells, errors="coerce").notna()
    return cells[cells.str.startswith(tuple("=+-@")) & ~is_number].tolist()


def test_an_incident_is_a_row(demo):
    row, incident = table(incidents_csv(demo)).iloc[0], demo.result.incidents[0]
    assert (row["sensors"], row["kind"], row["unit"]) == ("FT-204", "replayed", "m³/h")
    assert (row["start_row"], pd.Timestamp(row["start"])) == (incident.start_row, incident.start)
    assert pd.Timestamp(row["loop_start"]) == incident.loop.start
    assert row["note"] == "Ticket 7 The valve was not touched."


def test_no_incidents_leave_the_header(demo, investigate):
    quiet = table(incidents_csv(investigate(demo_plant(attacked=False))))
    assert quiet.empty
    assert list(quiet) == list(table(incidents_csv(demo)))


def test_scores_stand_beside_their_thresholds(demo):
    scores = table(scores_csv(demo))
    np.testing.assert_allclose(scores[list(demo.result.scores)], demo.result.scores, rtol=1e-6)
    assert (scores["FT-204 threshold"] == demo.result.thresholds["FT-204"]).all()
    assert scores["stop_row"].tolist() == demo.result.windows["stop_row"].tolist()


def test_expected_values_stand_beside_the_suspect_and_are_near_the_truth(demo):
    record, incident = table(expected_csv(demo)), demo.result.incidents[0]
    np.testing.assert_allclose(record[list(demo.record.frame)], demo.record.frame)
    assert list(record)[list(record).index("FT-204") + 1] == "FT-204 expected"
    assert "AT-401 expected" not in record

    blamed = record["FT-204 suspect"].to_numpy()
    assert np.flatnonzero(blamed).tolist() == list(range(incident.start_row, incident.stop_row))
    truth = demo_plant(attacked=False).frame["FT-204"].to_numpy()
    gaps = record[["FT-204 expected", "FT-204"]].sub(truth, axis=0)[blamed].abs().mean()
    assert gaps["FT-204 expected"] < gaps["FT-204"] / 3


@pytest.mark.parametrize("text", ["=1+1", "@SUM(A1)", "-A1", "x;=A1"])
def test_no_export_holds_a_formula(worded, text):
    investigation = worded(text)
    for export in (incidents_csv, scores_csv, expected_csv):
        content = export(investigation)
        assert formulas(content) == []
        assert text in content.decode().replace("'", "")


@given(st.text(" \t\r\n\"',;=+-@A1", max_size=8))
def test_no_text_becomes_a_formula_in_a_header_or_a_cell(text):
    first, second = pd.Series([text], name=text), pd.Series([f"{text}x"], name=f"{text}x")
    assert formulas(csv_bytes([first, second])) == []


def test_negative_numbers_stay_numbers():
    assert csv_bytes([pd.Series([-1.5, np.nan], name="a")]) == b'"a"\n-1.5\n\n'


def test_confidence_and_evidence_follow_the_released_columns(demo, by_the_paper):
    incidents, incident = table(incidents_csv(demo)), demo.result.incidents[0]
    assert list(incidents)[16:] == ["sentence", "note", "confidence", "evidence", "id", "status"]
    assert incidents["confidence"][0] == pytest.approx(incident.confidence)
    assert incidents["evidence"][0] == " ".join(incident.evidence)
    assert table(incidents_csv(by_the_paper))[["confidence", "evidence"]].isna().all(axis=None)
