"""The recommendation, its reason, and the button that applies it."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import streamlit as st

from fsviz.evaluation.dials import Dial
from fsviz.evaluation.recommendation import recommend
from fsviz.evaluation.sweeps import Point
from fsviz.ui import state
from fsviz.ui.text import escape
from fsviz.ui.tune.controls import Setup
from fsviz.ui.tune.running import Job


def show(dial: Dial, setup: Setup, job: Job, points: Sequence[Point[Any]]) -> Point[Any] | None:
    """Returns the point that is recommended."""
    words, action = st.columns([4, 1], vertical_alignment="center")
    if setup.sweep.missing(1, job.runs):
        waiting = "Planting the first attacks…" if job.running else "This sweep waits for you."
        words.subheader(waiting, anchor=False)
        words.write(dial.meaning)
        return None

    advice = recommend(points, dial.name, setup.tolerance)
    so_far = "So far: " if setup.sweep.missing(job.trials, job.runs) else ""
    words.subheader(escape(so_far + advice.headline), anchor=False)
    words.write(escape(advice.reason))
    if advice.choice is not None:
        tuned = dial.turn(setup.base, advice.choice.value)
        in_use = tuned == state.settings()
        action.button(
            "Applied" if in_use else "Apply to the scan",
            type="primary",
            icon=":material/check:" if in_use else None,
            disabled=in_use,
            width="stretch",
            on_click=state.update_settings,
            kwargs=asdict(tuned),
        )
        if in_use:
            action.page_link("pages/scan.py", label="See the scan", icon=":material/radar:")
    return advice.choice
