"""A sweep's figures against the value that was varied, with their error bands."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from fsviz.charts.bands import error_band, highlight
from fsviz.charts.theme import ALARM, EXPECTED, NEUTRAL, TRUTH, figure, translucent
from fsviz.evaluation.estimates import UNKNOWN, Estimate
from fsviz.evaluation.sweeps import Point
from fsviz.wording import time_unit

_SHARES = {"range": [-0.04, 1.04], "tickformat": ".0%", "dtick": 0.25}
_DODGE = 0.14


def value_label(value: object) -> str:
    if value is None:
        return "automatic"
    return f"{value:,}" if isinstance(value, int) else str(value)


class SweepCharts:
    """Numbers run along the bottom, joined by a line. Methods are unordered, and get a row each."""

    def __init__(
        self,
        points: Sequence[Point[Any]],
        axis: str,
        choice: Point[Any] | None,
        yardstick: Point[None] | None,
    ) -> None:
        self._yardstick = yardstick
        self._points = points
        self._axis = axis
        self._choice = choice
        self._labels = [value_label(point.value) for point in points]
        self._in_rows = isinstance(points[0].value, str)
        self._along, self._across = "yx" if self._in_rows else "xy"

    def accuracy(self, stage: str) -> go.Figure:
        """`stage` is "detection" or "localization"."""
        precision = self._series("Precision", f"{stage}_precision", TRUTH, dodge=-_DODGE)
        recall = self._series("Recall", f"{stage}_recall", EXPECTED, dodge=_DODGE)
        precision[-1].update(marker={"symbol": "diamond", "size": 11}, line={"dash": "dot"})
        return self._figure([*precision, *recall], _SHARES).update_layout(showlegend=True)

    def false_alarms(self, tolerance: float) -> go.Figure:
        """The share of the clean rows under alarm, labelled with the number of false incidents."""
        scans = [point.untouched for point in self._points]
        shares = [UNKNOWN._replace(value=scan.flagged) for scan in scans]
        traces = self._traces("Clean rows under alarm", shares, ALARM, ".0%", 0)
        traces[-1].update(
            mode=f"{traces[-1].mode}+text",
            text=[f"{scan.false_incidents:,}" for scan in scans],
            textposition="middle right" if self._in_rows else "top center",
            cliponaxis=False,
            name="Numbers count false incidents",
        )
        chart = self._figure(traces, _SHARES | {"title": {"text": "Clean rows under alarm"}})
        return self._level(chart, tolerance, "Tolerance")

    def delay(self) -> go.Figure:
        rows = np.array([point.performance.delay_rows for point in self._points])
        # A band from two or three attacks can be many times the delay, and would flatten the line.
        longest = np.nanmax(rows[:, 0], initial=1)
        top = 1.1 * min(np.nanmax(rows, initial=1), 2 * longest)
        chart = self._figure(
            self._series("Delay in rows", "delay_rows", EXPECTED, shown=",.0f"),
            {"range": [0, top], "title": {"text": "Rows"}},
        )
        if self._yardstick and not np.isnan(soon := self._yardstick.performance.delay_rows.value):
            self._level(chart, soon, "Default detector")
        seconds = np.nansum([point.performance.delay_seconds.value for point in self._points])
        if seconds > 0:
            top_seconds = top * seconds / np.nansum(rows[:, 0])
            unit, length = time_unit(top_seconds)
            clock = {
                "overlaying": self._across,
                "side": "top" if self._in_rows else "right",
                "range": [0, top_seconds / length],
                "title": {"text": f"{unit.capitalize()}s"},
                "tickmode": "auto",
                "showgrid": False,
                "fixedrange": True,
            }
            # Plotly draws an axis only if a trace uses it.
            second = {f"{self._across}axis": f"{self._across}2"}
            chart.add_scatter(x=[None], y=[None], showlegend=False, **second)
            chart.update_layout({f"{self._across}axis2": clock})
        return chart

    def run_time(self) -> go.Figure:
        seconds = [UNKNOWN._replace(value=point.untouched.seconds) for point in self._points]
        return self._figure(
            self._traces("Seconds", seconds, NEUTRAL, ".2f", 0),
            {"rangemode": "tozero", "title": {"text": "Seconds for one scan"}},
        )

    def _level(self, chart: go.Figure, level: float, name: str) -> go.Figure:
        add_line = chart.add_vline if self._in_rows else chart.add_hline
        style = {"color": NEUTRAL, "dash": "dash", "width": 1.5}
        return add_line(level, line=style, name=name, showlegend=True).update_layout(
            showlegend=True
        )

    def _series(
        self, name: str, measure: str, colour: str, *, shown: str = ".0%", dodge: float = 0
    ) -> list[go.Scatter]:
        estimates = [getattr(point.performance, measure) for point in self._points]
        return self._traces(name, estimates, colour, shown, dodge)

    def _traces(
        self, name: str, estimates: Sequence[Estimate], colour: str, shown: str, dodge: float
    ) -> list[go.Scatter]:
        value, low, high = np.array(estimates).T
        places = np.arange(len(value), dtype=float)
        marks = go.Scatter(
            {self._along: places, self._across: value},
            name=name,
            mode="markers" if self._in_rows else "lines+markers",
            marker={"color": colour, "size": 8},
            line={"color": colour},
            hoverinfo="text",
            hovertext=[
                f"{label}<br>{name}: {each.value:{shown}}"
                + ("" if np.isnan(each.low) else f" ({each.low:{shown}} to {each.high:{shown}})")
                for label, each in zip(self._labels, estimates, strict=True)
            ],
        )
        known = ~np.isnan(low)
        if self._in_rows or known.sum() < 2:
            bars = {"array": high - value, "arrayminus": value - low, "width": 0, "thickness": 3}
            marks[f"error_{self._across}"] = {**bars, "color": translucent(colour, 0.4)}
            return [marks.update({self._along: places + dodge * self._in_rows})]
        return [error_band(places[known], low[known], high[known], colour), marks]

    def _figure(self, traces: Sequence[go.Scatter], measure_axis: dict[str, Any]) -> go.Figure:
        count = len(self._points)
        value_axis = {
            "tickvals": list(range(count)),
            "ticktext": self._labels,
            "range": [count - 0.5, -0.5] if self._in_rows else [-0.3, count - 0.7],
            "title": {"text": "" if self._in_rows else self._axis},
            "showgrid": False,
        }
        chart = figure(
            traces, height=110 + 30 * count if self._in_rows else 260, showlegend=False
        ).update_layout(
            {
                f"{self._along}axis": {**value_axis, "fixedrange": True},
                f"{self._across}axis": {**measure_axis, "fixedrange": True, "showgrid": True},
            }
        )
        if self._choice is not None:
            place = [point.value for point in self._points].index(self._choice.value)
            chart.add_shape(highlight(self._along, place, 0.45 if self._in_rows else 0.12))
        return chart
