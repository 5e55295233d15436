"""One sensor's distribution in its usual rows and in a stretch: alone, and given the others."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import theme
from fsviz.models.base import spread_rows
from fsviz.types import Floats, Ints

# With room for a legend of several lines, and the same for all, so that the three line up.
_FRAME: dict[str, Any] = {"height": 330, "margin": {"t": 50}, "legend": {"tracegroupgap": 0}}
_MOST_DOTS = 1200


class Cloud(NamedTuple):
    """One side's rows in the plane of the sensor (`y`) and one neighbour (`x`)."""

    x: Floats
    y: Floats
    nearest: Ints  # the rows most like the conditioning point


def neighbour_chart(
    clouds: Sequence[Cloud], point_x: float, x_title: str, y_title: str, *, usual: str
) -> go.Figure:
    """The `usual` rows and the stretch's, with those nearest the conditioning point picked out."""
    faint, bold = [], []
    for (name, colour), cloud in zip(_sides(usual), clouds, strict=True):
        drawn = spread_rows(np.arange(len(cloud.y)), _MOST_DOTS)
        faint.append(_dots(cloud, drawn, name, theme.translucent(colour, 0.28), size=4))
        bold.append(_dots(cloud, cloud.nearest, name, colour, size=7).update(showlegend=True))
    return theme.figure(
        [*faint, *bold],
        **_FRAME,
        xaxis={"title": {"text": x_title}, "fixedrange": True},
        yaxis={"title": {"text": y_title}, "fixedrange": True},
        shapes=[_upright(point_x, theme.NEUTRAL, 1)],
    )


def marginal_chart(
    grid: Floats, title: str, densities: Sequence[Floats], *, usual: str
) -> go.Figure:
    """The `usual` rows and the stretch."""
    sides = zip(_sides(usual), densities, strict=True)
    return _densities([_curve(grid, density, *side) for side, density in sides], title)


def conditional_chart(
    grid: Floats,
    title: str,
    estimates: Mapping[str, Sequence[Floats]],
    *,
    usual: str,
    expected: float,
    reported: float,
) -> go.Figure:
    """Two `estimates` of both sides: the first is filled, and the second dotted."""
    curves = [
        _curve(grid, density, f"{name}, {estimator}", colour, dotted=bool(position))
        for position, (estimator, densities) in enumerate(estimates.items())
        for (name, colour), density in zip(_sides(usual), densities, strict=True)
    ]
    marks = [("Expected", expected, theme.EXPECTED), ("Reported", reported, theme.ALARM)]
    shapes = [
        _upright(x, colour, 2) | {"name": name, "showlegend": True}
        for name, x, colour in marks
        if math.isfinite(x)
    ]
    return _densities(curves, title).update_layout(shapes=shapes)


def _curve(
    grid: Floats, density: Floats, name: str, colour: str, *, dotted: bool = False
) -> go.Scatter:
    return go.Scatter(
        x=grid,
        y=density,
        mode="lines",
        line={"color": colour, "width": 2, "dash": "dot" if dotted else "solid"},
        fill="none" if dotted else "tozeroy",
        fillcolor=theme.translucent(colour, 0.15),
        name=name,
        hovertemplate="%{x:.5~g}",
    )


def _densities(curves: Sequence[go.Scatter], title: str) -> go.Figure:
    return theme.figure(
        curves,
        **_FRAME,
        xaxis={"title": {"text": title}, "fixedrange": True},
        yaxis={"visible": False, "rangemode": "tozero", "fixedrange": True},
    )


def _sides(usual: str) -> list[tuple[str, str]]:
    return [(usual, theme.REFERENCE), ("This stretch", theme.QUERY)]


def _upright(x: float, colour: str, width: float) -> dict[str, Any]:
    style = {"color": colour, "width": width, "dash": "dash"}
    return {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": style}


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
