import errno
import re
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from fsviz import __version__
from fsviz.records import READ_OPTIONS
from fsviz.settings import OPTIONS
from fsviz.simulation import SIMULATION_OPTIONS


def test_the_version_is_the_package_s(fsviz):
    assert fsviz("--version") == (0, f"fsviz {__version__}\n", "")


@pytest.mark.parametrize(
    ("command", "tables"),
    [
        ("scan", [OPTIONS, READ_OPTIONS]),
        ("describe", [READ_OPTIONS]),
        ("simulate", [SIMULATION_OPTIONS]),
    ],
)
def test_help_lists_every_option_once_with_its_choices(fsviz, command, tables):
    assert command in fsviz("--help").out
    help = fsviz(f"{command} --help").out
    flags = re.findall(r"^  --([\w-]+)", help, re.MULTILINE)
    for table in tables:
        for name, option in table.items():
            assert flags.count(name.replace("_", "-")) == 1
            assert all(choice in help for choice in option.choices)


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("plant.csv", "scan, watch, fleet, describe, simulate"),
        ("scan", "fsviz scan --help"),
        ("scan plant.csv --windw 5", "--window"),
        ("--port 70000", "65535"),
        ("--port 8600 describe plant.csv", "dashboard"),
    ],
)
def test_a_wrong_command_line_is_bad_input(fsviz, line, remedy):
    assert remedy in fsviz(line).refusal


@pytest.mark.parametrize(
    ("mishap", "status", "message"),
    [
        (ZeroDivisionError, 3, "a fault in fsviz"),
        (MemoryError, 2, "not enough memory"),
        (OSError(errno.ENOSPC, "Full"), 2, "no space left"),
        (KeyboardInterrupt, 130, "Interrupted"),
    ],
)
def test_no_mishap_passes_for_an_incident(fsviz, monkeypatch, mishap, status, message):
    monkeypatch.setattr("fsviz.scan", Mock(side_effect=mishap))
    ending = fsviz("scan plant.csv --fail-on-incident")
    assert (ending.status, ending.out) == (status, "")
    assert message in ending.err


def test_a_full_log_does_not_cost_the_result(fsviz, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys.stderr, "write", Mock(side_effect=OSError(errno.ENOSPC, "Full")))
        ending = fsviz("scan honest.csv --reference clean.csv --fail-on-incident --json")
    assert ending.json["incidents"] == []


@pytest.mark.parametrize("line", ["describe plant.csv", "describe plant.csv --json"])
def test_a_closed_pipe_on_windows_is_no_fault(fsviz, monkeypatch, line):
    with monkeypatch.context() as patch, Path("out").open("w", encoding="utf-8") as pipe:
        patch.setattr(pipe.buffer, "write", Mock(side_effect=OSError(errno.EINVAL, "Invalid")))
        patch.setattr(sys, "stdout", pipe)
        ending = fsviz(line)
    assert (ending.status, "Error" in ending.err) == (141, False)


def test_a_reader_that_stops_listening_ends_the_command_quietly():
    command = [sys.executable, "-u", "-m", "fsviz", "simulate", "-o", "-"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b'"S01"')
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141
