"""Stretches of time marked on a chart, alike wherever they appear."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from fsviz.charts import theme
from fsviz.charts.axis import Span, TimeAxis
from fsviz.records import KnownAttack
from fsviz.types import Sensor

Shape: TypeAlias = dict[str, Any]

# Stretches closer than this share of the view are drawn as one, which bounds their number.
_FINEST_GAP = 1 / 250


def shaded(
    axis: TimeAxis, view: Span, spans: Iterable[Span], colour: str, name: str
) -> list[Shape]:
    """Bands behind the data, with one entry in the legend."""
    style = {
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "fillcolor": theme.translucent(colour, 0.13),
        "line": {"width": 1, "color": theme.translucent(colour, 0.25)},
    }
    return _rectangles(axis, view, spans, name, style)


def trusted(axis: TimeAxis, view: Span, spans: Iterable[Span]) -> list[Shape]:
    return shaded(axis, view, spans, theme.REFERENCE, "Trusted")


def picked(axis: TimeAxis, view: Span, span: Span) -> list[Shape]:
    """A frame around the stretch that is in hand."""
    line = {"width": 1.5, "color": theme.REFERENCE, "dash": "dot"}
    style = {"y0": 0, "y1": 1, "fillcolor": "rgba(0,0,0,0)", "line": line}
    return _rectangles(axis, view, [span], "In hand", style)


def known_attacks(
    axis: TimeAxis, view: Span, truth: Iterable[KnownAttack], sensor: Sensor | None = None
) -> list[Shape]:
    """Ground truth, as a bar along the top edge. Given a sensor, only what may concern it."""
    spans = [
        (attack.start_row, attack.stop_row)
        for attack in truth
        if sensor is None or not attack.sensors or sensor in attack.sensors
    ]
    style = {
        "ysizemode": "pixel",
        "yanchor": 1,
        "y0": -5,
        "y1": 0,
        "fillcolor": theme.TRUTH,
        "line": {"width": 1, "color": theme.TRUTH},
    }
    return _rectangles(axis, view, spans, "Known attack", style)


def attacked_lanes(
    axis: TimeAxis, view: Span, truth: Iterable[KnownAttack], sensors: Sequence[Sensor]
) -> list[Shape]:
    """Ground truth, as a frame in the lane of each sensor that it names."""
    named = [attack for attack in truth if attack.sensors]
    style = {"fillcolor": "rgba(0,0,0,0)", "line": {"color": theme.TRUTH, "width": 2}}
    return [
        bar
        | {"yref": "y", "ysizemode": "scaled", "y0": lane - 0.46, "y1": lane + 0.46}
        | {"showlegend": False}
        | style
        for lane, sensor in enumerate(sensors)
        for bar in known_attacks(axis, view, named, sensor)
    ]


def _rectangles(
    axis: TimeAxis, view: Span, spans: Iterable[Span], name: str, style: Shape
) -> list[Shape]:
    joined = _joined(spans, view)
    ends = (
        axis.at([row for span in joined for row in span]).reshape(-1, 2).tolist() if joined else []
    )
    return [
        {"type": "rect", "xref": "x", "yref": "paper", "name": name, "legendgroup": name}
        | {"x0": start, "x1": stop, "showlegend": position == 0}
        | style
        for position, (start, stop) in enumerate(ends)
    ]


def _joined(spans: Iterable[Span], view: Span) -> list[Span]:
    first, last = view
    joined: list[Span] = []
    for start, stop in sorted(spans):
        start, stop = max(start, first), min(stop, last)
        if start >= stop:
            continue
        if joined and start - joined[-1][1] <= (last - first) * _FINEST_GAP:
            joined[-1] = joined[-1][0], max(stop, joined[-1][1])
        else:
            joined.append((start, stop))
    return joined
