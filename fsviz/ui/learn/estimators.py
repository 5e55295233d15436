"""Lesson 5."""

from dataclasses import replace

import streamlit as st

from fsviz.charts.learn.estimators import estimates_chart, neighbours_chart
from fsviz.evaluation.lessons.estimators import TERRAINS, estimate_conditional
from fsviz.ui.kept import kept
from fsviz.ui.learn.stage import Stage


def show(seed: int) -> None:
    stage = Stage()
    with stage.controls.container(gap="xsmall"):
        case = st.segmented_control(
            "Case",
            list(TERRAINS),
            default="Easy",
            required=True,
            label_visibility="collapsed",
            **kept("learn-case"),
        )
        usual = TERRAINS[case]
        left, middle, right = st.columns(3, gap="medium")
        terrain = replace(
            usual,
            point=left.slider("A reads", 0.0, 3.0, usual.point, 0.5, "%g", **kept("learn-a", case)),
            sensors=middle.select_slider(
                "Sensors", (2, 5, 10, 20, 50), usual.sensors, **kept("learn-sensors", case)
            ),
            neighbors=right.select_slider(
                "Neighbours k", (10, 30, 100, 300), usual.neighbors, **kept("learn-k", case)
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
