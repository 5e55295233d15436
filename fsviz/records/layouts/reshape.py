"""Bringing a table into one of the two shapes that are read: wide or long."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.records import limits
from fsviz.records.account import FILE_STRIDE, Account
from fsviz.records.cells import kind_of, leading_kind
from fsviz.records.columns.candidate import Candidate
from fsviz.records.columns.companions import is_quality
from fsviz.records.columns.keys import is_tag_name
from fsviz.records.columns.numbers import read_numbers
from fsviz.records.layouts.lists import spread_lists
from fsviz.records.layouts.sections import join_sections
from fsviz.records.layouts.time_lines import with_time_lines
from fsviz.records.names import is_unnamed
from fsviz.records.table import Table, as_text, build_table, is_text
from fsviz.records.times.numeric import guess_count
from fsviz.records.times.words import is_bookkeeping, mentions_time


def reshape(table: Table, account: Account) -> Table:
    table = join_sections(with_time_lines(table, account), account)
    table = spread_lists(_tags_filled_down(table), account)
    if account.options.time_columns is not None:
        return table
    return _transposed(table, account) or _stacked(table, account) or table


def _transposed(table: Table, account: Account) -> Table | None:
    """A table with a row per sensor and a column per moment, turned."""
    cells = table.cells
    moments = [name for name in cells if kind_of(name) == "time" and len(name) > 5]
    labels = [name for name in cells if name not in set(moments)]
    if (
        len(moments) < max(3, 0.7 * cells.shape[1])
        or not labels
        or leading_kind(cells[labels[0]]) == "time"
    ):
        return None
    limits.check_shape(len(moments), len(cells))
    account.note("The file has a row per sensor and a column per moment, and was turned.")
    rows = cells[moments].apply(as_text).to_numpy()
    columns = [pd.Series(values, dtype="str") for values in (moments, *rows)]
    names = ["time", *as_text(cells[labels[0]]).fillna("")]
    return build_table(names, columns, account, first_line=cells.index[0])


def _stacked(table: Table, account: Account) -> Table | None:
    """A table in which every sensor has its own time column, as a long one."""
    cells = table.cells
    if not _holds_moments(cells.iloc[:, 0]):
        return None
    clocks = [name for name, column in cells.items() if _holds_moments(column)]
    if len(clocks) < 2:
        return None
    groups: dict[str, list[str]] = {}
    flags: dict[str, str] = {}
    for name, column in cells.items():
        if name in clocks:
            sensors = groups[name] = []
        elif is_quality(
            Candidate(name, column, read_numbers(column, "point"), pd.DatetimeIndex([]))
        ):
            flags.setdefault(next(reversed(groups)), name)
        elif leading_kind(column) in ("number", "missing"):
            sensors.append(name)
    alike = len({len(sensors) for sensors in groups.values()}) == 1
    if not alike or not sensors or any(map(is_bookkeeping, groups)):
        return None
    account.note("Each sensor has a time column of its own.")
    pieces = [
        pd.DataFrame(
            {
                "time": as_text(cells[time]),
                "tag": time if is_unnamed(name) and not is_unnamed(time) else name,
                "value": as_text(cells[name]),
            }
            | ({"quality": as_text(cells[flags[time]])} if time in flags else {})
        )
        for time, sensors in groups.items()
        for name in sensors
    ]
    long = pd.concat(pieces).dropna(subset="time")
    long = long.iloc[np.argsort(long.index // FILE_STRIDE, kind="stable")]
    return replace(table, cells=long, codes={"value": table.codes.get(sensors[0], ())})


def _holds_moments(column: pd.Series) -> bool:
    """Dates with a time of day, or epochs under a fitting name, that move on from row to row."""
    cells = column.iloc[:200].dropna()
    if leading_kind(cells) == "time":
        return len(str(cells.iloc[0])) > 12 and 20 * cells.nunique() > len(cells)
    if not mentions_time(str(column.name)):
        return False
    return guess_count(read_numbers(cells, "point").values) is not None


def _tags_filled_down(table: Table) -> Table:
    """Reports name a tag on the first of its rows only."""
    first = table.cells.iloc[:, 0]
    if not (is_text(first) and is_tag_name(str(first.name)) and first.iloc[:1].notna().all()):
        return table
    if first.isna().mean() < 0.5:
        return table
    return replace(table, cells=table.cells.assign(**{str(first.name): first.ffill()}))
