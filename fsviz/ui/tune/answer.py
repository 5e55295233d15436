"""The recommendation, its reason, and the button that applies it."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import streamlit as st

from fsviz.evaluation.dials import METHOD, WINDOW
from fsviz.evaluation.methods import DEFAULT_METHOD, method_of, with_method
from fsviz.evaluation.recommendation import Recommendation, beats, recommend, track_record
from fsviz.evaluation.sweeps import Point
from fsviz.settings import Settings
from fsviz.ui import state
from fsviz.ui.text import escape
from fsviz.ui.tune.controls import Setup
from fsviz.ui.tune.running import Job


def show(setup: Setup, job: Job, points: Sequence[Point[Any]]) -> Point[Any] | None:
    """Returns the candidate that is recommended."""
    headline, advice = _advice(setup, job, points)
    choice, yardstick = advice.choice, setup.sweep.yardstick_point(job.runs)
    default_wins = yardstick and not (choice and beats(choice, yardstick, setup.tolerance))
    words, action = st.container(border=True, key="advice").columns(
        [5, 1], vertical_alignment="center"
    )
    with words.container(gap="xxsmall"):
        so_far = " :gray-badge[So far]" if choice and job.left else ""
        st.subheader(escape(headline) + so_far, anchor=False)
        st.markdown(escape(advice.reason))
        if advice.caution and not default_wins:
            st.markdown(f":orange[:material/warning:] {escape(advice.caution)}")
        if yardstick:
            verdict = "is the better choice here" if default_wins else "did less well here"
            st.markdown(
                f"**The default detector needs no K, and {verdict}.** "
                + escape(f"It {track_record(yardstick)}.")
            )
        elif setup.dial is WINDOW:
            st.markdown("The default detector needs no K: it weighs stretches of every length.")
    with action.container(horizontal_alignment="center", gap="xsmall"):
        if default_wins and not state.settings().uses_default_detector:
            _apply_button("Use the default", with_method(setup.base, DEFAULT_METHOD), leads=True)
        if choice:
            _offer(setup.dial.turn(setup.base, choice.value), leads=not default_wins)
    return choice


def _advice(setup: Setup, job: Job, points: Sequence[Point[Any]]) -> tuple[str, Recommendation]:
    if job.failure:
        return "The sweep cannot go on.", Recommendation(None, job.failure)
    if not all(point.performance.attacks or point.refusal for point in points):
        if job.running:
            waiting = "Planting the first attacks…"
        elif job.is_unstarted:
            waiting = f"This sweep will take about {job.wait}, or longer on a busy machine."
        else:
            waiting = "Too early to recommend. Continue the sweep."
        return waiting, Recommendation(None, setup.dial.meaning)
    advice = recommend(points, setup.usual, setup.tolerance)
    if advice.choice is None:
        return "None of these can be recommended.", advice
    return _headline(setup, advice.choice.value), advice


def _headline(setup: Setup, value: Any) -> str:
    """With whatever else applying the value would set."""
    name, tuned = setup.dial.name(value), setup.dial.turn(setup.base, value)
    if not tuned.uses_default_detector and not setup.dial.methods:
        name += f" with {WINDOW.name(tuned.window)}"
    if setup.dial is METHOD or tuned.uses_default_detector:
        return f"Use {name}."
    return f"For {method_of(tuned)}, use {name}."


def _offer(tuned: Settings, *, leads: bool) -> None:
    if tuned == state.settings():
        st.badge("In use", icon=":material/check:", color="green")
        st.page_link("pages/scan.py", label="See the scan", icon=":material/radar:")
    else:
        _apply_button("Apply to the scan", tuned, leads=leads)


def _apply_button(label: str, settings: Settings, *, leads: bool) -> None:
    st.button(
        label,
        type="primary" if leads else "secondary",
        on_click=state.update_settings,
        kwargs=asdict(settings),
    )
