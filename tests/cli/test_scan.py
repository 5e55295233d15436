import json
import re
from pathlib import Path

import pandas as pd
import pytest

import fsviz as library
from fsviz.case.exports import EXPORTS
from fsviz.settings import OPTIONS
from fsviz.simulation import DEMO_REFERENCE_ROWS, demo_plant

SCAN = "scan suspect.csv --reference clean.csv"
HONEST = "scan honest.csv --reference clean.csv"
ONSET = demo_plant().truth[0].start_row - DEMO_REFERENCE_ROWS


def blamed(result):
    return [incident["sensors"] for incident in result["incidents"]]


def test_the_summary_names_the_liar_and_the_unprotected(fsviz):
    status, out, err = fsviz(SCAN)
    findings, blind_spots = out.split("Unprotected sensors")
    assert status == 0
    assert "1. FT-204" in findings
    assert "14 Mar 2025" in findings
    assert "AT-401" in blind_spots
    assert "Scanning" in err
    assert "Scanning" not in out


def test_json_is_what_python_gives(fsviz):
    printed = fsviz(f"{SCAN} --json").json
    result = library.scan("suspect.csv", reference="clean.csv")
    assert printed["format_version"] == 1
    assert set(result.notes) <= set(printed["notes"])
    assert printed["settings"].keys() == OPTIONS.keys()
    (shown,), (incident,) = printed["incidents"], result.incidents
    for field in ("sensors", "kind", "start_row", "stop_row", "alarm_row"):
        assert shown[field] == getattr(incident, field)
    assert pd.Timestamp(shown["start"]) == incident.start


def test_only_an_incident_under_the_flag_gives_status_1(fsviz):
    assert fsviz(f"{HONEST} --fail-on-incident").status == 0
    ending = fsviz(f"{SCAN} --fail-on-incident --json --quiet --report report.html")
    assert (ending.status, ending.err) == (1, "")
    assert blamed(json.loads(ending.out)) == [["FT-204"]]
    assert "FT-204" in Path("report.html").read_text("utf-8")


def test_without_a_reference_file_rows_count_in_the_whole_file(fsviz):
    line = f"scan - --reference-rows {DEMO_REFERENCE_ROWS} --json"
    (incident,) = fsviz(line, stdin=Path("plant.csv").read_bytes()).json["incidents"]
    assert incident["start_row"] == pytest.approx(DEMO_REFERENCE_ROWS + ONSET, abs=12)


def test_every_method_option_reaches_the_scan(fsviz):
    options = {
        "model": "gaussian",
        "divergence": "kl",
        "bootstrap": "simple",
        "window": 200,
        "step": 400,
        "alpha": 0.2,
        "budget": 1,
        "neighbors": 7,
        "layers": 3,
        "baseline": "preceding",
        "differences": 1,
        "sensor": "FT-204",
        "seed": 5,
        "reference_rows": 1500,
        "reference_start": 10,
    }
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in options.items())
    flags += " --yeo-johnson --exclude AT-401,TT-304 --exclude IT-102 --normal 1600:1700"
    options |= {"yeo_johnson": True, "normal": [[1600, 1700]]}
    options |= {"exclude": ["AT-401", "TT-304", "IT-102"]}
    assert fsviz(f"scan plant.csv --json {flags}").json["settings"] == options


def test_a_planted_attack_is_found_and_owned_up_to(fsviz):
    attack = "--plant offset --plant-sensors TT-302 --plant-start 500 --plant-stop 700"
    result = fsviz(f"{HONEST} --json {attack}").json
    assert blamed(result) == [["TT-302"]]
    assert result["incidents"][0]["start_row"] == pytest.approx(500, abs=12)
    assert "planted on purpose" in result["warnings"][0]
    assert "Caught as incident 1." in " ".join(fsviz(f"{HONEST} {attack}").out.split())


def test_the_reference_may_be_read_in_its_own_way(fsviz):
    Path("clean.csv").write_text(Path("clean.csv").read_text().replace(",", "~"))
    flags = "--separator comma --reference-separator '~'"
    result = fsviz(f"{SCAN} --json {flags}").json
    assert blamed(result) == [["FT-204"]]
    assert result["reference_reading"] == {"separator": "~"}


def test_every_export_can_be_written_or_piped(fsviz):
    flags = [f"--save-{name} {name}".replace("save-report", "report") for name in EXPORTS]
    printed = fsviz(f"{SCAN} --json {' '.join(flags)}").out
    assert all(Path(name).stat().st_size > 100 for name in EXPORTS)
    assert Path("result").read_text() == printed
    assert fsviz(f"{SCAN} --save-incidents -").out == Path("incidents").read_text("utf-8")


def test_saved_settings_give_the_same_result(fsviz):
    choices = "--alpha 0.01 --exclude AT-401 --normal 0:100 --time-columns time --note 1 'Ticket 7'"
    choices += " --plant noise --plant-sensors TT-302 --plant-start 1500 --plant-seed 3"
    first = fsviz(f"{SCAN} --json --save-settings case.json {choices}")
    again = fsviz(f"{SCAN} --json --settings case.json")
    assert again.json == first.json
    assert again.json["incidents"][0]["note"] == "Ticket 7"
    assert "Warning" not in again.err


def test_flags_change_saved_settings_and_add_to_their_marks(fsviz):
    fsviz(f"{SCAN} --save-settings case.json --alpha 0.01 --seed 4 --exclude AT-401")
    fsviz(f"{SCAN} --settings case.json --save-settings case.json --alpha 0.1 --exclude TT-304")
    saved = json.loads(Path("case.json").read_text())["settings"]
    assert (saved["alpha"], saved["seed"], saved["exclude"]) == (0.1, 4, ["AT-401", "TT-304"])


def test_other_data_gets_a_warning_even_when_quiet(fsviz):
    fsviz(f"{SCAN} --save-settings case.json")
    ending = fsviz(f"{HONEST} --settings case.json --json --quiet")
    assert "saved with other data: suspect.csv" in ending.err
    assert len(ending.json["warnings"]) == 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("scan absent.csv", "absent.csv"),
        ("scan plant.csv --reference empty.csv", "empty.csv"),
        ("scan plant.csv --reference lonely.csv --sensors FT-203,FT-204", "both files"),
        ("scan lonely.csv", "Nothing to test"),
        ("scan plant.csv --alpha 5", "between 0 and 1"),
        ("scan plant.csv --alpha nan", "between 0 and 1"),
        ("scan plant.csv --model tea", "gaussian"),
        ("scan plant.csv --model knn --divergence fisher", "no fisher divergence"),
        ("scan plant.csv --model gaussian --window 99999", "window"),
        ("scan plant.csv --normal 9:3", "START:STOP"),
        ("scan plant.csv --exclude FT-999", "FT-999"),
        ("scan plant.csv --plant offset", "--plant-sensors"),
        ("scan plant.csv --plant offset --plant-sensors FT-999 --plant-start 9", "FT-999"),
        (
            "scan plant.csv --plant noise --plant-sensors FT-204 --plant-start 9 --plant-seed -1",
            "seed",
        ),
        ("scan plant.csv --settings absent.json", "absent.json"),
        ("scan plant.csv --settings plant.csv", "not valid JSON"),
        (f"{SCAN} --note 2 Ticket", "no incident 2"),
        ("scan plant.csv --json --report -", "standard output"),
    ],
)
def test_bad_input_gives_status_2_and_its_cause(fsviz, line, cause):
    Path("empty.csv").touch()
    pd.read_csv("plant.csv", usecols=["time", "FT-204"]).to_csv("lonely.csv", index=False)
    assert cause in fsviz(f"{line} --fail-on-incident").refusal


def test_with_no_reference_every_row_is_tested_and_every_export_is_written(fsviz):
    flags = [f"--save-{name} {name}".replace("save-report", "report") for name in EXPORTS]
    status, out, _ = fsviz(f"scan suspect.csv {' '.join(flags)}")
    summary = " ".join(out.split())
    assert status == 0
    assert "1. FT-204" in summary
    assert "Confidence: " in summary
    assert not re.search(r"trusted|Warning|\bnan\b", summary)
    assert pd.read_csv("scores")["start_row"][0] == 0
    assert pd.read_csv("expected")["FT-204 expected"].notna().all()
    assert fsviz("scan suspect.csv --settings settings").out == out


def test_a_paper_s_method_says_what_it_trusted_and_gives_no_confidence(fsviz):
    summary = " ".join(fsviz("scan plant.csv --model gaussian --bootstrap simple").out.split())
    assert "1,612 rows from row 0 on are trusted" in summary
    assert "First alarm" in summary
    assert "Confidence" not in summary


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ("honest.csv --reference plant.csv", "The reference itself seems to hold"),
        ("honest.csv --reference other.csv", "The reference and the data come from different"),
        ("short.csv", "With only 600 rows"),
    ],
)
def test_what_weakens_the_verdict_follows_it_once(fsviz, flags, warning):
    demo_plant(seed=1).frame.to_csv("plant.csv")
    clean = pd.read_csv("clean.csv", index_col=0)
    (clean + 10 * clean.std()).to_csv("other.csv")
    clean[:600].to_csv("short.csv")
    out = fsviz(f"scan {flags}").out
    assert f"Warning: {warning}" in " ".join(out.split("\n\n")[0].split())
    assert " ".join(out.split()).count(warning) == 1
    assert any(warning in each for each in fsviz(f"scan {flags} --json").json["warnings"])


def test_several_files_scan_as_the_whole_does(fsviz):
    parts = fsviz("scan clean.csv suspect.csv --reference-rows 2016 --json").json
    whole = fsviz("scan plant.csv --reference-rows 2016 --json").json
    assert parts["incidents"] == whole["incidents"] != []


def test_no_file_of_an_input_folder_is_replaced(fsviz):
    assert "it is an input" in fsviz("scan . --save-expected clean.csv").refusal


def test_a_saved_case_opens_with_no_rescan_and_takes_more_verdicts(fsviz):
    first = fsviz("scan suspect.csv --verdict 1 confirmed --save-case case --json").json
    fsviz("scan case --save-case case.fsviz")
    again = fsviz("scan case.fsviz --json")
    assert again.json == first and "Scanning" not in again.err

    name = first["incidents"][0]["id"]
    assert f"{name}. Status: confirmed" in fsviz("scan case.fsviz").out
    fsviz(f"scan case.fsviz --note {name} Valve --save-case case.fsviz")
    changed = fsviz("scan case.fsviz --exclude AT-401 --json")
    incident = changed.json["incidents"][0]
    assert (incident["id"], incident["status"], incident["note"]) == (name, "confirmed", "Valve")
    assert "Scanning" in changed.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("cut.fsviz", "cut off"),
        ("cut.fsviz plant.csv", "the only FILE"),
        ("cut.fsviz --report cut.fsviz", "it is an input"),
    ],
)
def test_a_saved_case_is_not_mistaken_or_overwritten(fsviz, tmp_path, line, cause):
    (tmp_path / "cut.fsviz").write_bytes(b"PK\x03\x04")
    assert cause in fsviz(f"scan {line}").refusal
