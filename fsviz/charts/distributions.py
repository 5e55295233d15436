"""One sensor's distribution in the reference and in a stretch: alone, and given the others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import theme
from fsviz.models.base import spread_rows
from fsviz.types import Floats, Ints

SIDES = (("Reference", theme.REFERENCE), ("This stretch", theme.QUERY))
_HEIGHT = 320
_MOST_DOTS = 1200


class Cloud(NamedTuple):
    """One side's rows in the plane of the sensor (`y`) and one neighbour (`x`)."""

    x: Floats
    y: Floats
    nearest: Ints  # the rows most like the conditioning point


def neighbour_chart(
    clouds: Sequence[Cloud], point_x: float, x_title: str, y_title: str
) -> go.Figure:
    """The rows of each of `SIDES`, with those nearest the conditioning point picked out."""
    faint, bold = [], []
    for (name, colour), cloud in zip(SIDES, clouds, strict=True):
        drawn = spread_rows(np.arange(len(cloud.y)), _MOST_DOTS)
        faint.append(_dots(cloud, drawn, name, theme.translucent(colour, 0.28), size=4))
        bold.append(_dots(cloud, cloud.nearest, name, colour, size=7).update(showlegend=True))
    across = {"type": "line", "x0": point_x, "x1": point_x, "yref": "paper", "y0": 0, "y1": 1}
    return theme.figure(
        [*faint, *bold],
        height=_HEIGHT,
        xaxis={"title": {"text": x_title}, "fixedrange": True},
        yaxis={"title": {"text": y_title}, "fixedrange": True},
        shapes=[across | {"line": {"color": theme.NEUTRAL, "width": 1, "dash": "dash"}}],
    )


def density_chart(
    grid: Floats, title: str, modelled: Sequence[Floats], looked_up: Sequence[Floats] = ()
) -> go.Figure:
    """A filled curve for each of `SIDES`, and dotted ones for the nearest rows' estimate."""
    traces = [
        go.Scatter(
            x=grid,
            y=density,
            mode="lines",
            line={"color": colour, "width": 2},
            fill="tozeroy",
            fillcolor=theme.translucent(colour, 0.15),
            name=name,
        )
        for (name, colour), density in zip(SIDES, modelled, strict=False)
    ] + [
        go.Scatter(
            x=grid,
            y=density,
            mode="lines",
            line={"color": colour, "width": 2, "dash": "dot"},
            name=f"{name}, nearest rows",
            showlegend=not modelled,
        )
        for (name, colour), density in zip(SIDES, looked_up, strict=False)
    ]
    return theme.figure(
        traces,
        height=_HEIGHT,
        xaxis={"title": {"text": title}, "fixedrange": True},
        yaxis={"visible": False, "rangemode": "tozero", "fixedrange": True},
    ).update_traces(hovertemplate="%{x:.5~g}")


def _dots(cloud: Cloud, rows: Ints, name: str, colour: str, size: int) -> go.Scatter:
    return go.Scatter(
        x=cloud.x[rows],
        y=cloud.y[rows],
        mode="markers",
        marker={"color": colour, "size": size},
        name=name,
        legendgroup=name,
        showlegend=False,
        hovertemplate="%{x:.5~g}, %{y:.5~g}",
    )
