"""Small pieces that every page uses."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from fsviz.errors import InputError
from fsviz.types import Progress
from fsviz.ui.text import escape

PLOTLY_CONFIG = {"modeBarButtonsToRemove": ["zoomIn2d", "zoomOut2d", "autoScale2d"]}


def show_chart(figure: go.Figure, *, key: str, alt: str, **options: Any) -> Any:
    """Draw a figure. `alt` describes it to a screen reader; `options` go to `st.plotly_chart`."""
    return st.plotly_chart(figure, key=key, alt=alt, **{"config": PLOTLY_CONFIG, **options})


def show_error(error: InputError | str) -> None:
    st.error(escape(error), icon=":material/error:")


@contextmanager
def progress_bar(activity: str) -> Iterator[Progress]:
    """A bar for the work done inside, gone when it ends."""
    bar = st.progress(0.0, escape(activity))

    def report(done: float, step: str) -> None:
        bar.progress(min(max(done, 0.0), 1.0), escape(step or activity))

    try:
        yield report
    finally:
        bar.empty()
