"""Lesson 5."""

from dataclasses import replace

import streamlit as st

from fsviz.charts.learn.estimators import estimates_chart, neighbours_chart
from fsviz.evaluation.lessons.estimators import TERRAINS, estimate_conditional
from fsviz.ui.learn.settings import key_of, setting
from fsviz.ui.learn.stage import Stage

_SENSORS, _NEIGHBORS = (2, 5, 10, 20, 50), (10, 30, 100, 300)


def show(seed: int) -> None:
    stage = Stage()
    with stage.controls.container(gap="xsmall"):
        case = setting(
            "case",
            st.segmented_control,
            "Case",
            list(TERRAINS),
            default="Easy",
            required=True,
            label_visibility="collapsed",
            on_change=_reset_sliders,
        )
        usual = TERRAINS[case]
        left, middle, right = st.columns(3, gap="medium")
        terrain = replace(
            usual,
            point=setting("point", left.slider, "A reads", 0.0, 3.0, usual.point, 0.5, "%g"),
            sensors=setting("sensors", middle.select_slider, "Sensors", _SENSORS, usual.sensors),
            neighbors=setting(
                "neighbors", right.select_slider, "Neighbours k", _NEIGHBORS, usual.neighbors
            ),
        )
    estimates = estimate_conditional(terrain, seed)
    stage.tell(estimates.finding, estimates.grades)
    stage.draw(
        {
            "What each estimate rests on": neighbours_chart(estimates, terrain.point),
            f"B when A reads {terrain.point:g}": estimates_chart(estimates),
        }
    )


def _reset_sliders() -> None:
    usual = TERRAINS[st.session_state[key_of("case")]]
    for name in ("point", "sensors", "neighbors"):
        st.session_state[key_of(name)] = getattr(usual, name)
