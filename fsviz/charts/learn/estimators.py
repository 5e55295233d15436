"""The rows that KNN and a model rely on, and the conditionals that they arrive at."""

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import theme
from fsviz.charts.learn.slide import GUIDE, curve, dots, hill, slide
from fsviz.evaluation.lessons.estimators import KNN, MODEL, Estimates

_COLOURS = {KNN: theme.ALARM, MODEL: theme.EXPECTED}


def neighbours_chart(estimates: Estimates, point: float) -> go.Figure:
    a, b = estimates.rows.T
    ends, near = np.array([-3.5, 3.5]), estimates.nearest
    traces = [
        dots(a, b, "Rows", theme.REFERENCE, opacity=0.35),
        dots(a[near], b[near], "Neighbours", _COLOURS[KNN], size=7, opacity=0.9),
        curve(ends, np.polyval(np.polyfit(a, b, 1), ends), "Model", _COLOURS[MODEL]),
    ]
    return slide(traces, "Sensor A", "Sensor B").add_vline(point, line=GUIDE)


def estimates_chart(estimates: Estimates) -> go.Figure:
    grid, densities = estimates.grid, estimates.densities
    traces = [
        hill(grid, estimates.truth, "Truth", theme.TRUTH, width=1),
        curve(grid, densities[KNN], "KNN", _COLOURS[KNN], dash="dot"),
        curve(grid, densities[MODEL], "Model", _COLOURS[MODEL]),
    ]
    visible = grid[np.max([estimates.truth, *densities.values()], axis=0) > 0.005]
    return slide(traces, "Sensor B", None).update_xaxes(range=[visible[0], visible[-1]])
