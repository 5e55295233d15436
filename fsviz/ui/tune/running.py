"""Run a sweep a moment at a time, so that the page can draw what is known and heed Stop."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

import streamlit as st

from fsviz.errors import InputError
from fsviz.evaluation.sweeps import Run, Sweep
from fsviz.types import Progress, no_progress
from fsviz.wording import duration

Kept = TypeVar("Kept")

_SECONDS_BEFORE_THE_FIRST_DRAWING = 0.6
_SECONDS_BETWEEN_DRAWINGS = 3, 8  # at first, and once the curves have their shape
_SECONDS_OF_REST = 0.2
_WITH_DRAWING = 1.2  # times the work alone
_SECONDS_WITHOUT_ASKING = 15
_MOST_KEPT = 32


@dataclass
class Job:
    sweep: Sweep[Any]
    runs: list[Run]
    attacks: int
    running: bool = False
    is_unstarted: bool = True
    is_drawn: bool = False
    has_shape: bool = False
    failure: str = ""

    @property
    def left(self) -> int:
        return len(self.sweep.missing(self.attacks, self.runs))

    @property
    def seconds(self) -> float:
        return _WITH_DRAWING * self.sweep.seconds_left(self.attacks, self.runs)

    @property
    def wait(self) -> str:
        return duration(max(round(self.seconds), 1))

    def set_running(self, running: bool) -> None:
        self.running, self.is_unstarted = running, False

    def add_attacks(self, more: int) -> None:
        self.attacks += more
        self.set_running(True)

    def work(self, seconds: float, progress: Progress = no_progress) -> None:
        began = time.monotonic()
        try:
            for run in self.sweep.run(self.attacks, self.runs, progress):
                self.runs.append(run)
                if time.monotonic() - began > seconds:
                    break
        except InputError as error:
            self.failure = str(error)


def job_for(shelf: dict[Hashable, Any], sweep: Sweep[Any], attacks: int) -> Job:
    """The progress on this sweep, which `shelf` keeps. A quick one starts by itself."""
    # Sweeps on the same attacks share their runs, so adding a value costs only that value.
    runs: list[Run] = _recent(shelf, sweep.plan, [])
    fresh = Job(sweep, runs, attacks)
    job = _recent(shelf, (sweep.plan, *sweep.candidates.items()), fresh)
    job.runs = runs
    if job is fresh and job.seconds < _SECONDS_WITHOUT_ASKING:
        job.set_running(True)
        with st.spinner("Planting the first attacks…"):
            job.work(_SECONDS_BEFORE_THE_FIRST_DRAWING)
    return job


def _recent(kept: dict[Hashable, Kept], key: Hashable, fresh: Kept) -> Kept:
    """What is kept under `key`, or else `fresh`. The oldest gives way."""
    kept[key] = kept.pop(key, fresh)
    if len(kept) > _MOST_KEPT:
        del kept[next(iter(kept))]
    return kept[key]


def carry_on(job: Job, more: int) -> None:
    """Show the progress and its button, and keep a running sweep going."""
    if job.failure:
        return
    if not job.left:
        label = f"Plant {more} more attacks"
        st.button(label, icon=":material/add:", on_click=job.add_attacks, args=[more])
        st.caption("Finished. More attacks narrow the error bands.")
        return

    if job.running:
        label, icon, status = "Stop", ":material/stop:", "Running"
    elif job.is_unstarted:
        label, icon, status = "Start", ":material/play_arrow:", "Waiting"
    else:
        label, icon, status = "Continue", ":material/play_arrow:", "Stopped"
    st.button(
        label,
        icon=icon,
        type="secondary" if job.running else "primary",
        on_click=job.set_running,
        args=[not job.running],
        key="tune-run",
    )
    total = len(job.sweep.missing(job.attacks, []))
    others, wait = len(job.runs) - (total - job.left), job.wait  # other sweeps share the runs

    def state() -> tuple[float, str]:
        done = min(len(job.runs) - others, total)
        return done / total, f"{status}: {done} of {total} runs done, about {wait} to go"

    if job.running:
        job.is_drawn = False
        _work(job, state)
    else:
        st.progress(*state())


@st.fragment(run_every=_SECONDS_OF_REST)
def _work(job: Job, state: Callable[[], tuple[float, str]]) -> None:
    bar = st.progress(*state())
    # The first call lets the page finish, since only then are its leftovers cleared away.
    if not job.is_drawn:
        job.is_drawn = True
        return

    began = last_beat = time.monotonic()

    def heartbeat(scanned: float, activity: str) -> None:
        """Streamlit can interrupt a script only where it draws, so this is what lets Stop act."""
        nonlocal last_beat
        if time.monotonic() - last_beat > _SECONDS_OF_REST:
            last_beat = time.monotonic()
            done, status = state()
            is_slow = last_beat - began > max(_SECONDS_BETWEEN_DRAWINGS)
            bar.progress(done, f"{status}. This scan: {scanned:.0%}" if is_slow else status)

    job.work(_SECONDS_BETWEEN_DRAWINGS[job.has_shape], heartbeat)
    job.has_shape = True
    st.rerun()
