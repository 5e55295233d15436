import shlex
import sys
from types import SimpleNamespace

import pandas as pd
import pytest

from fsviz.cli import terminal
from fsviz.cli.progress import showing_progress

ESCAPES = "\x1b[2J\x1b]0;title\x07\x9b31m\u202e"
SPELLED_OUT = r"\x1b[2J\x1b]0;title\x07\x9b31m\u202e"


@pytest.mark.skipif(sys.platform == "win32", reason="no file may have such a name there")
@pytest.mark.parametrize(
    "line",
    [
        "describe {file}",
        "describe {file} --sensors absent",
        "scan {file} --reference-rows 2016 --note 1 {text} --report {file}.html",
        "scan {file} --reference-rows 2016 --save-incidents -",
        "scan absent{file}",
        "scan plant.csv --{file}",
        "simulate -o {file} --rows 50",
    ],
)
def test_escapes_in_names_and_notes_are_spelled_out(fsviz, line):
    file = f"plant{ESCAPES}.csv"
    pd.read_csv("plant.csv").rename(columns={"FT-204": f"FT{ESCAPES}4"}).to_csv(file, index=False)
    _, out, err = fsviz(line.format(file=shlex.quote(file), text=shlex.quote(ESCAPES)))
    assert SPELLED_OUT in out + err
    assert all(row.isprintable() for row in (out + err).lstrip("\ufeff").split("\n"))


def test_json_holds_the_exact_name_in_harmless_characters(fsviz):
    name = "FT\x1b[2J\x7f\x9b4"
    pd.read_csv("plant.csv").rename(columns={"FT-204": name}).to_csv("plant.csv", index=False)
    ending = fsviz("scan plant.csv --reference-rows 2016 --json")
    assert ending.json["incidents"][0]["sensors"] == [name]
    assert ending.out.replace("\n", "").isprintable()


def test_a_log_gets_an_occasional_line_with_the_time_left(capsys):
    with showing_progress(clock=iter([0, 1, 6, 7]).__next__) as progress:
        for done in (0.01, 0.25, 0.3):
            progress(done, "Scoring")
    assert capsys.readouterr() == ("", " 25%  Scoring, about 18 s left\n")


def test_a_terminal_gets_a_bar_that_is_wiped_at_the_end(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with showing_progress(clock=iter([0, 0.5]).__next__) as progress:
        progress(0.5, "Scoring")
    frames = [frame.rstrip() for frame in capsys.readouterr().err.split("\r") if frame]
    assert frames == ["[##########----------]  50%  Scoring", ""]


def test_a_suggested_command_is_quoted_for_windows_there(monkeypatch):
    monkeypatch.setattr(terminal, "sys", SimpleNamespace(platform="win32"))
    words = "fsviz", "scan", r"C:\my plant.csv", "--sensors", "a,b", "--time-columns", ""
    assert terminal.shell_words(*words) == (
        r'fsviz scan "C:\my plant.csv" --sensors "a,b" --time-columns ""'
    )
