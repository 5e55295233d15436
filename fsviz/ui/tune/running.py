"""Run a sweep a moment at a time, so that the page can draw what is known and heed Stop."""

import time
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from fsviz.errors import InputError
from fsviz.evaluation.sweeps import Run, Sweep
from fsviz.wording import duration

Kept = TypeVar("Kept")

TRIALS = 8
_SECONDS_BETWEEN_DRAWINGS = 1.5
_SECONDS_OF_REST = 0.3
_SECONDS_WITHOUT_ASKING = 120
_MOST_KEPT = 16


@dataclass
class Job:
    runs: list[Run]
    running: bool
    trials: int = TRIALS
    failure: str = ""
    is_drawn: bool = False
    was_stopped: bool = False

    def add_trials(self) -> None:
        self.trials += TRIALS
        self.running = True

    def set_running(self, running: bool) -> None:
        self.running = running
        self.was_stopped |= not running


def job_for(sweep: Sweep[Any]) -> Job:
    """The visitor's progress on this sweep. A quick one starts by itself."""
    # Sweeps on the same trials share their runs, so adding a value costs only that value.
    trials = (_fingerprint(sweep.clean), sweep.plan, sweep.attack_rows)
    runs: list[Run] = _recent("tune-runs", trials, [])
    is_quick = sweep.seconds_left(TRIALS, runs) < _SECONDS_WITHOUT_ASKING
    return _recent("tune-jobs", (trials, *sweep.candidates.values()), Job(runs, is_quick))


def _recent(shelf: str, key: Hashable, fresh: Kept) -> Kept:
    """What this visitor's session holds under `key`, or else `fresh`. The oldest gives way."""
    kept: dict[Hashable, Kept] = st.session_state.setdefault(shelf, {})
    kept[key] = kept.pop(key, fresh)
    if len(kept) > _MOST_KEPT:
        del kept[next(iter(kept))]
    return kept[key]


def _fingerprint(clean: pd.DataFrame) -> Hashable:
    some_rows = clean.iloc[:: max(1, len(clean) // 1000)]
    return (
        clean.shape,
        tuple(clean.columns),
        pd.util.hash_pandas_object(some_rows).to_numpy().tobytes(),
        clean.sum().to_numpy().tobytes(),  # for a change in the rows between
    )


def is_unstarted(sweep: Sweep[Any], job: Job) -> bool:
    untouched = sweep.missing(job.trials, job.runs) == sweep.missing(job.trials, [])
    return untouched and not job.running and not job.was_stopped


def carry_on(sweep: Sweep[Any], job: Job) -> None:
    """Show the progress and its button, and keep a running sweep going."""
    left = len(sweep.missing(job.trials, job.runs))
    total = len(sweep.missing(job.trials, []))
    if job.failure or all(point.refusal for point in sweep.points(job.runs)):
        return
    if not left:
        st.button(f"Run {TRIALS} more trials", icon=":material/add:", on_click=job.add_trials)
        st.caption(f"Finished {job.trials} trials. More trials narrow the error bands.")
        return

    if job.running:
        label, icon, status = "Stop", ":material/stop:", "Running"
    elif is_unstarted(sweep, job):
        label, icon, status = "Start", ":material/play_arrow:", "Not started"
    else:
        label, icon, status = "Continue", ":material/play_arrow:", "Stopped"
    st.button(label, icon=icon, on_click=job.set_running, args=[not job.running], key="tune-run")
    status += f": {total - left} of {total} runs done"
    if seconds := sweep.seconds_left(job.trials, job.runs):
        status += f", about {duration(max(round(seconds), 1))} to go"
    if job.running:
        job.is_drawn = False
        _work(sweep, job, 1 - left / total, status)
    else:
        st.progress(1 - left / total, status)


@st.fragment(run_every=_SECONDS_OF_REST)
def _work(sweep: Sweep[Any], job: Job, done: float, status: str) -> None:
    bar = st.progress(done, status)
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
            is_slow = last_beat - began > 2 * _SECONDS_BETWEEN_DRAWINGS
            bar.progress(done, f"{status}. This scan: {scanned:.0%}" if is_slow else status)

    try:
        for run in sweep.run(job.trials, job.runs, heartbeat):
            job.runs.append(run)
            if time.monotonic() - began > _SECONDS_BETWEEN_DRAWINGS:
                break
    except InputError as error:
        job.failure = str(error)
    st.rerun()
