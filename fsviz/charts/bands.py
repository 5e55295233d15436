"""Shading behind a line of measurements: their error, and the one that was chosen."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from fsviz.charts.theme import NEUTRAL, translucent
from fsviz.types import Floats


def error_band(places: Floats, low: Floats, high: Floats, colour: str) -> go.Scatter:
    return go.Scatter(
        x=np.r_[places, places[::-1]],
        y=np.r_[low, high[::-1]],
        mode="none",
        fill="toself",
        fillcolor=translucent(colour, 0.17),
        hoverinfo="skip",
        showlegend=False,
    )


def highlight(axis: str, place: float, reach: float) -> dict[str, Any]:
    """A stripe across the chart, at a `place` on the "x" or the "y" axis."""
    other = "y" if axis == "x" else "x"
    return {
        "type": "rect",
        f"{axis}0": place - reach,
        f"{axis}1": place + reach,
        f"{other}ref": "paper",
        f"{other}0": 0,
        f"{other}1": 1,
        "fillcolor": translucent(NEUTRAL, 0.2),
        "line": {"width": 0},
        "layer": "below",
    }
