"""A feed's last rows: one lane per sensor, with the incidents in them."""

from collections.abc import Sequence
from dataclasses import replace

import plotly.graph_objects as go

from fsviz.charts import marks, theme
from fsviz.charts.axis import TimeAxis
from fsviz.charts.readings import readings_chart
from fsviz.detection.results import Incident
from fsviz.records import Record
from fsviz.types import Sensor

_LANE_PIXELS = 28


def live_chart(
    record: Record, first: int, sensors: Sequence[Sensor], incidents: Sequence[Incident], rows: int
) -> go.Figure:
    """The last so many `rows`. The record starts at row `first`, by which the incidents count."""
    view, axis = (max(record.rows - rows, 0), record.rows), TimeAxis(record.frame.index)
    figure = readings_chart(replace(record, truth=()), sensors, view, [])
    shapes = marks.known_attacks(axis, view, record.truth)
    for lane, sensor in enumerate(sensors):
        own = (one for one in incidents if sensor in one.sensors)
        spans = [(one.start_row - first, one.stop_row - first) for one in own]
        for band in marks.shaded(axis, view, spans, theme.ALARM, "Incident"):
            is_first = not any(shape["name"] == "Incident" for shape in shapes)
            in_lane = {"yref": "y", "y0": lane - 0.48, "y1": lane + 0.48, "showlegend": is_first}
            shapes.append(band | in_lane | {"fillcolor": theme.translucent(theme.ALARM, 0.3)})
    height = 80 + _LANE_PIXELS * max(len(sensors), 8)
    return figure.update_layout(shapes=shapes, height=height, xaxis={"fixedrange": True})
