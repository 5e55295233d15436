"""Lesson 3."""

import streamlit as st

from fsviz.charts.learn.pair import scatter
from fsviz.charts.learn.rates import catch_rate_chart
from fsviz.evaluation.lessons.information import (
    INFORMATIONS,
    SAMPLE_ROWS,
    loosen_pair,
    rates_by_information,
)
from fsviz.evaluation.lessons.testers import TRIALS
from fsviz.ui.learn.settings import setting
from fsviz.ui.learn.stage import Stage, remembered

_LEVEL = "Mutual information (nats)"
_loosen_pair, _rates_by_information = remembered(loosen_pair), remembered(rates_by_information)


def show(seed: int) -> None:
    stage = Stage()
    with stage.controls.container(horizontal=True, gap="medium"):
        information = setting(
            "information",
            st.select_slider,
            _LEVEL,
            INFORMATIONS,
            format_func="{:g}".format,
            help="How much A's reading tells you about B's. At 0 they are independent.",
        )
        rows = setting(
            "rows", st.segmented_control, "Rows in a test", SAMPLE_ROWS, default=300, required=True
        )
    with stage.waiting:
        rates = _rates_by_information(rows)
        pair = _loosen_pair(information, rows, rates[information], seed)
    stage.tell(pair.finding, pair.grades)
    stage.draw(
        {
            "One marginal attack on B": scatter(pair.samples),
            f"{TRIALS} attacks at each level": catch_rate_chart(rates, information, _LEVEL),
        }
    )
