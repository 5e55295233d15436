"""A lesson's controls. Their values are in the address, so that a teacher can hand out a link."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from fsviz.ui.widgets import toast_error


def key_of(name: str) -> str:
    return f"learn.{name}"  # apart from the options of a scan, which share the address


def setting(name: str, widget: Callable[..., Any], label: str, *args: Any, **options: Any) -> Any:
    key = key_of(name)
    linked = None if key in st.session_state else st.query_params.get(key)
    value = widget(label, *args, key=key, bind="query-params", **options)
    shown = options.get("format_func", str)(value)
    if linked is not None and not _is_same(linked, shown):
        toast_error(f"The link sets {key} to {linked[:40]!r}, which it cannot be. Here is {shown}.")
    return value


def _is_same(linked: str, shown: str) -> bool:
    try:
        return float(linked) == float(shown)
    except ValueError:
        return linked == shown
