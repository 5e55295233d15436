"""Two sensors in the reference and in the query: jointly, one alone, and one given the other."""

import numpy as np
import plotly.graph_objects as go

from fsviz.charts.learn.slide import GUIDE, SIDES, dots, hill, slide
from fsviz.evaluation.lessons.pair import TARGET, WITNESS
from fsviz.evaluation.lessons.testers import Samples
from fsviz.models.conditionals import conditional_density
from fsviz.settings import Settings

# The same for every attack, so that what moves on the screen is the data.
_REACH = (-4, 4)
_GRID = np.linspace(*_REACH, 200)


def scatter(
    samples: Samples, across: str = "Sensor A", up: str = "Sensor B", *, point: float | None = None
) -> go.Figure:
    traces = [
        dots(rows[:, WITNESS], rows[:, TARGET], *side)
        for rows, side in zip(samples, SIDES, strict=True)
    ]
    chart = slide(traces, across, up).update_xaxes(range=_REACH).update_yaxes(range=_REACH)
    return chart if point is None else chart.add_vline(point, line=GUIDE)


def marginals(samples: Samples) -> go.Figure:
    return _densities(samples, "marginal", 0)


def conditionals(samples: Samples, point: float) -> go.Figure:
    return _densities(samples, "gaussian", point)


def _densities(samples: Samples, model: str, point: float) -> go.Figure:
    given, settings = np.full(2, float(point)), Settings(model=model)
    traces = [
        hill(_GRID, conditional_density(rows, TARGET, given, _GRID, settings), *side)
        for rows, side in zip(samples, SIDES, strict=True)
    ]
    traces[1].line.dash = "dash"  # or a replay would hide the reference altogether
    return slide(traces, "Sensor B", None)
