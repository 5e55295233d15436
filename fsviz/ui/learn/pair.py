"""Lesson 2."""

import streamlit as st

from fsviz.charts.learn.pair import conditionals, marginals, scatter
from fsviz.evaluation.lessons.pair import PAIR_ATTACKS, attack_pair
from fsviz.ui.learn.settings import setting
from fsviz.ui.learn.stage import Stage, remembered

_attack_pair = remembered(attack_pair)


def show(seed: int) -> None:
    stage = Stage()
    with stage.controls.container(horizontal=True, gap="medium"):
        attack = setting(
            "attack",
            st.segmented_control,
            "What happens to sensor B",
            list(PAIR_ATTACKS),
            default="replay",
            required=True,
            format_func=PAIR_ATTACKS.__getitem__,
        )
        point = setting("given", st.slider, "Given that A reads", -2.0, 2.0, 1.5, 0.5, "%g")
    with stage.waiting:
        pair = _attack_pair(attack, seed)
    stage.tell(pair.finding, pair.grades)
    stage.draw(
        {
            "Both sensors": scatter(pair.samples, point=point),
            "Marginal: B alone": marginals(pair.samples),
            f"Conditional: B when A reads {point:g}": conditionals(pair.samples, point),
        }
    )
