"""A real `fsviz watch` in a process of its own, and servers on loopback for it to follow."""

import json
import os
import queue
import socket
import subprocess
import sys
import threading
import time

import pytest

PATIENCE = 90  # seconds


class Watching:
    def __init__(self, arguments, folder, environment):
        command = [sys.executable, "-m", "fsviz", "watch", *map(str, arguments)]
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        self.process = subprocess.Popen(command, cwd=folder, env=os.environ | environment, **pipes)
        self.lines, self._arriving = [], queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        for line in self.process.stdout:
            self._arriving.put(json.loads(line))
        self._arriving.put(None)

    def until(self, **fields):
        """The next line that has these fields."""
        while line := self._arriving.get(timeout=PATIENCE):
            self.lines.append(line)
            if fields.items() <= line.items():
                return line
        raise AssertionError(f"it ended without {fields}: {self.process.stderr.read().decode()}")

    def kill(self):
        self.process.kill()
        self.process.wait()


@pytest.fixture(scope="session")
def feed(steady_plant):
    """Sensor c reads too high from row 100 to row 200."""
    frame = steady_plant(1320)[1000:].round(3).rename_axis("time")
    frame.iloc[100:200, 2] += 1.5
    return frame.round(3)


@pytest.fixture
def reference(steady_plant, tmp_path):
    steady_plant(1320)[:1000].round(3).rename_axis("time").to_csv(tmp_path / "clean.csv")
    return tmp_path / "clean.csv"


@pytest.fixture
def watch(tmp_path, reference):
    started = []

    def start(*arguments, **environment):
        started.append(Watching([*arguments, "--reference", reference], tmp_path, environment))
        return started[-1]

    yield start
    for watching in started:
        watching.kill()


@pytest.fixture
def port():
    with socket.create_server(("127.0.0.1", 0)) as placeholder:
        return placeholder.getsockname()[1]


@pytest.fixture(scope="session")
def eventually():
    def wait(condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.05)

    return wait
