"""One look for every chart.

The colours are mid-tones on a transparent ground, so one figure serves the light page, the dark
page and the printed report. They stay distinct under the common kinds of colour blindness.
"""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go
from plotly.basedatatypes import BaseTraceType
from plotly.colors import hex_to_rgb

REFERENCE = "#2f86d6"
QUERY = "#e8850c"
TRUTH = "#9a6fe0"
ALARM = "#e0314b"
EXPECTED = "#12a08a"
NEUTRAL = "#8590a0"

# For series that have no colour of their own, such as methods side by side.
SERIES = (REFERENCE, QUERY, EXPECTED, TRUTH, ALARM, "#b89b00", "#56b4e9", NEUTRAL)


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = hex_to_rgb(colour)
    return f"rgba({red},{green},{blue},{opacity})"


_GRID = translucent(NEUTRAL, 0.18)
_AXIS = {"automargin": True, "zeroline": False, "gridcolor": _GRID, "linecolor": _GRID}
_TEMPLATE = {
    "layout": {
        "colorway": SERIES,
        "font": {"family": "system-ui, sans-serif", "size": 12},
        "hoverlabel": {"namelength": -1},
        "xaxis": {**_AXIS, "showgrid": False},
        "yaxis": _AXIS,
    }
}
_LAYOUT: dict[str, Any] = {
    "template": _TEMPLATE,
    "paper_bgcolor": "rgba(0,0,0,0)",
    "plot_bgcolor": "rgba(0,0,0,0)",
    "margin": {"l": 8, "r": 8, "t": 32, "b": 8},
    "modebar": {"bgcolor": "rgba(0,0,0,0)", "color": NEUTRAL, "activecolor": REFERENCE},
    "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
}


def figure(traces: Sequence[BaseTraceType] = (), *, height: int = 320, **layout: Any) -> go.Figure:
    """A figure in the house style, which `layout` adds to."""
    # In one go: `update_layout` takes several times as long over a hundred shapes.
    merged = {key: _LAYOUT[key] | layout[key] for key in ("margin", "legend") if key in layout}
    return go.Figure(list(traces), _LAYOUT | layout | merged | {"height": height})
