"""Bringing a table into one of the two shapes that are read: wide or long."""

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.formats.body import kind_of
from fsviz.records.names import counted, quoted, vocabulary
from fsviz.records.roles import is_quality
from fsviz.records.table import Table, as_text, build_table
from fsviz.records.times.words import is_bookkeeping
from fsviz.types import Mask

_SUMMARIES = vocabulary(
    "total totals sum mean average avg min minimum max maximum median std count"
)
_FOOTER_ROWS = 12


def reshape(table: Table, account: Account) -> Table:
    table = _without_blank_rows(table, account)
    if account.options.time_columns is not None:
        return table
    return _transposed(table, account) or _stacked(table, account) or table


def text_rows(table: Table, account: Account) -> Mask:
    """Comments, repeated headers and totals, in a table that has no time to give them away."""
    cells = table.cells
    first, others = as_text(cells.iloc[:, 0]), cells.iloc[:, 1:]
    text = np.zeros(len(cells), dtype=bool)
    suspects = np.flatnonzero(first == first.name)
    if _usual_kind(first) == "number":
        suspects = np.union1d(suspects, np.flatnonzero(first.str.match("[^-+.0-9]")))
    rest = others.iloc[suspects]
    bare = (rest.isna() | (rest.astype("str") == rest.columns)).all(axis="columns")
    text[suspects[bare]] = [
        cell == first.name or kind_of(cell) == "word" for cell in first.iloc[suspects[bare]]
    ]
    text[-_FOOTER_ROWS:] |= (
        first.iloc[-_FOOTER_ROWS:].str.lower().str.rstrip(":").isin(_SUMMARIES).to_numpy()
    )
    if text.all() or not text.any():
        return np.zeros_like(text)
    line, example = next(first[text].items())
    account.note(
        f"Left out {counted(text.sum(), 'line')} of text or totals (first: {quoted(example)} on line {line})."
    )
    return text


def _without_blank_rows(table: Table, account: Account) -> Table:
    blank = np.ones(len(table.cells), dtype=bool)
    for _, column in table.cells.items():
        blank &= column.isna().to_numpy()
        if not blank.any():
            break
    if blank.all():
        raise InputError(
            "The file has no rows of readings. Export it again with at least two sensors."
        )
    if not blank.any():
        return table
    account.note(f"Left out {counted(blank.sum(), 'empty row')}.")
    return table.take(~blank)


def _usual_kind(column: pd.Series) -> str:
    kinds = [kind_of(str(cell)) for cell in column.iloc[:200].dropna().iloc[:9]]
    return max(kinds, key=kinds.count, default="blank")


def _transposed(table: Table, account: Account) -> Table | None:
    """A table with a row per sensor and a column per moment, turned."""
    cells = table.cells
    moments = [name for name in cells if kind_of(name) == "time" and len(name) > 5]
    labels = [name for name in cells if name not in set(moments)]
    if (
        len(moments) < max(3, 0.7 * cells.shape[1])
        or not labels
        or _usual_kind(cells[labels[0]]) == "time"
    ):
        return None
    limits.check_shape(len(moments), len(cells))
    account.note("The file has a row per sensor and a column per moment, and was turned.")
    rows = cells[moments].apply(as_text).to_numpy()
    columns = [pd.Series(values, dtype="str") for values in (moments, *rows)]
    return build_table(["time", *as_text(cells[labels[0]]).fillna("")], columns, account)


def _stacked(table: Table, account: Account) -> Table | None:
    """A table in which every sensor has its own time column, as a long one."""
    cells = table.cells
    if not _holds_dates(cells.iloc[:, 0]):
        return None
    groups: dict[str, list[str]] = {}
    for name, column in cells.items():
        if _holds_dates(column):
            sensors = groups[name] = []
        elif _usual_kind(column) in ("number", "missing") and not is_quality(name):
            sensors.append(name)
    alike = len({len(sensors) for sensors in groups.values()}) == 1
    if len(groups) < 2 or not alike or not sensors or any(map(is_bookkeeping, groups)):
        return None
    account.note("Each sensor has a time column of its own.")
    pieces = [
        pd.DataFrame({"time": as_text(cells[time]), "tag": name, "value": as_text(cells[name])})
        for time, sensors in groups.items()
        for name in sensors
    ]
    return Table(pd.concat(pieces).dropna(subset="time"), table.units)


def _holds_dates(column: pd.Series) -> bool:
    return _usual_kind(column) == "time" and len(str(column.dropna().iloc[0])) > 12
