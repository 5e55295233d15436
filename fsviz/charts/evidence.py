"""Why a sensor is suspected: what it should have read, the links that broke, the loop it plays."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fsviz.charts import marks, theme
from fsviz.charts.axis import Span, TimeAxis, lane_axis
from fsviz.charts.text import lane_pixels, with_unit, wrapped
from fsviz.charts.thinning import BUCKETS, thin
from fsviz.detection.results import Incident, ScanResult
from fsviz.records import KnownAttack
from fsviz.types import Floats, Sensor

MOST_LINKS = 8
_LEAST_CONTEXT_ROWS = 40
_CROWDED_ROWS = 1500
_MISS_BUCKETS = 75


def with_context(start_row: int, stop_row: int, rows: int) -> Span:
    """A stretch with enough before and after it to show what is usual."""
    margin = max((stop_row - start_row) // 2, _LEAST_CONTEXT_ROWS)
    return max(start_row - margin, 0), min(stop_row + margin, rows)


def observed_against_expected(
    values: pd.DataFrame,
    start_row: int,
    stop_row: int,
    *,
    sensor: Sensor,
    unit: str = "",
    truth: Sequence[KnownAttack] = (),
    buckets: int = BUCKETS,
) -> go.Figure:
    """A stretch of `expected_values`, shaded, with some rows either side."""
    axis = TimeAxis(values.index)
    view = with_context(start_row, stop_row, axis.rows)
    observed, expected, low, high = (
        values[name].to_numpy()[slice(*view)] for name in ("observed", "expected", "low", "high")
    )
    # The widest gaps matter as much as the extremes of either line.
    kept = np.unique(
        np.concatenate([thin(line, buckets) for line in (observed, expected, observed - expected)])
    )
    places = axis.at(view[0] + kept)
    banded = thin(expected, buckets)
    banded = banded[np.isfinite(low[banded] + high[banded])]
    band = go.Scatter(
        x=axis.at(view[0] + np.r_[banded, banded[::-1]]),
        y=np.r_[low[banded], high[banded[::-1]]],
        mode="none",
        fill="toself",
        fillcolor=theme.translucent(theme.EXPECTED, 0.22),
        name="Usual range",
        hoverinfo="skip",
    )
    crowded = len(observed) > _CROWDED_ROWS
    width = 0.6 if crowded else 1.5
    chart = theme.figure(
        [
            band,
            _line(places, expected[kept], "Expected from the other sensors", theme.EXPECTED, width),
            _line(places, observed[kept], "Reported", theme.QUERY, width),
        ],
        height=340,
        hovermode="x unified",
        legend={"traceorder": "normal", "itemsizing": "constant"},
        xaxis=axis.layout(*view),
        yaxis={"title": {"text": with_unit(sensor, unit)}, "fixedrange": True},
        shapes=[
            *marks.shaded(axis, view, [(start_row, stop_row)], theme.NEUTRAL, "Examined"),
            *marks.known_attacks(axis, view, truth, sensor),
        ],
    )
    if crowded:
        _add_misses(chart, axis, view, share_outside(observed, low, high, _MISS_BUCKETS))
    return chart


def share_outside(observed: Floats, low: Floats, high: Floats, buckets: int = 1) -> Floats:
    """For each of some equal runs of rows, the share of its readings outside the usual range."""
    starts = np.arange(buckets) * len(observed) // buckets
    known = np.add.reduceat(~np.isnan(observed) & np.isfinite(low), starts, dtype=float)
    outside = np.add.reduceat((observed < low) | (observed > high), starts, dtype=float)
    return outside / np.where(known > 0, known, np.nan)


def link_chart(links: pd.DataFrame) -> go.Figure:
    """How closely a sensor moved with each neighbour usually, and in the stretch."""
    hidden_breaks = links["broken"].to_numpy() & (np.arange(len(links)) >= MOST_LINKS)
    links = pd.concat([links.head(MOST_LINKS), links[hidden_breaks].head(MOST_LINKS)])
    lanes = np.arange(len(links))
    traces = []
    for name, colour, chosen in (
        ("Held", theme.NEUTRAL, ~links["broken"].to_numpy()),
        ("Broke", theme.ALARM, links["broken"].to_numpy()),
    ):
        ends = links.loc[chosen, ["reference", "query"]].assign(gap=np.nan)
        traces.append(
            go.Scatter(
                x=ends.to_numpy().ravel(),
                y=np.repeat(lanes[chosen], 3),
                mode="lines",
                line={"color": colour, "width": 3},
                name=name,
                hoverinfo="skip",
                legendrank=2000,
            )
        )
    for column, name, colour in (
        ("reference", "Usually", theme.REFERENCE),
        ("query", "This stretch", theme.QUERY),
    ):
        traces.append(
            go.Scatter(
                x=links[column].to_numpy(),
                y=lanes,
                mode="markers",
                marker={"color": colour, "size": 11},
                name=name,
                hovertemplate="Correlation %{x:.2f}",
            )
        )
    labels = [wrapped(name) for name in links.index]
    return theme.figure(
        traces,
        height=90 + lane_pixels(labels, 26) * max(len(links), 3),
        xaxis={
            "range": [-1.15, 1.15],
            "tickvals": [-1, 0, 1],
            "ticktext": ["opposite", "unrelated", "in step"],
            "showgrid": True,
            "fixedrange": True,
        },
        yaxis=lane_axis(labels),
    )


def loop_chart(
    result: ScanResult, incident: Incident, unit: str = "", view: Span | None = None
) -> go.Figure:
    """The readings of an incident with a `loop`, laid over the earlier ones that they repeat."""
    loop, sensor = incident.loop, incident.sensors[0]
    assert loop is not None
    source = result.reference if loop.source == "reference" else result.data
    earlier = source[sensor].to_numpy()[loop.start_row : loop.stop_row]
    start, stop = np.clip(view or (0, len(result.data)), incident.start_row, incident.stop_row)
    reported = result.data[sensor].to_numpy()
    rows = start + thin(reported[start:stop])
    copied = earlier[(rows - incident.start_row) % len(earlier)]
    axis = TimeAxis(result.data.index)
    places = axis.at(rows)
    since = TimeAxis(source.index).label(loop.start_row)
    return theme.figure(
        [
            _line(places, copied, f"From {since}", theme.translucent(theme.REFERENCE, 0.6), 5),
            _line(places, reported[rows], "Reported", theme.QUERY),
        ],
        height=298,
        hovermode="x unified",
        xaxis=axis.layout(start, stop) | {"fixedrange": True},
        yaxis={"title": {"text": with_unit(sensor, unit)}, "fixedrange": True},
    )


def _add_misses(chart: go.Figure, axis: TimeAxis, view: Span, shares: Floats) -> None:
    """A strip beneath lines that are too crowded for the eye to see where they part."""
    chart.add_scatter(
        x=axis.at(np.linspace(*view, len(shares) + 1)),
        y=np.r_[shares, shares[-1]],
        yaxis="y2",
        mode="lines",
        line={"color": theme.ALARM, "width": 1, "shape": "hv"},
        fill="tozeroy",
        name="Share outside the range",
        yhoverformat=".0%",
    )
    top = np.fmax.reduce(np.r_[shares, 0.3])  # no lower, or the honest 5% would look alarming
    chart.update_layout(
        height=420,
        xaxis={"anchor": "y2"},
        yaxis={"domain": [0.27, 1]},
        yaxis2={"domain": [0, 0.22], "range": [0, top], "tickformat": ".0%", "nticks": 4},
    )


def _line(places: Floats, values: Floats, name: str, colour: str, width: float = 1.5) -> go.Scatter:
    style = {"color": colour, "width": width}
    return go.Scatter(x=places, y=values, mode="lines", line=style, name=name, yhoverformat=".5~g")
