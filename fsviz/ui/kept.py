"""Widgets that keep their values while the visitor is on another page."""

from typing import Any


def kept(*name: object) -> dict[str, Any]:
    """Keywords for a widget. Its value starts afresh when any part of `name` changes."""
    return {"key": "-".join(map(str, name)), "persist_state": "session"}
