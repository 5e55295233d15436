"""The recommendation, its reason, and the button that applies it."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import streamlit as st

from fsviz.evaluation.dials import WINDOW
from fsviz.evaluation.methods import method_of
from fsviz.evaluation.recommendation import Recommendation, recommend
from fsviz.evaluation.sweeps import Point
from fsviz.settings import Settings
from fsviz.ui import state
from fsviz.ui.text import escape
from fsviz.ui.tune.controls import Setup
from fsviz.ui.tune.running import Job, is_unstarted


def show(setup: Setup, job: Job, points: Sequence[Point[Any]]) -> Point[Any] | None:
    """Returns the point that is recommended."""
    advice = _advice(setup, job, points)
    words, action = st.container(border=True, key="advice").columns(
        [4, 1], vertical_alignment="center"
    )
    with words.container(gap="xxsmall"):
        so_far = advice.choice and setup.sweep.missing(job.trials, job.runs)
        st.subheader(
            escape(advice.headline) + (" :gray-badge[So far]" if so_far else ""), anchor=False
        )
        st.markdown(escape(advice.reason))
        if advice.caution:
            st.markdown(f":orange[:material/warning:] {escape(advice.caution)}")
        elif advice.choice and setup.dial is WINDOW and setup.base.uses_default_detector:
            st.caption(
                "The default detector alarms as soon as it has enough evidence, so a long window "
                "costs it little delay. For the paper's trade-off, pick another method below."
            )
    if advice.choice is not None:
        with action.container(horizontal_alignment="center", gap="xsmall"):
            _apply_button(setup.dial.turn(setup.base, advice.choice.value))
    return advice.choice


def _advice(setup: Setup, job: Job, points: Sequence[Point[Any]]) -> Recommendation:
    if job.failure:
        return Recommendation(None, "The sweep cannot go on.", job.failure)
    if setup.sweep.missing(1, job.runs):
        if job.running:
            waiting = "Planting the first attacks…"
        elif is_unstarted(setup.sweep, job):
            waiting = "Start the sweep when you are ready."
        else:
            waiting = "Too early to recommend. Continue the sweep."
        return Recommendation(None, waiting, setup.dial.meaning)
    return recommend(points, lambda value: _all_that_applies(setup, value), setup.tolerance)


def _all_that_applies(setup: Setup, value: Any) -> str:
    """A value's name, with whatever else applying it would set."""
    name, tuned = setup.dial.name(value), setup.dial.turn(setup.base, value)
    if tuned.uses_default_detector:
        return name
    return f"{name} with {WINDOW.name(tuned.window) if setup.dial.prepare else method_of(tuned)}"


def _apply_button(tuned: Settings) -> None:
    if tuned == state.settings():
        st.badge("In use", icon=":material/check:", color="green")
        st.page_link("pages/scan.py", label="See the scan", icon=":material/radar:")
    else:
        st.button(
            "Apply to the scan",
            type="primary",
            on_click=state.update_settings,
            kwargs=asdict(tuned),
        )
