"""Run a sweep a moment at a time, so that the page can draw what is known and heed Stop."""

import time
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from fsviz.evaluation.sweeps import Run, Sweep
from fsviz.evaluation.wording import duration

TRIALS = 8
_SECONDS_BETWEEN_DRAWINGS = 1.0
_SECONDS_WITHOUT_ASKING = 90
_SWEEPS_KEPT = 16


@dataclass
class Job:
    runs: list[Run]
    running: bool
    trials: int = TRIALS

    def add_trials(self) -> None:
        self.trials += TRIALS
        self.running = True

    def set_running(self, running: bool) -> None:
        self.running = running


@dataclass
class _Bench:
    """Sweeps on the same trials share their runs, so adding a value costs only that value."""

    runs: list[Run] = field(default_factory=list)
    jobs: dict[Hashable, Job] = field(default_factory=dict)


def job_for(sweep: Sweep[Any]) -> Job:
    """The visitor's progress on this sweep. A quick one starts by itself."""
    benches: dict[Hashable, _Bench] = st.session_state.setdefault("tune-benches", {})
    trials = (_fingerprint(sweep.clean), sweep.plan, sweep.attack_rows)
    bench = benches[trials] = benches.pop(trials, _Bench())
    while len(benches) > _SWEEPS_KEPT:
        del benches[next(iter(benches))]
    is_quick = sweep.seconds_left(TRIALS, bench.runs) < _SECONDS_WITHOUT_ASKING
    return bench.jobs.setdefault(tuple(sweep.candidates.values()), Job(bench.runs, is_quick))


def _fingerprint(clean: pd.DataFrame) -> Hashable:
    some_rows = clean.iloc[:: max(1, len(clean) // 1000)]
    return clean.shape, tuple(clean.columns), int(pd.util.hash_pandas_object(some_rows).sum())


def carry_on(sweep: Sweep[Any], job: Job) -> None:
    """Show the progress and its button, then work and redraw. Call it last on the page."""
    left = len(sweep.missing(job.trials, job.runs))
    total = len(sweep.missing(job.trials, []))
    row = st.container(horizontal=True, vertical_alignment="center")
    if not left:
        row.button(f"Run {TRIALS} more trials", icon=":material/add:", on_click=job.add_trials)
        row.caption(f"Finished {job.trials} trials. More trials narrow the error bands.")
        return

    if job.running:
        label, icon = "Stop", ":material/stop:"
    else:
        label, icon = "Start" if left == total else "Continue", ":material/play_arrow:"
    row.button(label, icon=icon, on_click=job.set_running, args=[not job.running])
    status = f"{'Running' if job.running else 'Stopped'} at {total - left} of {total} runs"
    if seconds := sweep.seconds_left(job.trials, job.runs):
        status += f", about {duration(max(round(seconds), 2))} to go"
    bar = row.progress(1 - left / total, status)
    if not job.running:
        return

    def report(done: float, activity: str) -> None:
        # Streamlit can interrupt a script only where it draws, so this is what lets Stop act.
        bar.progress(1 - left / total, status)

    began = time.monotonic()
    for run in sweep.run(job.trials, job.runs, report):
        job.runs.append(run)
        left -= 1
        if time.monotonic() - began > _SECONDS_BETWEEN_DRAWINGS:
            break
    st.rerun()
