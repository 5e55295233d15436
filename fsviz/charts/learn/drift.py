"""A drifting record, and each method's scores against its threshold."""

import numpy as np
import plotly.graph_objects as go

from fsviz.charts import marks, theme
from fsviz.charts.axis import TimeAxis
from fsviz.charts.learn.slide import GUIDE, curve, slide
from fsviz.evaluation.lessons.drift import REFERENCE_ROWS, Watch
from fsviz.records import Record

_AVERAGED_ROWS = 50
_RATIOS = (0.1, 1, 10, 100)


def drifting_chart(record: Record) -> go.Figure:
    """The replayed sensor, averaged so that its drift shows."""
    readings = record.frame[record.truth[0].sensors[0]]
    level = readings.rolling(_AVERAGED_ROWS, center=True).mean().iloc[:: _AVERAGED_ROWS // 2]
    line = curve(level.index, level, "", theme.QUERY).update(showlegend=False)
    chart = slide([line], "Row", f"{readings.name}, averaged").update_yaxes(range=[-2.5, 2.5])
    return _marked(chart, record, 0)


def watch_chart(watch: Watch, record: Record) -> go.Figure:
    floor, ceiling = _RATIOS[0] / 2, _RATIOS[-1] * 2
    traces = [
        curve(ratios.index, ratios.clip(floor, ceiling), name, colour, width=width)
        for ratios, name, colour, width in (
            (watch.honest, "Others", theme.NEUTRAL, 2),
            (watch.attacked, str(watch.attacked.name), theme.QUERY, 3),
        )
    ]
    chart = slide(traces, "Row", "Score ÷ threshold")
    chart.update_yaxes(type="log", range=np.log10([floor, ceiling]), tickvals=_RATIOS)
    chart = _marked(chart, record, REFERENCE_ROWS).update_shapes(showlegend=False)
    return chart.add_hline(1, line=GUIDE | {"color": theme.ALARM})


def _marked(chart: go.Figure, record: Record, first_row: int) -> go.Figure:
    axis, view, attack = TimeAxis(record.frame.index), (first_row, record.rows), record.truth[0]
    shapes = [
        *marks.trusted(axis, view, [(0, REFERENCE_ROWS)]),
        *marks.shaded(axis, view, [(attack.start_row, attack.stop_row)], theme.TRUTH, "Replay"),
    ]
    return chart.update_layout(shapes=shapes, xaxis=axis.layout(*view))
