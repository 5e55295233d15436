"""The demo and simulations as a URL's query, so that a link or a reload brings the view back.

Of an upload, the URL says only that it is one: names and marks are as private as the readings.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, get_args

from fsviz.case import load_case
from fsviz.case.settings_file import FORMAT
from fsviz.charts.axis import Span
from fsviz.errors import InputError
from fsviz.settings import OPTIONS, Settings
from fsviz.simulation import SIMULATION_OPTIONS, Simulation
from fsviz.ui.workspace import (
    Focus,
    View,
    Workspace,
    demo_workspace,
    generated_settings,
    simulated_workspace,
)

_SIMULATED = {f"simulation.{name}": name for name in SIMULATION_OPTIONS}
_OF_THE_VIEW = ("versus", "zoom", "explain", "rows", "view", "moment")
KEYS = ("source", *_SIMULATED, *OPTIONS, "planted", *_OF_THE_VIEW)
_TEXT_KEYS = ("source", "sensor", "explain", "view")


def to_query(workspace: Workspace) -> dict[str, str]:
    """Only what differs from a fresh start."""
    if workspace.source == "upload":
        return {"source": "upload"}
    values: dict[str, Any] = {}
    if workspace.simulation:
        changes = _changes(workspace.simulation, Simulation())
        values["source"] = "simulation"
        values |= {key: changes[name] for key, name in _SIMULATED.items() if name in changes}
    values |= _changes(workspace.settings, generated_settings(workspace.simulation))
    if workspace.case.planted:
        values["planted"] = [asdict(attack) for attack in workspace.case.planted]
    if workspace.rival:
        values["versus"] = _changes(workspace.rival, Settings())
    if workspace.view != "evidence":
        values["view"] = workspace.view
    if workspace.moment is not None:
        values["moment"] = workspace.moment
    if workspace.zoom.span:
        values["zoom"] = workspace.zoom.span
    if workspace.focus:
        values |= {"explain": workspace.focus.sensor, "rows": workspace.focus[1:]}
    return {
        key: value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))
        for key, value in values.items()
    }


def from_query(query: Mapping[str, str]) -> Workspace:
    values = {key: _parsed(key, query[key]) for key in KEYS if key in query}
    if values.get("source") == "simulation":
        options = {name: values[key] for key, name in _SIMULATED.items() if key in values}
        workspace = simulated_workspace(Simulation(**options))
    else:
        workspace = demo_workspace()

    # A link is as untrusted as a settings file, so it passes the same checks.
    settings = asdict(workspace.settings) | {key: values[key] for key in OPTIONS if key in values}
    saved = {"settings": settings, "planted": values.get("planted", [])}
    workspace.revise(load_case(json.dumps({"format": FORMAT, "format_version": 1} | saved)))
    _restore_view(workspace, values)
    return workspace


def _restore_view(workspace: Workspace, values: Mapping[str, Any]) -> None:
    if "versus" in values:
        if not isinstance(values["versus"], dict):
            raise InputError('versus must give the options of a method, as in {"model":"knn"}.')
        workspace.compare_with(Settings.from_options(**values["versus"]))
    workspace.view = values.get("view", workspace.view)
    if workspace.view not in get_args(View):
        raise InputError(f"view must be {' or '.join(get_args(View))}.")
    if "moment" in values:
        workspace.moment = moment = values["moment"]
        if type(moment) is not int or not 0 <= moment < workspace.record.rows:
            raise InputError(f"moment must be one of the record's {workspace.record.rows:,} rows.")
    if "zoom" in values:
        workspace.zoom.to(_span("zoom", values["zoom"], workspace.record.rows))
    if "explain" in values:
        if values["explain"] not in workspace.record.frame:
            raise InputError(f"There is no sensor {values['explain']!r} to explain.")
        rows = _span("rows", values.get("rows"), workspace.record.rows)
        workspace.focus = Focus(values["explain"], *rows)


def _changes(chosen: Any, usual: Any) -> dict[str, Any]:
    return {name: value for name, value in asdict(chosen).items() if value != getattr(usual, name)}


def _parsed(key: str, text: str) -> Any:
    try:
        return text if key in _TEXT_KEYS else json.loads(text)
    except (ValueError, RecursionError):
        return text


def _span(key: str, value: object, rows: int) -> Span:
    match value:
        case [int(start), int(stop)] if 0 <= start < stop <= rows:
            return int(start), int(stop)
    raise InputError(f"{key} must be [start,stop], within the record's {rows:,} rows.")
