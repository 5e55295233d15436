"""A table's time: which columns give it, and the stamp of each row."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.account import FILE_STRIDE, Account
from fsviz.records.cells import is_value
from fsviz.records.names import all_quoted, find, quoted
from fsviz.records.table import Table, is_text
from fsviz.records.times.numeric import COUNTS
from fsviz.records.times.reading import Basis, read_pattern, read_source
from fsviz.records.times.sources import TimeSource, find_sources
from fsviz.records.times.stamps import to_stamps
from fsviz.records.times.words import is_time_name
from fsviz.records.times.written import ORDERS
from fsviz.types import Ints, Mask


class Extent(NamedTuple):
    """Of one file's rows; its first and last stamp are in microseconds."""

    rows: int
    first: int
    last: int


@dataclass(frozen=True)
class Clock:
    """One stamp per row. Unless they are `dated`, they only order and align the rows."""

    stamps: pd.DatetimeIndex
    lines: Ints  # as in a table's index; the rows of a file stand together
    columns: tuple[str, ...] = ()
    basis: Basis = "none"
    in_utc: bool = False  # though the stamps name no zone

    @property
    def dated(self) -> bool:
        return self.basis != "none"

    @cached_property
    def starts(self) -> Ints:
        """The first row of each file."""
        if self.lines[0] // FILE_STRIDE == self.lines[-1] // FILE_STRIDE:
            return np.zeros(1, int)
        return np.flatnonzero(np.diff(self.lines // FILE_STRIDE, prepend=-1))

    @cached_property
    def steps(self) -> Ints:
        """From each row to the next in its file; 0 from one file to the next."""
        steps = np.diff(self.stamps.asi8)
        steps[self.starts[1:] - 1] = 0
        return steps

    def take(self, rows: Mask | Ints) -> "Clock":
        return replace(self, stamps=self.stamps[rows], lines=self.lines[rows])

    def rows_by_file(self) -> dict[int, Ints]:
        numbers = (self.lines[self.starts] // FILE_STRIDE).tolist()
        return dict(
            zip(numbers, np.split(np.arange(len(self.lines)), self.starts[1:]), strict=True)
        )

    def extents(self) -> dict[int, Extent]:
        starts, micros = self.starts, self.stamps.asi8
        columns = (
            self.lines[starts] // FILE_STRIDE,
            np.diff(starts, append=len(micros)),
            np.minimum.reduceat(micros, starts),
            np.maximum.reduceat(micros, starts),
        )
        return {number: Extent(*rest) for number, *rest in sorted(np.transpose(columns).tolist())}


def read_clock(table: Table, decimal: str, account: Account) -> Clock:
    cells, time_format = table.cells, account.options.time_format or None
    if time_format and "%" not in time_format and time_format not in (*ORDERS, *COUNTS):
        raise InputError(
            f"{quoted(time_format)} is no time format. Set time_format to "
            f"{', '.join([*ORDERS, *COUNTS])} or a pattern such as %d.%m.%Y %H:%M."
        )
    columns, source = _settle_columns(cells, decimal, account)
    lines = cells.index.to_numpy()
    if not columns:
        return Clock(to_stamps(np.zeros(len(cells))), lines)
    if time_format and "%" in time_format:
        account.settle("time_format", time_format, "")
        return Clock(read_pattern(cells[list(columns)], time_format), lines, columns, "dates")
    if time_format in COUNTS and (source is None or len(columns) == 1):
        source = TimeSource({"count": columns[0]})
    if source is None:
        raise InputError(
            f"{all_quoted(columns)} holds no time that can be recognized. Set time_format to its "
            "pattern, such as %d.%m.%Y %H:%M, or set time_columns to another column."
        )
    stamps, basis, in_utc = read_source(source, table, decimal, account)
    if basis == "none":
        account.note(f"{all_quoted(columns)} counts from an unknown start, so rows go by number.")
    return Clock(stamps, lines, columns, basis, in_utc)


def _settle_columns(
    cells: pd.DataFrame, decimal: str, account: Account
) -> tuple[tuple[str, ...], TimeSource | None]:
    """The time's columns, and the part that each plays, if that can be recognized."""
    sources = find_sources(cells, decimal)
    guess, reason, doubtful = _guess_columns(sources, cells, account)
    alternatives = [*(source.columns for source in sources), ()]
    columns = account.settle("time_columns", guess, reason, alternatives, doubtful=doubtful)
    columns = tuple(dict.fromkeys(find(name, cells.columns, "time_columns") for name in columns))
    if account.options.time_columns:
        sources = find_sources(cells[list(columns)], decimal, chosen=True)
    return columns, next((source for source in sources if {*source.columns} == {*columns}), None)


def _guess_columns(
    sources: list[TimeSource], cells: pd.DataFrame, account: Account
) -> tuple[tuple[str, ...], str, bool]:
    """The columns, the reason, and whether a column that is called a time casts doubt on them."""
    guess = sources[0].columns if sources else ()
    if unread := _unread_time(cells, beside=guess):
        if account.options.time_format and not guess:
            return (unread,), f"The time is in {quoted(unread)}.", False
        example = quoted(cells[unread].dropna().iloc[0])
        fallback = f"only {all_quoted(guess)} is used" if guess else "rows go by number"
        return guess, f"{example} in {quoted(unread)} needs a time_format, so {fallback}.", True
    if not guess:
        return (), "No column holds a time, so rows go by number.", False
    return guess, f"The time is in {all_quoted(guess)}.", False


def _unread_time(cells: pd.DataFrame, beside: tuple[str, ...]) -> str:
    """A column of text that is called a time, and tells more rows apart than those `beside` it."""
    first_rows = cells.iloc[:200]
    moments = len(first_rows[list(beside)].drop_duplicates()) if beside else 0
    for name, column in first_rows.items():
        if name not in beside and is_time_name(name) and is_text(column):
            unknown = not any(map(is_value, column.dropna().iloc[:5]))
            if column.nunique() > moments and (unknown or not beside):
                return name
    return ""
