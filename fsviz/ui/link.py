"""A visit as a URL's query, so that a reload, a second tab or Back brings it back.

The demo and simulations are spelled out. A case is its key and the view, with sensors by their
positions: names and marks are as private as the readings, and addresses end up in logs.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, get_args

from fsviz.case import load_case
from fsviz.case.notes import STATUSES
from fsviz.case.settings_file import FORMAT
from fsviz.charts.axis import Span
from fsviz.errors import InputError
from fsviz.settings import OPTIONS, Settings
from fsviz.simulation import SIMULATION_OPTIONS, Simulation
from fsviz.types import Sensor
from fsviz.ui.sight import Drawing, Focus, Sight, View
from fsviz.ui.state import Visit
from fsviz.ui.workspace import Workspace, demo_workspace, generated_settings, simulated_workspace

Query = Mapping[str, str]

_SIMULATED = {f"simulation.{name}": name for name in SIMULATION_OPTIONS}
_OF_THE_VIEW = (
    *("versus", "zoom", "drawing", "sensors", "incident", "statuses", "blamed"),
    *("explain", "rows", "view", "moment"),
)
KEYS = ("case", "source", *_SIMULATED, *OPTIONS, "planted", *_OF_THE_VIEW)
_TEXT_KEYS = ("source", "sensor", "explain", "view", "drawing", "incident")


def to_query(visit: Visit) -> dict[str, str]:
    """Only what differs from a fresh start."""
    if not visit.has_case:
        return {"case": visit.lost} if visit.lost else {"source": "upload"}
    workspace = visit.workspace
    if workspace.key:
        return {"case": workspace.key} | bookmark(workspace, visit.sight)
    values: dict[str, Any] = {}
    if workspace.simulation:
        changes = _changes(workspace.simulation, Simulation())
        values["source"] = "simulation"
        values |= {key: changes[name] for key, name in _SIMULATED.items() if name in changes}
    values |= _changes(workspace.settings, generated_settings(workspace.simulation))
    if workspace.case.planted:
        values["planted"] = [asdict(attack) for attack in workspace.case.planted]
    return _spelled(values | _view(workspace, visit.sight, _names(workspace, by_position=False)))


def bookmark(workspace: Workspace, sight: Sight) -> dict[str, str]:
    """The view of a case."""
    return _spelled(_view(workspace, sight, _names(workspace, by_position=True)))


def follow(visit: Visit, query: Query) -> None:
    """A case is opened even if its view is damaged. A damaged link to the demo changes nothing."""
    if "case" in query:
        visit.take_up(query["case"])
        if visit.has_case:
            open_at(visit, visit.workspace, query)
    elif query.get("source") == "upload":
        visit.source, visit.lost = "upload", ""
    else:
        workspace = _generated(_values(query), visit)
        sight = _restored(workspace, _values(query), _names(workspace, by_position=False))
        visit.open(workspace, sight)


def open_at(visit: Visit, workspace: Workspace, view: Query) -> None:
    """Open a case at a `bookmark`."""
    try:
        sight = _restored(workspace, _values(view), _names(workspace, by_position=True))
    except InputError as error:
        sight, visit.setback = Sight(), f"The case is open, but not at the view asked for. {error}"
    visit.open(workspace, sight)


def _generated(values: Mapping[str, Any], visit: Visit) -> Workspace:
    """The one that is open already if it has the same readings, so that Back loses no verdict."""
    simulation = None
    if values.get("source") == "simulation":
        options = {name: values[key] for key, name in _SIMULATED.items() if key in values}
        simulation = Simulation(**options)
    workspace = visit.workspaces.get("simulation" if simulation else "demo")
    if workspace is None or workspace.simulation != simulation:
        workspace = simulated_workspace(simulation) if simulation else demo_workspace()
    elif workspace.key:
        return workspace

    # A link is as untrusted as a settings file, so it passes the same checks.
    given = {key: values[key] for key in OPTIONS if key in values}
    settings = asdict(generated_settings(simulation)) | given
    saved = {"settings": settings, "planted": values.get("planted", [])}
    case = load_case(json.dumps({"format": FORMAT, "format_version": 1} | saved))
    workspace.revise(replace(case, notes=workspace.case.notes))
    return workspace


def _names(workspace: Workspace, by_position: bool) -> dict[Sensor, str]:
    """What a link calls each sensor."""
    sensors = enumerate(workspace.record.frame)
    return {sensor: str(position if by_position else sensor) for position, sensor in sensors}


def _view(workspace: Workspace, sight: Sight, names: Mapping[Sensor, str]) -> dict[str, Any]:
    values = _changes(replace(sight, focus=None), Sight())
    for key in values.keys() & {"sensors", "blamed"}:
        values[key] = [names[sensor] for sensor in values[key]]
    if workspace.rival:
        values["versus"] = _changes(workspace.rival, Settings())
    if sight.focus:
        values |= {"explain": names[sight.focus.sensor], "rows": sight.focus[1:]}
    return values


def _restored(workspace: Workspace, values: Mapping[str, Any], names: dict[Sensor, str]) -> Sight:
    rows, sensors = workspace.record.rows, {name: sensor for sensor, name in names.items()}
    sight = Sight(
        zoom=_span("zoom", values["zoom"], rows) if "zoom" in values else None,
        drawing=_choice("drawing", values, get_args(Drawing)),
        sensors=_several("sensors", values, sensors),
        incident=values.get("incident", "")[:64],
        statuses=_several("statuses", values, dict(zip(STATUSES, STATUSES, strict=True))),
        blamed=_several("blamed", values, sensors),
        view=_choice("view", values, get_args(View)),
        moment=values.get("moment"),
    )
    if "moment" in values and not (type(sight.moment) is int and 0 <= sight.moment < rows):
        raise InputError(f"moment must be one of the record's {rows:,} rows.")
    if "explain" in values:
        if values["explain"] not in sensors:
            raise InputError(f"There is no sensor {values['explain']!r} to explain.")
        sight.focus = Focus(sensors[values["explain"]], *_span("rows", values.get("rows"), rows))
    if not isinstance(versus := values.get("versus", {}), dict):
        raise InputError('versus must give the options of a method, as in {"model":"knn"}.')
    workspace.compare_with(Settings.from_options(**versus) if "versus" in values else None)
    return sight


def _changes(chosen: Any, usual: Any) -> dict[str, Any]:
    return {name: value for name, value in asdict(chosen).items() if value != getattr(usual, name)}


def _spelled(values: Mapping[str, Any]) -> dict[str, str]:
    return {
        key: value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))
        for key, value in values.items()
    }


def _values(query: Query) -> dict[str, Any]:
    return {key: _parsed(key, query[key]) for key in KEYS if key in query}


def _parsed(key: str, text: str) -> Any:
    try:
        return text if key in _TEXT_KEYS else json.loads(text)
    except (ValueError, RecursionError):
        return text


def _choice(key: str, values: Mapping[str, Any], choices: Sequence[Any]) -> Any:
    if values.get(key, choices[0]) not in choices:
        raise InputError(f"{key} must be one of: {', '.join(choices)}.")
    return values.get(key, choices[0])


def _several(key: str, values: Mapping[str, Any], known: Mapping[Any, Any]) -> tuple[Any, ...]:
    given = values.get(key, [])
    if not isinstance(given, list) or not all(str(each) in known for each in given):
        raise InputError(f"{key} must be a list, such as {json.dumps([*known][:2])}.")
    return tuple(dict.fromkeys(known[str(each)] for each in given))


def _span(key: str, value: object, rows: int) -> Span:
    match value:
        case [int(start), int(stop)] if 0 <= start < stop <= rows:
            return int(start), int(stop)
    raise InputError(f"{key} must be [start,stop], within the record's {rows:,} rows.")
