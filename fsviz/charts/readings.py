"""A record at a glance: one lane per sensor."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import marks, theme
from fsviz.charts.axis import Span, TimeAxis, lane_axis
from fsviz.charts.text import lane_pixels, literal, with_unit
from fsviz.charts.thinning import thin
from fsviz.records import Record
from fsviz.types import Floats, Sensor

_LANE_PIXELS = 38
LANE_FILL = 0.8
_BUCKETS = 700


def readings_chart(
    record: Record, sensors: Sequence[Sensor], view: Span, trusted: Sequence[Span]
) -> go.Figure:
    """Each sensor scaled to its lane, in the reference's colour where its rows are trusted."""
    axis = TimeAxis(record.frame.index)
    start, stop = view
    is_trusted = np.zeros(record.rows, dtype=bool)
    for span in trusted:
        is_trusted[slice(*span)] = True

    traces = []
    for lane, sensor in enumerate(sensors):
        values = record.frame[sensor].to_numpy()
        rows = start + thin(values[start:stop], _BUCKETS)
        heights = lane - LANE_FILL * centred(values[rows])
        unit = literal(record.units.get(sensor, ""))
        for colour, part in ((theme.REFERENCE, is_trusted[rows]), (theme.QUERY, ~is_trusted[rows])):
            # One row past each stretch is kept as a gap, so that the line breaks there.
            kept = part | np.roll(part, 1)
            traces.append(
                go.Scatter(
                    x=axis.at(rows[kept]),
                    y=np.where(part, heights, np.nan)[kept].astype(np.float32),
                    customdata=values[rows[kept]],
                    mode="lines",
                    line={"color": colour, "width": 1},
                    showlegend=False,
                    hovertemplate=f"{literal(sensor)}: %{{customdata:.6~g}} {unit}<br>%{{x}}"
                    "<extra></extra>",
                )
            )

    labels = [with_unit(sensor, record.units.get(sensor, "")) for sensor in sensors]
    return theme.figure(
        traces,
        height=80 + lane_pixels(labels, _LANE_PIXELS) * max(len(sensors), 6),
        showlegend=True,
        xaxis=axis.layout(*view),
        yaxis=lane_axis(labels, headroom=0.2),
        shapes=[
            *marks.trusted(axis, view, trusted),
            *marks.known_attacks(axis, view, record.truth),
            *marks.attacked_lanes(axis, view, record.truth, sensors),
        ],
    )


def centred(values: Floats) -> Floats:
    """From -0.5 for the lowest reading to 0.5 for the highest; 0 for a constant."""
    halves = np.where(np.isfinite(values), values / 2, np.nan)  # their range cannot overflow
    low, high = np.fmin.reduce(halves), np.fmax.reduce(halves)
    return (halves - (low + high) / 2) / (high - low or 1)
