"""When, and to which sensors: the overall timeline and the lanes that go beneath it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import marks, theme
from fsviz.charts.axis import Span, TimeAxis, lane_axis
from fsviz.charts.cells import Cells, by_severity, pool
from fsviz.charts.text import NAME_WIDTH, lane_pixels, literal, wrapped
from fsviz.detection.results import Incident, ScanResult
from fsviz.detection.runs import true_runs
from fsviz.records import KnownAttack
from fsviz.types import Floats, Sensor

MOST_LANES = 20
_LANE_PIXELS = 22
_PIXELS_PER_LETTER = 7.5

# The lower half runs from nothing to the threshold, the upper half from there to ten times it.
_SEVERITY_SCALE = [
    (0, theme.translucent(theme.NEUTRAL, 0.1)),
    (0.25, theme.translucent(theme.NEUTRAL, 0.22)),
    (0.5, theme.translucent(theme.NEUTRAL, 0.55)),
    (0.5, "#ffc53d"),
    (0.7, "#f2603c"),
    (1, "#c01650"),
]
_SEVERITY_TICKS = {"tickvals": [0, 1, 2], "ticktext": ["quiet", "threshold", "10 times"]}
_FOOTNOTE = {
    "text": "* Unprotected: quiet does not mean clean.",
    "font": {"color": theme.NEUTRAL},
    "showarrow": False,
    "xref": "paper",
    "yref": "paper",
    "x": 0,
    "y": 0,
    "xanchor": "left",
    "yanchor": "top",
    "yshift": -60,
}


def overall_chart(
    result: ScanResult, truth: Sequence[KnownAttack] = (), view: Span | None = None
) -> go.Figure:
    """The highest score of any sensor, with the incidents, dropouts and known attacks."""
    axis = TimeAxis(result.data.index)
    view = view or tested_span(result)
    line = _highest_score(result, axis, view, "Highest score", theme.QUERY)
    dropouts = [  # that of a few sensors shows only as a blank in their lanes
        (dropout.start_row, dropout.stop_row)
        for dropout in result.dropouts
        if 2 * len(dropout.sensors) >= len(result.thresholds)
    ]
    gaps = marks.shaded(axis, view, dropouts, theme.NEUTRAL, "Dropout")
    return _above_lanes([line], result, view, [*gaps, *scan_marks(result, axis, view, truth)])


def crossings_chart(
    results: Mapping[str, ScanResult], truth: Sequence[KnownAttack], view: Span
) -> go.Figure:
    """The highest score in each of two scans of a record, marked where it crosses upwards."""
    first = next(iter(results.values()))
    axis, traces = TimeAxis(first.data.index), []
    for (name, result), colour in zip(results.items(), (theme.QUERY, theme.EXPECTED), strict=True):
        line = _highest_score(result, axis, view, name, colour)
        rising = true_runs(np.asarray(line.y) > 1)[:, 0]
        crossings = go.Scatter(
            x=np.asarray(line.x)[rising],
            y=np.ones(len(rising)),
            mode="markers",
            marker={"color": colour, "size": 10, "symbol": "triangle-up"},
            name=f"Crossings ({len(rising):,})",
            hovertemplate="%{x}<extra></extra>",
        )
        traces += [line, crossings]
    return _above_lanes(traces, first, view, marks.known_attacks(axis, view, truth))


def timeline(
    result: ScanResult,
    truth: Sequence[KnownAttack] = (),
    view: Span | None = None,
    *,
    sensors: Sequence[Sensor] | None = None,
    raw: bool = False,
    footer: bool = True,
    in_hand: Incident | None = None,
) -> go.Figure:
    """A lane per sensor, by default the most severe. A point's `y` is its lane, and its
    `customdata` starts with the position of its window in `result.windows`. The `footer`
    holds the times and the colours' key, which a chart beneath may give instead.
    """
    axis = TimeAxis(result.data.index)
    view = view or tested_span(result)
    sensors = by_severity(result, view)[:MOST_LANES] if sensors is None else sensors
    cells = pool(result, sensors, view)
    relative = cells.scores / result.thresholds[list(sensors)].to_numpy()[:, None]
    alone = (result.protection["level"] == "none") & result.thresholds.notna()
    unprotected = {sensor for sensor in sensors if alone[sensor]}
    labels = [wrapped(each) + " *" * (each in unprotected) for each in sensors]
    lanes_height = lane_pixels(labels, _LANE_PIXELS) * max(len(sensors), 4)
    heatmap = go.Heatmap(
        x=axis.at(cells.edges),
        z=cells.scores if raw else _severity(relative).astype(np.float32),
        ygap=2,
        hoverinfo="skip",
        showscale=footer,
        **_colouring(raw, lanes_height),
    )
    bottom = 94 if footer else 8
    return theme.figure(
        [heatmap, *_click_targets(axis, sensors, cells, relative)],
        height=lanes_height + 2 + bottom,
        showlegend=False,
        margin=_margin(result, top=2, bottom=bottom),
        hovermode="closest",
        xaxis=axis.layout(*view) | {"automargin": False, "fixedrange": True, "visible": footer},
        yaxis=lane_axis(labels, headroom=0.3) | {"automargin": False},
        shapes=[
            *marks.trusted(axis, view, trusted_spans(result)),
            *marks.known_attacks(axis, view, [attack for attack in truth if not attack.sensors]),
            *marks.attacked_lanes(axis, view, truth, sensors),
            *(marks.picked(axis, view, (in_hand.start_row, in_hand.stop_row)) if in_hand else []),
        ],
        annotations=[_FOOTNOTE] if unprotected and footer else [],
    )


def tested_span(result: ScanResult) -> Span:
    """From just before the first tested row, so that a long reference doesn't take the room."""
    first, rows = int(result.windows["start_row"].iloc[0]), len(result.data)
    return max(first - (rows - first) // 20, 0), rows


def trusted_spans(result: ScanResult) -> list[Span]:
    """The rows of the data that served as reference."""
    settings = result.settings
    first, count = settings.reference_start, settings.reference_rows
    return [*([(first, first + count)] if count else []), *settings.normal]


def scan_marks(
    result: ScanResult,
    axis: TimeAxis,
    view: Span,
    truth: Sequence[KnownAttack],
    sensor: Sensor | None = None,
) -> list[marks.Shape]:
    """Trusted rows, incidents and known attacks: all of them, or those of one sensor."""
    incidents = [
        (incident.start_row, incident.stop_row)
        for incident in result.incidents
        if sensor is None or sensor in incident.sensors
    ]
    return [
        *marks.trusted(axis, view, trusted_spans(result)),
        *marks.shaded(axis, view, incidents, theme.ALARM, "Incident"),
        *marks.known_attacks(axis, view, truth, sensor),
    ]


def threshold_line(level: float) -> marks.Shape:
    style = {"color": theme.ALARM, "width": 1, "dash": "dash"}
    across = {"xref": "paper", "x0": 0, "x1": 1}
    return {"type": "line", "y0": level, "y1": level, "line": style} | across


def _highest_score(
    result: ScanResult, axis: TimeAxis, view: Span, name: str, colour: str
) -> go.Scatter:
    cells = pool(result, list(result.scores), view)
    highest = np.fmax.reduce(cells.scores / result.thresholds.to_numpy()[:, None])
    return go.Scatter(
        x=axis.at(cells.edges),
        y=_severity(np.r_[highest, highest[-1]]),
        customdata=np.r_[highest, highest[-1]],
        mode="lines",
        line={"color": colour, "width": 1.5, "shape": "hv"},
        name=name,
        hovertemplate="%{customdata:.3~r} times the threshold<br>%{x}<extra></extra>",
    )


def _above_lanes(
    traces: Sequence[go.Scatter], result: ScanResult, view: Span, shapes: Sequence[marks.Shape]
) -> go.Figure:
    return theme.figure(
        traces,
        height=130,
        showlegend=True,
        margin=_margin(result, top=30, bottom=6),
        xaxis=TimeAxis(result.data.index).layout(*view) | {"visible": False},
        yaxis={"range": [0, 2.25], "fixedrange": True, "automargin": False} | _SEVERITY_TICKS,
        shapes=[*shapes, threshold_line(1)],
    )


def _severity(relative: Floats) -> Floats:
    """0 to 1 up to the threshold, then logarithmic up to 2 at ten times it."""
    return np.where(relative > 1, 1 + np.log10(relative.clip(1, 10)), relative.clip(0, 0.999))


def _margin(result: ScanResult, top: int, bottom: int) -> dict[str, int]:
    """The same on both charts, so that their times line up."""
    longest = max(len(str(sensor)) for sensor in result.scores)
    left = 26 + int(_PIXELS_PER_LETTER * np.clip(longest, 8, NAME_WIDTH))
    return {"l": left, "r": 16, "t": top, "b": bottom}


def _colouring(raw: bool, lanes_height: int) -> dict[str, Any]:
    bar = {
        "orientation": "h",
        "thickness": 9,
        "len": 0.3,
        "x": 1,
        "xanchor": "right",
        "xpad": 24,
        "y": -52 / lanes_height,
        "yanchor": "top",
        "ypad": 0,
        "outlinewidth": 0,
    }
    if raw:
        return {"colorscale": "Viridis", "colorbar": bar}
    return {"colorscale": _SEVERITY_SCALE, "zmin": 0, "zmax": 2, "colorbar": bar | _SEVERITY_TICKS}


def _click_targets(
    axis: TimeAxis, sensors: Sequence[Sensor], cells: Cells, relative: Floats
) -> list[go.Scatter]:
    """An unseen point in each cell, because a heatmap's own cells cannot be selected."""
    middles = axis.at((cells.edges[:-1] + cells.edges[1:]) // 2)
    targets = []
    for lane, sensor in enumerate(sensors):
        tested = ~np.isnan(relative[lane])
        details = np.column_stack([cells.windows[lane], relative[lane], cells.scores[lane]])
        targets.append(
            go.Scatter(
                x=middles[tested],
                y=np.full(tested.sum(), lane),
                customdata=details[tested],
                mode="markers",
                marker={"color": "rgba(0,0,0,0)", "maxdisplayed": 1},
                hovertemplate=f"<b>{literal(sensor)}</b><br>%{{x}}<br>%{{customdata[1]:.3~r}} "
                "times its threshold (score %{customdata[2]:.3~g})<extra></extra>",
            )
        )
    return targets
