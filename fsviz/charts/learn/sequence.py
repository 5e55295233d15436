"""A forger's readings, one by one and all together."""

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import theme
from fsviz.charts.learn.slide import curve, dots, hill, slide
from fsviz.evaluation.lessons.sequence import MOST_SEEN, Sequence
from fsviz.models.smoothing import smoothed_density

_READING = "Temperature (°C)"
_FEWEST_FOR_A_CURVE = 5


def one_by_one(sequence: Sequence) -> go.Figure:
    honest, forged = sequence.reference[-MOST_SEEN:], sequence.forged
    ends = np.array([-MOST_SEEN, MOST_SEEN + 1])
    low, high = sequence.limits
    limits = curve(
        np.r_[ends, np.nan, ends],
        np.array([low, low, np.nan, high, high]),
        "Usual range",
        theme.NEUTRAL,
        width=2,
        dash="dash",
    )
    traces = [
        dots(np.arange(1.0 - len(honest), 1), honest, "Honest", theme.REFERENCE, size=9),
        dots(np.arange(len(forged)) + 1.0, forged, "Forged", theme.QUERY, size=9, opacity=0.9),
        limits,
    ]
    return slide(traces, "Readings since the attack began", _READING)


def together(sequence: Sequence) -> go.Figure:
    low, high = sequence.limits
    grid, forged = np.linspace(low - 1, high + 1, 200), sequence.forged
    traces = [hill(grid, smoothed_density(sequence.reference, grid), "Honest", theme.REFERENCE)]
    if len(forged) >= _FEWEST_FOR_A_CURVE:
        density = smoothed_density(forged, grid)
        traces.append(hill(grid, density, "", theme.QUERY).update(showlegend=False))
    rug = dots(forged, np.zeros(len(forged)), "Forged", theme.QUERY, size=11, opacity=0.8)
    return slide([*traces, rug.update(cliponaxis=False)], _READING, None)
