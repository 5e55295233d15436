"""The graph behind a simulation."""

from collections.abc import Collection

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import theme
from fsviz.simulation import Network

_MOST_LABELLED = 49
_MOST_EDGES = 20_000


def network_chart(network: Network, attacked: Collection[str]) -> go.Figure:
    places = network.positions.astype(np.float32)
    # Past this many the picture is a solid disc anyway.
    edges = np.array(network.edges, dtype=int).reshape(-1, 2)
    edges = edges[:: 1 + len(edges) // _MOST_EDGES]
    breaks = np.full((len(edges), 1, 2), np.nan, dtype=np.float32)
    path = np.concatenate([places[edges], breaks], axis=1).reshape(-1, 2)
    traces = [
        go.Scatter(
            x=path[:, 0],
            y=path[:, 1],
            mode="lines",
            line={"color": theme.translucent(theme.NEUTRAL, 0.5), "width": 1},
            hoverinfo="skip",
            showlegend=False,
        )
    ]
    names = np.array(network.names)
    is_attacked = np.isin(names, list(attacked))
    labelled = len(names) <= _MOST_LABELLED
    for name, colour, chosen in (
        ("Honest", "#687385", ~is_attacked),
        ("Attacked", theme.TRUTH, is_attacked),
    ):
        traces.append(
            go.Scatter(
                x=places[chosen, 0],
                y=places[chosen, 1],
                text=names[chosen],
                name=name,
                mode="markers+text" if labelled else "markers",
                marker={"color": colour, "size": 25 if labelled else 8},
                textfont={"color": "white", "size": 10},
                hoverinfo="text",
            )
        )
    hidden = {"visible": False, "fixedrange": True}
    return theme.figure(traces, height=290, xaxis=hidden, yaxis=hidden | {"scaleanchor": "x"})
