"""Small pieces that every page uses."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st
from streamlit.typing import UploadedFile

from fsviz.errors import InputError
from fsviz.types import Progress
from fsviz.ui.internals import Place, release_upload
from fsviz.ui.text import escape

Item = TypeVar("Item")

PLOTLY_CONFIG = {"modeBarButtonsToRemove": ["zoomIn2d", "zoomOut2d", "autoScale2d"]}
NO_TOOLBAR = {"displayModeBar": False, "doubleClick": False, "showAxisDragHandles": False}


def show_chart(figure: go.Figure, *, key: str, alt: str, **options: Any) -> Any:
    """Draw a figure. `alt` describes it to a screen reader; `options` go to `st.plotly_chart`."""
    return st.plotly_chart(figure, key=key, alt=alt, **{"config": PLOTLY_CONFIG, **options})


def show_error(error: InputError | str) -> None:
    st.error(escape(error), icon=":material/error:")


def toast_error(error: InputError | str) -> None:
    """For a callback, whose alert would stand at the top of the page, perhaps out of sight."""
    st.toast(escape(error), icon=":material/error:", duration="long")


@contextmanager
def showing_errors(show: Callable[[InputError], None] = show_error) -> Iterator[None]:
    """Show an `InputError` raised inside, and carry on."""
    try:
        yield
    except InputError as error:
        show(error)


def bound(
    widget: Callable[..., Any],
    label: str,
    *,
    key: str,
    current: object,
    on_change: Callable[[Any], None],
    **options: Any,
) -> None:
    """A widget that shows a value kept elsewhere, and hands each change to `on_change`."""

    def changed() -> None:
        with showing_errors(toast_error):
            on_change(st.session_state[key])

    st.session_state[key] = current
    widget(label, key=key, on_change=changed, **options)


def switch(
    label: str, labels: Mapping[Any, str], current: object, on_change: Callable[[Any], None]
) -> None:
    """One of a few, side by side. Only a screen reader is given the `label`."""
    bound(
        st.segmented_control,
        label,
        key=f"{label.lower()}-picker",
        current=current,
        on_change=on_change,
        options=list(labels),
        format_func=labels.get,
        required=True,
        label_visibility="collapsed",
    )


def new_files(label: str, *, key: str, **options: Any) -> list[UploadedFile]:
    """An upload field that hands over each file once, and is empty again at the next view."""
    counter = f"{key}-taken"
    taken = st.session_state.get(counter, 0)
    with st.container(key=key):
        given = st.file_uploader(label, key=f"{key}-{taken}", **options)
    files = given if isinstance(given, list) else [given] if given else []
    if files:
        st.session_state[counter] = taken + 1
    for file in files:
        release_upload(file.file_id)
    return files


def grid(cells: int, columns: int) -> Iterator[Place]:
    """Places for some fields, row by row."""
    for first in range(0, cells, columns):
        yield from st.columns(min(cells, columns))[: cells - first]


def paged(items: Sequence[Item], size: int, noun: str, key: str) -> Sequence[Item]:
    """The items on the page that the visitor picks. A list that fits gets no control."""
    if len(items) <= size:
        return items
    pages = -(-len(items) // size)
    with st.container(horizontal=True, vertical_alignment="center", width="content"):
        first = size * (st.pagination(pages, key=f"{key}-of-{pages}", max_visible_pages=0) - 1)
        last = min(first + size, len(items))
        st.caption(f"{noun} {first + 1:,} to {last:,} of {len(items):,}", width="content")
    return items[first:last]


@contextmanager
def progress_bar(activity: str) -> Iterator[Progress]:
    """A bar for the work done inside, gone when it ends."""
    bar = st.progress(0.0, escape(activity))

    def report(done: float, step: str) -> None:
        done = min(max(done, 0.0), 1.0)
        bar.progress(done, escape(f"{step or activity} · {done:.0%}"))

    try:
        yield report
    finally:
        bar.empty()
