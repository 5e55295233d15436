"""One sensor's score against its threshold."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import theme
from fsviz.charts.axis import Span, TimeAxis
from fsviz.charts.text import literal
from fsviz.charts.thinning import thin
from fsviz.charts.timeline import scan_marks, threshold_line
from fsviz.detection.results import ScanResult
from fsviz.records import KnownAttack
from fsviz.types import Sensor


def score_chart(
    result: ScanResult, sensor: Sensor, truth: Sequence[KnownAttack], view: Span
) -> go.Figure:
    """Each window's score at its last row, marked wherever the line rises past the threshold."""
    axis = TimeAxis(result.data.index)
    last_rows = result.windows["stop_row"].to_numpy() - 1
    scores = result.scores[sensor].to_numpy()
    threshold = float(result.thresholds[sensor])

    first, last = np.searchsorted(last_rows, view)
    first = max(first - 1, 0)  # a window either side carries the line to the edges
    kept = first + thin(scores[first : last + 1])
    above = np.r_[first > 0 and scores[first - 1] > threshold, scores[kept] > threshold]
    crossings = kept[above[1:] & ~above[:-1]]

    hover = "%{y:.4~g}<br>%{x}<extra></extra>"
    traces = [
        go.Scatter(
            x=axis.at(last_rows[kept]),
            y=scores[kept],
            mode="lines" if len(kept) > 1 else "markers",
            line={"color": theme.QUERY, "width": 1.5},
            name=f"Score of {literal(sensor, 100)}",
            hovertemplate=hover,
        ),
        go.Scatter(
            x=axis.at(last_rows[crossings]),
            y=scores[crossings],
            mode="markers",
            marker={"color": theme.ALARM, "size": 9, "symbol": "triangle-up"},
            name="Crossing",
            hovertemplate=hover,
        ),
    ]
    shapes = scan_marks(result, axis, view, truth, sensor)
    if np.isfinite(threshold):
        shapes.append(threshold_line(threshold) | {"name": "Threshold", "showlegend": True})
    highest = np.fmax.reduce(np.r_[scores[kept], threshold, np.finfo(float).tiny])
    return theme.figure(
        traces,
        height=210,
        showlegend=True,
        margin={"l": 60},
        xaxis=axis.layout(*view),
        yaxis={"range": [0, 1.15 * highest], "fixedrange": True},
        shapes=shapes,
    )
