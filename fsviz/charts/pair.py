"""Two sensors before an attack and under it, each panel with its margins: the paper's point."""

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import theme
from fsviz.charts.text import literal
from fsviz.models.base import spread_rows
from fsviz.simulation.preview import Pair
from fsviz.types import Floats

_MOST_DOTS = 1500
_BINS = 16
_SLICES = 6
_PANELS = ((0, 0.37, 0.46), (0.54, 0.91, 1))  # left, where the margin begins, right
_HEIGHTS = (0, 0.8, 1)


def pair_chart(pair: Pair) -> go.Figure:
    """The second panel's margins carry the outline of the first's, to be held against."""
    low, high = np.quantile(np.concatenate([pair.before, pair.after]), [0.01, 0.99], axis=0)
    edges = np.linspace(low, high, _BINS + 1).T
    chart = theme.figure(height=290, showlegend=True, hovermode=False, bargap=0.08)
    mean = f"mean of {literal(pair.sensors[1])}, given {literal(pair.sensors[0])}"
    sides = zip(pair.titles, (pair.before, pair.after), (theme.REFERENCE, theme.QUERY), strict=True)
    for panel, (title, rows, colour) in enumerate(sides):
        joint, beside = 2 * panel + 1, 2 * panel + 2
        across, up = spread_rows(rows, _MOST_DOTS).T
        cloud = {"color": theme.translucent(colour, 0.3), "size": 4}
        on_joint = {"xaxis": f"x{joint}", "yaxis": f"y{joint}"}
        chart.add_scatter(
            x=across, y=up, mode="markers", marker=cloud, showlegend=False, **on_joint
        )
        across, up = _trend(rows).T
        line = {"color": colour, "width": 4}
        chart.add_scatter(
            x=across, y=up, mode="lines", line=line, name=f"{title}: {mean}", **on_joint
        )
        for column, (along, rising) in enumerate([("x", "y"), ("y", "x")]):
            axes = {f"{along}axis": f"{along}{joint}", f"{rising}axis": f"{rising}{beside}"}
            middles = (edges[column][1:] + edges[column][:-1]) / 2
            bars = {along: middles, rising: _shares(rows[:, column], edges[column])}
            fill = {"color": theme.translucent(colour, 0.55), "line": {"width": 0}}
            chart.add_bar(**bars, **axes, orientation="vh"[column], marker=fill, showlegend=False)
            if panel:
                earlier = bars | {rising: _shares(pair.before[:, column], edges[column])}
                outline = {"color": theme.REFERENCE, "width": 2}
                chart.add_scatter(**earlier, **axes, mode="lines", line=outline, showlegend=False)
        _lay_out(chart, panel, pair, np.column_stack([low, high]))
    return chart


def _trend(rows: Floats) -> Floats:
    """The mean of the second sensor, in slices by the first."""
    ordered = rows[np.argsort(rows[:, 0])]
    return np.array(
        [each.mean(axis=0) for each in np.array_split(ordered, min(_SLICES, len(rows)))]
    )


def _shares(values: Floats, edges: Floats) -> Floats:
    return np.histogram(values, edges)[0] / len(values)


def _lay_out(chart: go.Figure, panel: int, pair: Pair, ranges: Floats) -> None:
    joint, beside = 2 * panel + 1, 2 * panel + 2
    for along, other, stops, name, (low, high) in zip(
        "xy", "yx", (_PANELS[panel], _HEIGHTS), pair.sensors, ranges, strict=True
    ):
        room = 0.03 * (high - low)
        chart.layout[f"{along}axis{joint}"] = {
            "domain": [stops[0], stops[1] - 0.008],
            "anchor": f"{other}{joint}",
            "range": [low - room, high + room],
            "title": {"text": literal(name), "standoff": 4},
            "showgrid": False,
            "nticks": 4,
        }
        margin = {"domain": stops[1:], "visible": False, "rangemode": "tozero"}
        chart.layout[f"{along}axis{beside}"] = margin | {"anchor": f"{other}{joint}"}
