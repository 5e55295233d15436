"""From a table whose rows have their stamps to the sensors' readings."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.records.account import Account
from fsviz.records.columns.candidate import Candidate, Candidates, with_role
from fsviz.records.columns.labels import known_attacks, settle_label
from fsviz.records.columns.numbers import read_numbers
from fsviz.records.columns.quality import apply_quality
from fsviz.records.columns.roles import guess_column_role, settle_sensors
from fsviz.records.columns.sentinels import blank_missing
from fsviz.records.columns.units import unit_in_name
from fsviz.records.layouts.grid import align, take_turns
from fsviz.records.layouts.long import split_by_tag
from fsviz.records.layouts.other_rows import event_rows
from fsviz.records.layouts.tags import LongFormat, settle_long_format
from fsviz.records.names import listed
from fsviz.records.record import Column, Record, Role
from fsviz.records.table import Table
from fsviz.records.times.clock import Clock
from fsviz.records.times.order import note_unevenness, time_order
from fsviz.types import Floats, Ints


def assemble(table: Table, clock: Clock, decimal: str, account: Account) -> Record:
    columns = _columns(table, clock, decimal, account)
    if layout := settle_long_format(columns, account):
        tags = split_by_tag(columns, layout, decimal, account)
        record = _record(tags, clock, account, beside=columns)
        described = _described_long(columns, layout)
        of_tags = record.columns
    else:
        columns = apply_quality(columns, account)
        rows = time_order(table, clock, account)
        rows = rows[~event_rows(columns, account)[rows]]
        record = _record(_in_rows(columns, rows), clock, account)
        described, of_tags = {column.name: column for column in record.columns}, ()
    of_file = (described.get(name) or Column(name, "time", "", 0.0) for name in table.cells)
    return replace(record, columns=(*of_file, *of_tags))


def _columns(table: Table, clock: Clock, decimal: str, account: Account) -> Candidates:
    columns, names = {}, list(table.cells)
    for name, cells in table.cells.items():
        if name not in clock.columns:
            numbers = read_numbers(cells, decimal, insist=account.options.decimal is not None)
            unit = table.units.get(name) or numbers.unit or unit_in_name(name)
            column = Candidate(name, cells, numbers, clock.stamps, unit)
            role = guess_column_role(column, names, timed=bool(clock.columns))
            columns[name] = replace(column, role=role)
    return columns


def _in_rows(columns: Candidates, rows: Ints) -> Candidates:
    if np.array_equal(rows, np.arange(len(next(iter(columns.values())).cells))):
        return columns
    return {name: column.take(rows) for name, column in columns.items()}


def _record(
    candidates: Candidates, clock: Clock, account: Account, beside: Candidates | None = None
) -> Record:
    """The candidates are columns; or tags, and then the file's own columns stand `beside` them."""
    label = settle_label((beside or {}) | candidates, account)
    if label and label.name in candidates:
        candidates = candidates | {label.name: replace(label, role="label")}
    candidates = settle_sensors(candidates, account)
    sensors = with_role(candidates, "sensor")
    readings = _readings(sensors, account)
    aligned = beside is not None or (
        bool(clock.columns) and _needs_grid(readings, sensors, account)
    )
    if aligned:
        frame = align(
            {
                name: _reports(sensors[name], values, beside is None)
                for name, values in readings.items()
            },
            account,
        )
    else:
        frame = pd.DataFrame(readings, index=next(iter(sensors.values())).stamps, copy=False)
    truth = known_attacks(label, frame.index if aligned else None) if label else ()
    if clock.dated:
        frame.index = frame.index.rename(" ".join(clock.columns))
        note_unevenness(frame.index, account)
    else:
        frame.index = pd.RangeIndex(len(frame))
    return Record(
        frame,
        units={name: sensor.unit for name, sensor in sensors.items() if sensor.unit},
        truth=truth,
        columns=tuple(
            _described(each, frame.get(name, each.cells)) for name, each in candidates.items()
        ),
    )


def _readings(sensors: Candidates, account: Account) -> dict[str, Floats]:
    if switches := [name for name, sensor in sensors.items() if sensor.numbers.switched]:
        account.note(f"Words such as ON and OFF were read as 1 and 0, in {listed(switches)}.")
    readings = blank_missing(
        {name: each.readings(account) for name, each in sensors.items()}, account
    )
    # Arrow lends its buffers read-only, and the frame is the user's to change.
    return {name: np.require(values, requirements="W") for name, values in readings.items()}


def _needs_grid(readings: dict[str, Floats], sensors: Candidates, account: Account) -> bool:
    if account.options.interval is not None:
        return bool(account.options.interval)
    return take_turns(readings, next(iter(sensors.values())).stamps)


def _reports(sensor: Candidate, values: Floats, wide: bool) -> pd.Series:
    """In a wide table a blank cell is another sensor's turn, whereas "Bad" is a report."""
    reports = pd.Series(values, sensor.stamps)
    if wide and not sensor.is_empty:
        reports = reports[sensor.cells.notna().to_numpy()]
    return reports.sort_index(kind="stable")


def _described_long(columns: Candidates, layout: LongFormat) -> dict[str, Column]:
    roles: dict[str, Role] = dict.fromkeys(with_role(columns, "sensor"), "unused")
    roles |= dict.fromkeys(layout.tags, "tag")
    roles[layout.value] = "value"
    return {
        name: _described(replace(each, role=roles.get(name, each.role)), each.cells)
        for name, each in columns.items()
    }


def _described(candidate: Candidate, cells: pd.Series) -> Column:
    missing = 1.0 if candidate.is_empty else np.count_nonzero(cells.isna()) / len(cells)
    return Column(candidate.name, candidate.role, candidate.unit, float(missing))
