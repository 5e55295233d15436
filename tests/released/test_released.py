"""A program written against the releases so far. Lines are added here, and never changed.

The samples of the other saved formats are in tests/case and tests/live.
"""

import json
from pathlib import Path

import click
import pytest

import fsviz
from fsviz.cli import program
from fsviz.simulation import DEMO_REFERENCE_ROWS, demo_plant
from fsviz.ui import link
from fsviz.ui.state import Visit

HERE = Path(__file__).parent
OPTIONS = """model divergence bootstrap window step alpha budget neighbors layers baseline
differences yeo_johnson sensor seed reference_rows reference_start exclude normal"""
READING = """member sheet encoding separator decimal header_line data_line time_columns time_format
timezone row_order tag_columns value_column interval missing sensors label_column"""
SIMULATION = """graph sensors mutual_information marginals autocorrelation rows attack attacked
onset seed"""
FLAGS = {
    "": "port address allow_host version",
    "describe": f"{READING} json",
    "simulate": f"{SIMULATION} output demo",
    "scan": f"""{OPTIONS} {READING} {" ".join(f"reference_{name}" for name in READING.split())}
    report save_incidents save_result save_scores save_expected save_settings no_yeo_johnson plant
    plant_sensors plant_start plant_stop plant_strength plant_reads plant_lag plant_seed reference
    settings note json fail_on_incident quiet""",
}


def has(thing, names):
    return all(hasattr(thing, name) for name in names.split())


def test_the_python_names():
    record = fsviz.read(HERE / "small.csv", name="small", **dict.fromkeys(READING.split()))
    assert has(record, "frame notes rows span interval units truth nothing_to_test sha256 sheets")
    assert has(record.columns[0], "name role unit missing_share")
    assert has(record.guesses[0], "option value reason alternatives doubtful")

    frame = demo_plant().frame[:3000].copy()
    frame.iloc[2900:2950, 0] = float("nan")
    clean, suspect = frame[:DEMO_REFERENCE_ROWS], frame[DEMO_REFERENCE_ROWS:]
    options = dict.fromkeys(OPTIONS.split())
    result = fsviz.scan(data=suspect, reference=clean, progress=lambda *_: None, **options)
    assert has(result, "scores thresholds notes data reference")
    assert has(result.settings, OPTIONS)
    assert {"start_row", "stop_row"} <= {*result.windows}
    assert {"level", "explained", "witnesses"} <= {*result.protection}
    [incident], span = result.incidents, "start_row stop_row start end"
    assert has(incident, f"{span} sensors ambiguous alarm_row kind effect severity broken_links")
    assert has(incident, "confidence evidence")
    assert has(incident.loop, f"{span} source")
    assert has(result.dropouts[0], f"{span} sensors")
    expected = fsviz.expected_values(result=result, sensor="FT-204")
    assert list(expected) == ["observed", "expected", "low", "high"]

    verdict = fsviz.compare(reference=clean, query=suspect, model="gaussian", bootstrap="simple")
    assert has(verdict, "detected suspects ambiguous scores thresholds p_values notes settings")
    assert list(fsviz.feature_scores(reference=clean, query=suspect).index) == list(frame)
    assert issubclass(fsviz.InputError, ValueError)
    assert fsviz.__version__


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags(command):
    root = program.fsviz
    parameters = (root.get_command(click.Context(root), command) if command else root).params
    spellings = {flag for each in parameters for flag in each.opts + each.secondary_opts}
    short = {"scan": {"-q"}, "simulate": {"-o"}}.get(command, set())
    assert {f"--{name.replace('_', '-')}" for name in FLAGS[command].split()} | short <= spellings


def test_the_pages_and_their_parameters():
    app = (HERE.parents[1] / "app.py").read_text("utf-8")
    assert all(f'"pages/{page}.py"' in app for page in ("data", "scan", "explain", "tune", "learn"))
    simulated = [f"simulation.{name}" for name in SIMULATION.split()]
    view = "source planted zoom explain rows"
    assert {*simulated, *OPTIONS.split(), *view.split()} <= {*link.KEYS}
    planted = '[{"kind":"offset","sensors":["S01"],"start_row":200,"stop_row":220}]'
    query = {"source": "simulation", "simulation.rows": "300", "window": "50", "planted": planted}
    link.follow(
        visit := Visit(), query | {"zoom": "[10,250]", "explain": "S01", "rows": "[200,220]"}
    )
    opened, sight = visit.workspace, visit.sight
    assert (opened.record.rows, opened.settings.window) == (300, 50)
    assert (sight.zoom, sight.focus) == ((10, 250), ("S01", 200, 220))


def test_a_description_keeps_all_that_version_1_had(capsys):
    assert program.run(["describe", str(HERE / "small.csv"), "--json"]) == 0
    now = json.loads(capsys.readouterr().out)
    then = json.loads((HERE / "description_1.json").read_text())
    assert then.keys() <= now.keys()
    assert then["guesses"][0].keys() <= now["guesses"][0].keys()
    facts = then.keys() - {"fsviz_version", "guesses", "notes"}
    assert {key: now[key] for key in facts} == {key: then[key] for key in facts}
