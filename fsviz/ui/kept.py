"""Widgets that keep their values while the visitor is on another page."""

from collections.abc import Iterable
from typing import Any

import streamlit as st


def kept(*name: object) -> dict[str, Any]:
    """Keywords for a widget. Its value starts afresh when any part of `name` changes."""
    return {"key": "-".join(map(str, name)), "persist_state": "session"}


def section_picker(label: str, sections: Iterable[str], key: str) -> str:
    """One of a page's sections. It is kept in the address, so that it can be linked to."""
    names = list(sections)
    return st.segmented_control(
        label,
        names,
        default=names[0],
        required=True,
        label_visibility="collapsed",
        key=key,
        bind="query-params",
    )
