"""Whatever the caller gave as data and reference, as two tables of the same sensors."""

from collections import Counter
from dataclasses import replace
from os import PathLike
from typing import TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

from fsviz.errors import InputError
from fsviz.records import Record, from_table, name_key, read
from fsviz.records.names import all_quoted, quoted
from fsviz.settings import Settings
from fsviz.types import Sensor

MOST_SENSORS = 500
SAME_RATE = 0.1  # intervals that differ by less than this share count as equal

Table: TypeAlias = Record | pd.DataFrame | ArrayLike | str | PathLike[str]


def load(
    data: Table, reference: Table | None, settings: Settings
) -> tuple[pd.DataFrame, pd.DataFrame | None, Settings, list[str]]:
    """Data and reference with equal columns, the settings with their names, and the notes."""
    record, notes = as_record(data)
    frame, trusted = record.frame, None
    excluded = [find_sensor(name, frame.columns, "exclude") for name in settings.exclude]
    if reference is not None:
        other, reference_notes = as_record(reference)
        notes += [f"Reference: {note}" for note in reference_notes]
        trusted = _at_same_rate(other, record, notes)
        frame, trusted = _shared_columns(frame, trusted, notes)
    if excluded:
        kept = [name for name in frame.columns if name not in excluded]
        frame, trusted = frame[kept], None if trusted is None else trusted[kept]
    _check_width(frame.shape[1])
    if settings.sensor is not None:
        settings = replace(settings, sensor=find_sensor(settings.sensor, frame.columns, "sensor"))
    return frame, trusted, settings, notes


def as_record(table: Table) -> tuple[Record, list[str]]:
    """With the notes that the caller has not seen yet."""
    if isinstance(table, Record):
        return table, []
    record = read(table) if isinstance(table, str | PathLike) else from_table(table)
    return record, list(record.notes)


def find_sensor(wanted: Sensor, names: pd.Index, option: str) -> Sensor:
    if wanted in names:
        return wanted
    for name in names.tolist():
        if name_key(name) == name_key(wanted):
            return name
    raise InputError(
        f"There is no sensor {quoted(wanted)}. Choose {option} from: {all_quoted(names, 20)}."
    )


def _at_same_rate(reference: Record, data: Record, notes: list[str]) -> pd.DataFrame:
    if data.span is None or not reference.interval or not data.interval:
        return reference.frame
    ratio = data.interval / reference.interval
    stride = max(round(ratio), 1)
    rates = (
        f"The reference has a row every {reference.interval.total_seconds():g} s "
        f"and the data one every {data.interval.total_seconds():g} s"
    )
    if not is_multiple(ratio):
        raise InputError(
            f"{rates}, so their changes from row to row cannot be compared. "
            "Export both at one rate, or read both with the same interval."
        )
    if stride > 1:
        notes.append(f"{rates}, so one reference row in {stride} is used.")
    return reference.frame.iloc[::stride]


def is_multiple(ratio: float) -> bool:
    """Whether the data's interval, as so many of the reference's, is near a whole number."""
    return abs(ratio / max(round(ratio), 1) - 1) <= SAME_RATE


def _shared_columns(
    data: pd.DataFrame, reference: pd.DataFrame, notes: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    if data.columns.equals(reference.columns):
        return data, reference
    if _is_positional(data.columns) or _is_positional(reference.columns):
        twins = _by_position(data.columns, reference.columns, notes)
    else:
        twins = _by_name(data.columns, reference.columns)
    if len(twins) < 2:
        raise InputError(
            f"The data ({all_quoted(data.columns)}) and the reference "
            f"({all_quoted(reference.columns)}) share fewer than two sensors. "
            "Give the same sensors the same names in both."
        )
    for side, names, kept in (
        ("reference", data.columns, set(twins)),
        ("data", reference.columns, set(twins.values())),
    ):
        if lone := [name for name in names if name not in kept]:
            notes.append(f"Not tested, as the {side} lacks them: {all_quoted(lone, 20)}.")
    shared = list(twins)
    return data[shared], reference[list(twins.values())].set_axis(shared, axis="columns")


def _is_positional(names: pd.Index) -> bool:
    return isinstance(names, pd.RangeIndex)


def _by_position(data: pd.Index, reference: pd.Index, notes: list[str]) -> dict[Sensor, Sensor]:
    if len(data) != len(reference):
        raise InputError(
            f"The data has {len(data)} columns and the reference {len(reference)}. Columns "
            "without names are matched by position: give both the same ones, or name them."
        )
    if set(data) == set(reference):
        return _by_name(data, reference)
    notes.append("One table has no column names, so columns are matched by position.")
    return dict(zip(data.tolist(), reference.tolist(), strict=True))


def _by_name(data: pd.Index, reference: pd.Index) -> dict[Sensor, Sensor]:
    """Equal names, else names that differ in spaces and letter case alone and have no rival."""
    spare = {name_key(name): name for name in reference.tolist() if name not in data}
    uses = Counter(name_key(name) for name in data.symmetric_difference(reference, sort=False))
    twins = {}
    for name in data.tolist():
        if name in reference:
            twins[name] = name
        elif name_key(name) in spare and uses[name_key(name)] == 2:
            twins[name] = spare[name_key(name)]
    return twins


def _check_width(sensors: int) -> None:
    if sensors < 2:
        raise InputError(
            "Nothing to test: sensors are tested against each other, and there are fewer than "
            "two. Include more sensors."
        )
    if sensors > MOST_SENSORS:
        raise InputError(
            f"There are {sensors:,} sensors, and at most {MOST_SENSORS} are scanned at once. "
            "Scan one part of the plant at a time, or exclude some."
        )
