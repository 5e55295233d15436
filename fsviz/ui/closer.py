"""Looking closer at the readings: finding sensors, and laying a few over each other."""

from collections.abc import Callable, Sequence

import streamlit as st

from fsviz.charts.axis import Span, TimeAxis
from fsviz.charts.overlay import MOST_OVERLAID, overlay_chart
from fsviz.charts.thinning import BUCKETS
from fsviz.records import Record
from fsviz.types import Sensor
from fsviz.ui import state
from fsviz.ui.kept import kept
from fsviz.ui.spans import draggable_chart
from fsviz.ui.widgets import bound
from fsviz.wording import counted


def sensor_search(record: Record, unless_picked: Sequence[Sensor] = ()) -> Sequence[Sensor]:
    sight = state.sight()
    picked = sight.sensors or unless_picked
    bound(
        st.multiselect,
        "Find sensors",
        key="sensor-search",
        current=list(picked),
        on_change=lambda sensors: sight.change(sensors=tuple(sensors)),
        options=list(record.frame),
        placeholder=f"Search {counted(record.frame.shape[1], 'sensor')} by name",
        filter_mode="contains",
        wrap=True,
        label_visibility="collapsed",
    )
    return picked


def overlay(
    record: Record,
    sensors: Sequence[Sensor],
    view: Span,
    on_drag: Callable[[Span], None],
    marked: Span | None = None,
) -> None:
    chart, rows = st.container(), view[1] - view[0]
    with st.container(horizontal=True, vertical_alignment="center"):
        detail = f"All {counted(rows, 'row')} are drawn."
        if rows > 2 * BUCKETS:
            detail = f"{rows:,} rows, thinned to their peaks. Drag to zoom in for every reading."
        if len(sensors) > MOST_OVERLAID:
            detail += f" Only the first {MOST_OVERLAID} sensors are shown."
        st.caption(detail)
        meaning = "Stretch each line to the full height, to compare shapes whatever the units."
        fitted = st.toggle("Fit each to the height", help=meaning, **kept("overlay-fitted"))
    with chart:
        figure = overlay_chart(record, sensors[:MOST_OVERLAID], view, fitted, marked)
        alt = "The chosen sensors' readings on one time axis"
        draggable_chart(figure, TimeAxis(record.frame.index), on_drag, key="overlay", alt=alt)
