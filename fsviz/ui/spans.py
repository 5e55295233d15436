"""Three ways to pick a stretch of rows: a drag across a chart, typed times, and a slider."""

from collections.abc import Callable
from datetime import datetime, timedelta

import plotly.graph_objects as go
import streamlit as st

from fsviz.charts.axis import Span, TimeAxis
from fsviz.ui import state
from fsviz.ui.widgets import NO_TOOLBAR, bound, show_chart, showing_errors, toast_error

_LEAST_ROWS = 2


def draggable_chart(
    figure: go.Figure, axis: TimeAxis, on_drag: Callable[[Span], None], *, key: str, alt: str
) -> None:
    """A chart that reports a drag to the server, which alone has the detail to zoom into."""

    def dragged() -> None:
        for box in st.session_state[key].selection.box:
            start, stop = sorted(axis.row_at(place) for place in box["x"])
            if stop - start >= _LEAST_ROWS:
                with showing_errors(toast_error):
                    on_drag((start, stop))

    figure.update_layout(dragmode="select", selectdirection="h")
    # Plotly selects nothing along a fixed axis, and no toolbar is left to move one.
    figure.update_yaxes(fixedrange=False)
    show_chart(figure, key=key, alt=alt, on_select=dragged, selection_mode="box", config=NO_TOOLBAR)


def span_fields(axis: TimeAxis, span: Span, on_change: Callable[[Span], None], key: str) -> None:
    """An end that is typed beyond the other takes that one to the record's end."""

    def begin(text: str) -> None:
        start = axis.typed(text)[0] if text.strip() else 0
        on_change((start, span[1] if start + 1 < span[1] else axis.rows))

    def end(text: str) -> None:
        stop = axis.typed(text)[1] if text.strip() else axis.rows
        on_change((span[0] if span[0] + 1 < stop else 0, stop))

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content"):
        for label, row, change in [("From", span[0], begin), ("To", span[1] - 1, end)]:
            st.caption(label, width="content")
            bound(
                st.text_input,
                label,
                key=f"{key}-{label.lower()}",
                current=axis.label(row),
                on_change=change,
                label_visibility="collapsed",
                width=170,
            )


def zoom_fields(axis: TimeAxis, unzoomed: Span | None = None) -> None:
    sight = state.sight()
    span_fields(axis, sight.zoom or unzoomed or (0, axis.rows), sight.zoom_to, key="zoom")
    if sight.zoom:
        st.button("Zoom out", icon=":material/zoom_out:", on_click=sight.zoom_to, args=[None])


def span_slider(
    label: str,
    axis: TimeAxis,
    current: Span,
    on_change: Callable[[Span], None],
    *,
    key: str,
    help: str | None = None,
) -> None:
    """Its handles are at the first and the last row, as times where the record has them."""
    clock = axis.clock
    step = timedelta(0) if clock is None else (clock[-1] - clock[0]) / max(axis.rows - 1, 1)
    by_time = step >= timedelta(seconds=1)

    def handle(row: int) -> int | datetime:
        return datetime.fromisoformat(axis.at(row)[0]) if by_time else row

    def moved(handles: tuple[int, int] | tuple[datetime, datetime]) -> None:
        first, last = (
            min(axis.row_at(str(each)), axis.rows - 1) if isinstance(each, datetime) else each
            for each in handles
        )
        on_change((first, last + 1))

    if axis.rows < _LEAST_ROWS:
        return
    bound(
        st.slider,
        label,
        key=f"{key}-{handle(0)}-{axis.rows}",
        current=(handle(current[0]), handle(current[1] - 1)),
        on_change=moved,
        min_value=handle(0),
        max_value=handle(axis.rows - 1),
        step=timedelta(seconds=int(step.total_seconds())) if by_time else 1,
        format="D MMM YYYY HH:mm" if by_time else "row %d",
        help=help,
    )
