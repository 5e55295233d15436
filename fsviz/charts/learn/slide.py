"""The large type, dots and curves that the lessons' charts are made of."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from fsviz.charts import theme
from fsviz.types import Floats

SIDES = (("Reference", theme.REFERENCE), ("Query", theme.QUERY))
TYPE = {"size": 15}
GUIDE = {"color": theme.NEUTRAL, "width": 2, "dash": "dash"}


def slide(
    traces: Sequence[go.Scatter], across: str, up: str | None, *, height: int = 310
) -> go.Figure:
    """`across` and `up` title the axes. A density needs none up its side."""
    axis = {"fixedrange": True, "tickfont": TYPE, "title": {"font": TYPE, "standoff": 8}}
    chart = theme.figure(
        traces,
        height=height,
        font=TYPE,
        hovermode=False,
        showlegend=True,
        legend={"font": TYPE, "itemsizing": "constant"},
        xaxis=axis,
        yaxis=axis,
    )
    if up is None:
        chart.update_yaxes(visible=False, rangemode="tozero")
    return chart.update_layout(xaxis_title_text=across, yaxis_title_text=up)


def dots(
    x: Floats, y: Floats, name: str, colour: str, *, size: int = 6, opacity: float = 0.6
) -> go.Scatter:
    marker = {"color": theme.translucent(colour, opacity), "size": size}
    return go.Scatter(x=x, y=y, name=name, mode="markers", marker=marker)


def curve(x: Floats, y: Floats, name: str, colour: str, **line: Any) -> go.Scatter:
    return go.Scatter(x=x, y=y, name=name, mode="lines", line={"color": colour, "width": 3, **line})


def hill(grid: Floats, density: Floats, name: str, colour: str, **line: Any) -> go.Scatter:
    fill = {"fill": "tozeroy", "fillcolor": theme.translucent(colour, 0.15)}
    return curve(grid, density, name, colour, **line).update(fill)
