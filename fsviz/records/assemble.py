"""From a table whose rows have their stamps to the sensors' readings."""

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.grid import align, take_turns
from fsviz.records.labels import attacked_rows, known_attacks
from fsviz.records.long import split_by_tag, tag_roles
from fsviz.records.names import counted, find, listed, quoted
from fsviz.records.numbers import read_numbers
from fsviz.records.record import Column, KnownAttack, Record, Role
from fsviz.records.roles import Candidate, role_of, settle_sensors
from fsviz.records.sentinels import blank_missing
from fsviz.records.table import Table
from fsviz.records.tags import settle_long_format
from fsviz.records.times.clock import Clock
from fsviz.records.times.order import note_unevenness, time_order
from fsviz.records.units import unit_in_name
from fsviz.types import Floats, Mask


def assemble(table: Table, clock: Clock, decimal: str, account: Account) -> Record:
    columns = _candidates(table, clock, decimal, account)
    first = table.cells.columns[0]
    roles = {
        name: role_of(each, leading=name == first, timed=bool(clock.columns))
        for name, each in columns.items()
    }
    layout = settle_long_format(columns, roles, account)
    described = {name: Column(name, "time", "", 0.0) for name in clock.columns}
    if layout is None:
        rows = time_order(table, clock, account)
        rows = rows[~_event_rows(columns, roles, account)[rows]]
        if not np.array_equal(rows, np.arange(len(table.cells))):
            columns = {name: each.take(rows) for name, each in columns.items()}
            clock = clock.take(rows)
        candidates, labels = columns, {}
    else:
        roles = {name: "unused" if role == "sensor" else role for name, role in roles.items()}
        roles |= dict.fromkeys(layout.tags, "tag") | {layout.value: "value"}
        described |= {name: _described(columns[name], role) for name, role in roles.items()}
        labels = {name: columns[name] for name, role in roles.items() if role == "label"}
        candidates = split_by_tag(columns, layout, decimal, account)
        roles = tag_roles(candidates)

    labels |= {name: candidates[name] for name, role in roles.items() if role == "label"}
    label = _settle_label(labels, columns | candidates, account)
    if label and label.name in roles:
        roles[label.name] = "label"
    roles = settle_sensors(roles, account)
    sensors = {name: candidates[name] for name, role in roles.items() if role == "sensor"}
    readings = _readings(sensors, roles, account)
    aligned = layout is not None or (bool(clock.columns) and _needs_grid(readings, account))
    frame = (
        _frame(readings, sensors, account)
        if aligned
        else pd.DataFrame(readings, index=clock.stamps, copy=False)
    )
    truth = _truth(label, frame, aligned)
    if clock.dated:
        frame.index = frame.index.rename(" ".join(clock.columns))
        note_unevenness(frame.index, account)
    else:
        frame = frame.reset_index(drop=True)
    in_file_order = [
        described.get(name) or _described(candidates[name], roles[name], frame)
        for name in table.cells
    ]
    tags = [_described(each, roles[name], frame) for name, each in candidates.items() if layout]
    units = {name: each.unit for name, each in sensors.items() if each.unit}
    return Record(frame, units={**units}, truth=truth, columns=(*in_file_order, *tags))


def _candidates(table: Table, clock: Clock, decimal: str, account: Account) -> dict[str, Candidate]:
    candidates = {}
    for name, cells in table.cells.items():
        if name not in clock.columns:
            numbers = read_numbers(cells, decimal, insist=account.options.decimal is not None)
            unit = table.units.get(name) or numbers.unit or unit_in_name(name)
            candidates[name] = Candidate(name, cells, numbers, clock.stamps, unit)
    return candidates


def _event_rows(columns: dict[str, Candidate], roles: dict[str, Role], account: Account) -> Mask:
    """Rows that log an event, such as "Host connected", in a column of its own and no reading."""
    blank = np.ones(len(next(iter(columns.values())).cells), dtype=bool)
    for name in (name for name, role in roles.items() if role == "sensor" and blank.any()):
        blank &= columns[name].cells.isna().to_numpy()
    events = np.zeros_like(blank)
    for name in (name for name, role in roles.items() if role == "text" and not blank.all()):
        if (written := columns[name].cells.notna().to_numpy()).mean() < 0.5:
            events |= blank & written
    if events.any():
        account.note(f"Left out {counted(events.sum(), 'row')} with an event and no reading.")
    return events


def _settle_label(
    labels: dict[str, Candidate], others: dict[str, Candidate], account: Account
) -> Candidate | None:
    guess = next(iter(labels), "")
    reason = (
        f"{quoted(guess)} marks known attacks and is shown as ground truth."
        if guess
        else "No column marks known attacks."
    )
    name = account.settle("label_column", guess, reason, [*labels, ""], routine=not guess)
    return others[find(name, others, "label_column")] if name else None


def _readings(
    sensors: dict[str, Candidate], roles: dict[str, Role], account: Account
) -> dict[str, Floats]:
    if not sensors:
        raise InputError(
            f"Nothing to test: none of {listed(roles)} is a sensor. "
            "If the columns look wrong, set separator or header_line; otherwise set sensors."
        )
    if switches := [name for name, each in sensors.items() if each.numbers.switched]:
        account.note(f"Words such as ON and OFF were read as 1 and 0, in {listed(switches)}.")
    return blank_missing({name: each.readings(account) for name, each in sensors.items()}, account)


def _needs_grid(readings: dict[str, Floats], account: Account) -> bool:
    interval = account.options.interval
    return take_turns(readings) if interval is None else bool(interval)


def _frame(
    readings: dict[str, Floats], sensors: dict[str, Candidate], account: Account
) -> pd.DataFrame:
    series = {}
    for name, values in readings.items():
        # In a wide table a blank cell is another sensor's turn, whereas "Bad" is a report.
        reported = sensors[name].cells.notna().to_numpy() | bool(
            account.guesses["tag_columns"].value
        )
        series[name] = pd.Series(values, sensors[name].stamps)[reported].sort_index(kind="stable")
    return align(series, account)


def _truth(label: Candidate | None, frame: pd.DataFrame, aligned: bool) -> tuple[KnownAttack, ...]:
    if label is None or frame.empty:
        return ()
    attacked = attacked_rows(label.cells, label.numbers)
    if aligned:
        rows = frame.index.searchsorted(label.stamps[attacked], side="right") - 1
        attacked = np.isin(np.arange(len(frame)), rows)
    return known_attacks(attacked)


def _described(candidate: Candidate, role: Role, frame: pd.DataFrame | None = None) -> Column:
    cells = frame[candidate.name] if frame is not None and role == "sensor" else candidate.cells
    return Column(
        candidate.name, role, candidate.unit, 1.0 if role == "empty" else float(cells.isna().mean())
    )
