import errno
import os
import signal
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from fsviz.cli.files import write_whole
from fsviz.errors import InputError

# Stops itself with a signal once the new content is written, just before it is put in place.
STOPPED_WHILE_WRITING = """
import os, signal, sys
from fsviz.cli import main

number = int(sys.argv.pop(1))
signal.signal(signal.SIGINT, signal.default_int_handler)
os.fsync = lambda file: signal.raise_signal(number)
main()
"""


POSIX = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and pipes")
# One that this run was told to ignore, as under nohup, is rightly ignored by the command too.
STOPS = [
    stop
    for stop in signal.Signals
    if stop.name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    and signal.getsignal(stop) != signal.SIG_IGN
]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("stop", STOPS)
def test_an_interrupted_command_leaves_the_folder_as_it_was(tmp_path, stop):
    (tmp_path / "out.csv").write_text("earlier")
    command = [sys.executable, "-c", STOPPED_WHILE_WRITING, str(stop.value)]
    command += ["simulate", "--rows=50", "-o", "out.csv"]
    ending = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (ending.returncode, ending.stderr) == (130, "Interrupted.\n")
    assert contents(tmp_path) == {"out.csv": b"earlier"}


def test_a_full_disk_leaves_the_folder_as_it_was(fsviz, tmp_path, monkeypatch):
    before = contents(tmp_path)
    full = OSError(errno.ENOSPC, "No space left on device")
    monkeypatch.setattr(os, "fsync", Mock(side_effect=full))
    assert "no space left" in fsviz("simulate -o plant.csv").refusal
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--report plant.csv", "it is an input"),
        ("--reference clean.csv --save-scores link.csv", "it is an input"),
        ("--settings honest.csv --report honest.csv", "it is an input"),
        ("--report out --save-scores ./out", "two outputs"),
        ("--report absent/out.html", "does not exist"),
        ("--report .", "is a folder"),
    ],
)
def test_an_output_is_refused_before_the_work_starts(fsviz, tmp_path, flags, reason):
    Path("link.csv").hardlink_to("clean.csv")
    before = contents(tmp_path)
    ending = fsviz(f"scan plant.csv {flags}")
    assert reason in ending.refusal
    assert "Reading" not in ending.err
    assert contents(tmp_path) == before


def test_a_file_that_windows_holds_open_is_waited_for_but_not_for_ever(tmp_path, monkeypatch):
    refusals, move = [], Path.replace

    def move_once_closed(draft, target):
        if refusals:
            raise refusals.pop()
        move(draft, target)

    monkeypatch.setattr("fsviz.storage._PAUSES", (0, 0))
    monkeypatch.setattr(Path, "replace", move_once_closed)
    refusals += [PermissionError(errno.EACCES, "Access is denied")] * 2
    write_whole(tmp_path / "out", b"first")
    refusals += [PermissionError(errno.EACCES, "Access is denied")] * 3
    with pytest.raises(InputError, match="access is denied"):
        write_whole(tmp_path / "out", b"second")
    assert contents(tmp_path) == {"out": b"first"}


@POSIX
def test_a_replaced_file_keeps_its_link_and_stays_private(tmp_path):
    file, link = tmp_path / "report.html", tmp_path / "latest.html"
    file.touch(mode=0o600)
    link.symlink_to(file)
    write_whole(link, b"new")
    assert link.is_symlink()
    assert (file.read_bytes(), file.stat().st_mode & 0o777) == (b"new", 0o600)


@POSIX
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as listener:
        write_whole(pipe, b"new")
        assert listener.read() == b"new"
    assert pipe.is_fifo()
