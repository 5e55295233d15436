"""One sensor's distribution in its usual rows and in a stretch: alone, and given the others."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import theme
from fsviz.models.base import spread_rows
from fsviz.types import Floats, Ints

_HEIGHT = 320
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
        height=_HEIGHT,
        xaxis={"title": {"text": x_title}, "fixedrange": True},
        yaxis={"title": {"text": y_title}, "fixedrange": True},
        shapes=[_upright(point_x, theme.NEUTRAL, 1)],
    )


def density_chart(
    grid: Floats,
    title: str,
    modelled: Sequence[Floats],
    looked_up: Sequence[Floats] = (),
    *,
    usual: str,
    expected: float = math.nan,
) -> go.Figure:
    """Filled curves for the `usual` rows and the stretch; dotted, the nearest rows' estimate."""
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
        for (name, colour), density in zip(_sides(usual), modelled, strict=False)
    ] + [
        go.Scatter(
            x=grid,
            y=density,
            mode="lines",
            line={"color": colour, "width": 2, "dash": "dot"},
            name=f"{name}, nearest rows",
            showlegend=not modelled,
        )
        for (name, colour), density in zip(_sides(usual), looked_up, strict=False)
    ]
    mark = _upright(expected, theme.EXPECTED, 2) | {"name": "Expected", "showlegend": True}
    return theme.figure(
        traces,
        height=_HEIGHT,
        xaxis={"title": {"text": title}, "fixedrange": True},
        yaxis={"visible": False, "rangemode": "tozero", "fixedrange": True},
        shapes=[mark] if math.isfinite(expected) else [],
    ).update_traces(hovertemplate="%{x:.5~g}")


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
