"""The reference beside the data: for each sensor a lane, with one scale across both."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from fsviz.charts import theme
from fsviz.charts.axis import TimeAxis, lane_axis
from fsviz.charts.readings import LANE_FILL, centred
from fsviz.charts.text import lane_pixels, literal, with_unit
from fsviz.charts.thinning import thin
from fsviz.divergences.samples import kolmogorov_smirnov
from fsviz.models.base import spread_rows
from fsviz.types import Floats, Mask, Sensor

UNLIKE = 0.5
_SAMPLE_ROWS = 2000
_BUCKETS = 350


class Sides(NamedTuple):
    reference: pd.DataFrame  # with the data's names for its sensors
    data: pd.DataFrame
    is_tested: Mask  # for each row of the data: whether it is no part of the reference

    def likeness(self) -> dict[Sensor, float]:
        """The least alike first, from 0 (no value in common) to 1. NaN without readings."""
        rows = np.arange(len(self.reference)), np.flatnonzero(self.is_tested)
        clean, tested = (
            frame.iloc[spread_rows(among, _SAMPLE_ROWS)][self.reference.columns].to_numpy(float).T
            for frame, among in zip((self.reference, self.data), rows, strict=True)
        )
        shares = pd.Series(map(_likeness, clean, tested), self.reference.columns, float)
        return dict(shares.sort_values(kind="stable").items())


def beside_chart(
    sides: Sides, likeness: Mapping[Sensor, float], units: Mapping[Sensor, str]
) -> go.Figure:
    """A lane for each sensor of `likeness`."""
    axes = TimeAxis(sides.reference.index), TimeAxis(sides.data.index)
    looks = [("Reference", theme.REFERENCE, "x"), ("Data", theme.QUERY, "x2")]
    traces = []
    for lane, sensor in enumerate(likeness):
        whole = sides.reference[sensor].to_numpy(), sides.data[sensor].to_numpy()
        lines = whole[0], np.where(sides.is_tested, whole[1], np.nan)
        rows = [thin(line, _BUCKETS) for line in lines]
        kept = [line[each] for line, each in zip(lines, rows, strict=True)]
        heights = np.split(lane - LANE_FILL * centred(np.concatenate(kept)), [len(kept[0])])
        for side, (name, colour, across) in enumerate(looks):
            traces.append(
                go.Scatter(
                    x=axes[side].at(rows[side]),
                    y=heights[side].astype(np.float32),
                    customdata=kept[side],
                    xaxis=across,
                    mode="lines",
                    line={"color": colour, "width": 1},
                    name=name,
                    showlegend=lane == 0,
                    hovertemplate=f"{literal(sensor)}: %{{customdata:.6~g}}<br>%{{x}}",
                )
            )
    labels = [with_unit(sensor, units.get(sensor, "")) for sensor in likeness]
    return theme.figure(
        traces,
        height=80 + lane_pixels(labels, 44) * max(len(labels), 5),
        margin={"r": 90},
        legend={"itemclick": False, "itemdoubleclick": False},
        xaxis=axes[0].layout() | {"domain": [0, 0.39], "fixedrange": True},
        xaxis2=axes[1].layout() | {"domain": [0.41, 1], "fixedrange": True, "showgrid": False},
        yaxis=lane_axis(labels, headroom=0.2),
        annotations=[_grade(lane, share) for lane, share in enumerate(likeness.values())],
    )


def _likeness(first: Floats, second: Floats) -> float:
    first, second = first[np.isfinite(first)], second[np.isfinite(second)]
    return 1 - float(kolmogorov_smirnov(first, second)) if len(first) and len(second) else np.nan


def _grade(lane: int, share: float) -> dict[str, object]:
    return {
        "text": "no readings" if np.isnan(share) else f"{share:.0%} alike",
        "font": {"color": theme.NEUTRAL if share >= UNLIKE else theme.ALARM},
        "showarrow": False,
        "xref": "paper",
        "x": 1,
        "xanchor": "left",
        "xshift": 8,
        "y": lane,
    }
