"""A few sensors' raw readings on one time axis."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import marks, theme
from fsviz.charts.axis import Span, TimeAxis
from fsviz.charts.readings import centred
from fsviz.charts.text import literal, with_unit
from fsviz.charts.thinning import thin
from fsviz.records import Record
from fsviz.types import Floats, Sensor

MOST_OVERLAID = 6
_ROWS_WITH_DOTS = 150
_FLATTEST = 0.1  # of a panel's height: a line that would be flatter gets another panel
_GAP = 0.05  # between panels, as a share of the height
_COLOURS = (theme.QUERY, theme.REFERENCE, theme.EXPECTED, *theme.SERIES[4:7])


def overlay_chart(
    record: Record, sensors: Sequence[Sensor], view: Span, fitted: bool, marked: Span | None = None
) -> go.Figure:
    """A panel for each unit and size or, if `fitted`, one that each line is stretched to fill."""
    axis, (start, stop) = TimeAxis(record.frame.index), view
    readings = {sensor: record.frame[sensor].to_numpy() for sensor in sensors}
    drawn = {sensor: start + thin(values[start:stop]) for sensor, values in readings.items()}
    lines = {sensor: readings[sensor][rows] for sensor, rows in drawn.items()}
    panels = [list(sensors)] if fitted else _panels(lines, record.units)
    panel_of = {sensor: number for number, panel in enumerate(panels, 1) for sensor in panel}
    traces = []
    for (sensor, rows), colour in zip(drawn.items(), _COLOURS, strict=False):
        values, unit = lines[sensor], record.units.get(sensor, "")
        gaps = np.r_[True, ~np.isfinite(values), True]
        has_dot = (gaps[:-2] & gaps[2:]) | (len(rows) <= _ROWS_WITH_DOTS)  # no line would show it
        traces.append(
            go.Scatter(
                x=axis.at(rows),
                y=centred(values) if fitted else values,
                customdata=values,
                yaxis=f"y{panel_of[sensor]}",
                mode="lines+markers" if has_dot.any() else "lines",
                marker={"size": 5 * has_dot.astype(np.uint8), "line": {"width": 0}, "opacity": 1},
                line={"color": colour, "width": 1.2},
                name=with_unit(sensor, unit, width=64),
                hovertemplate=f"%{{customdata:.8~g}} {literal(unit)}",
            )
        )
    share = (1 + _GAP) / len(panels)
    scales = {
        f"yaxis{number + 1}": {
            "domain": [max(1 - (number + 1) * share + _GAP, 0), 1 - number * share],
            "title": {"text": literal(record.units.get(panel[0], ""), 20)},
            "visible": not fitted,
        }
        for number, panel in enumerate(panels)
    }
    return theme.figure(
        traces,
        height=max(400, 90 + 140 * len(panels)),
        showlegend=True,
        hovermode="x unified",
        hoversubplots="axis",
        xaxis=axis.layout(*view) | {"anchor": f"y{len(panels)}"},
        shapes=[
            *marks.shaded(axis, view, [marked] if marked else [], theme.NEUTRAL, "Examined"),
            *marks.known_attacks(axis, view, record.truth),
        ],
        **scales,
    )


def _panels(lines: Mapping[Sensor, Floats], units: Mapping[Sensor, str]) -> list[list[Sensor]]:
    def spread(sensors: Sequence[Sensor]) -> float:
        values = np.concatenate([lines[sensor] for sensor in sensors])
        values = values[np.isfinite(values)]
        return float(np.ptp(values / 2)) if len(values) else 0

    def fit_together(sensors: Sequence[Sensor]) -> bool:
        least = _FLATTEST * spread(sensors)
        is_seen = all(not 0 < spread([sensor]) < least for sensor in sensors)
        return is_seen and len({units.get(sensor, "") for sensor in sensors}) == 1

    panels: list[list[Sensor]] = []
    for sensor in lines:
        if panel := next((each for each in panels if fit_together([*each, sensor])), None):
            panel.append(sensor)
        else:
            panels.append([sensor])
    return panels
