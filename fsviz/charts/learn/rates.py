"""How often each test catches an attack, as the attack gets harder to see."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import theme
from fsviz.charts.bands import error_band, highlight
from fsviz.charts.learn.slide import curve, slide
from fsviz.evaluation.lessons.testers import CONDITIONAL, MARGINAL, CatchRates

Level = TypeVar("Level", int, float)


def catch_rate_chart(rates: Mapping[Level, CatchRates], chosen: Level, title: str) -> go.Figure:
    places = np.arange(len(rates), dtype=float)
    traces = []
    for test, colour in ((CONDITIONAL, theme.EXPECTED), (MARGINAL, theme.NEUTRAL)):
        value, low, high = np.array([each[test] for each in rates.values()]).T
        line = curve(places, value, test, colour).update(mode="lines+markers", marker_size=9)
        traces += [error_band(places, low, high, colour), line]
    place = list(rates).index(chosen)
    return (
        slide(traces, title, "Attacks caught")
        .update_xaxes(
            tickvals=places,
            ticktext=[f"{level:g}" for level in rates],
            range=[-0.3, len(rates) - 0.7],
        )
        .update_yaxes(range=[0, 1.05], tickformat=".0%", dtick=0.25)
        .add_shape(highlight("x", place, 0.2))
    )
