import io
import json
import shlex
import shutil
import sys
from typing import NamedTuple

import pytest

from fsviz.cli.program import run
from fsviz.simulation import DEMO_REFERENCE_ROWS, demo_plant


class Ending(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)

    @property
    def refusal(self):
        """The message of a run that ended as bad input should: status 2, and no result."""
        assert (self.status, self.out) == (2, ""), self.err
        assert "Traceback" not in self.err
        return self.err.splitlines()[-1]


@pytest.fixture(scope="session")
def demo_files(tmp_path_factory):
    folder, frame = tmp_path_factory.mktemp("demo"), demo_plant().frame
    frame.to_csv(folder / "plant.csv")
    frame[:DEMO_REFERENCE_ROWS].to_csv(folder / "clean.csv")
    frame[DEMO_REFERENCE_ROWS:].to_csv(folder / "suspect.csv")
    demo_plant(attacked=False).frame[DEMO_REFERENCE_ROWS:].to_csv(folder / "honest.csv")
    return folder


@pytest.fixture
def fsviz(demo_files, tmp_path, monkeypatch, capsys):
    """Runs a command line in a fresh folder that holds the demo's files."""
    shutil.copytree(demo_files, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def command(line, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        return Ending(run(shlex.split(line)), *capsys.readouterr())

    return command
