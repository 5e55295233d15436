"""A column of a wide table, or a tag of a long one, that may be a sensor."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fsviz.records.account import Account
from fsviz.records.columns.numbers import MISSING_WORDS, Numbers
from fsviz.records.names import all_quoted, quoted
from fsviz.records.record import Role
from fsviz.records.table import as_text
from fsviz.types import Floats, Ints
from fsviz.wording import counted


@dataclass(frozen=True)
class Candidate:
    name: str
    cells: pd.Series
    numbers: Numbers
    stamps: pd.DatetimeIndex
    unit: str = ""
    role: Role = "sensor"
    codes: tuple[float, ...] = ()  # that the file declares to stand for no reading

    def take(self, rows: Ints | slice) -> "Candidate":
        values, strays = self.numbers.values[rows], self.numbers.strays[rows]
        numbers = replace(self.numbers, values=values, strays=strays)
        return replace(self, cells=self.cells.iloc[rows], numbers=numbers, stamps=self.stamps[rows])

    @property
    def is_empty(self) -> bool:
        values = self.numbers.values
        return bool(
            np.isnan(values[:1]).all() and np.isnan(values).all() and not self.numbers.strays.any()
        )

    @property
    def is_whole(self) -> bool:
        glance_then_all = (self.numbers.values[:100], self.numbers.values)
        return not any((np.floor(values) < values).any() for values in glance_then_all)

    @property
    def is_text(self) -> bool:
        """A few words don't make a sensor text, however often they come."""
        values, strays = self.numbers.values, self.numbers.strays
        if not strays.any():
            return False
        values = values[~np.isnan(values)]
        if len(values) > strays.sum():
            return False
        return len(pd.unique(values)) <= 3 * self.cells[strays].nunique()

    def readings(self, account: Account) -> Floats:
        """The numbers. Text that the user switched on is numbered in alphabetical order."""
        if self.is_text:
            text = as_text(self.cells)
            codes, states = text.mask(text.str.lower().isin(MISSING_WORDS)).factorize(sort=True)
            account.note(
                f"The states of {quoted(self.name)} are numbered from 0: {all_quoted(states)}."
            )
            return np.where(codes < 0, np.nan, codes)
        if self.numbers.strays.any():
            words = self.cells[self.numbers.strays]
            account.note(
                f"{quoted(self.name)} has {counted(len(words), 'word')} among its numbers, counted "
                f"as missing (first: {quoted(words.iloc[0])} on {account.place(words.index[0])})."
            )
        return self.numbers.values


Candidates = dict[str, Candidate]


def with_role(candidates: Candidates, role: Role) -> Candidates:
    return {name: each for name, each in candidates.items() if each.role == role}


def take_rows(columns: Candidates, rows: Ints) -> Candidates:
    """For columns that share their rows, and go on sharing them."""
    first = next(iter(columns.values()))
    lines, stamps = first.cells.index[rows], first.stamps[rows]

    def take(column: Candidate) -> Candidate:
        values, strays = column.numbers.values, column.numbers.strays
        numbers = replace(column.numbers, values=values[rows], strays=strays[rows])
        parsed = column.cells.dtype == float and np.may_share_memory(column.cells, values)
        cells = numbers.values if parsed else column.cells.array.take(rows)
        cells = pd.Series(cells, lines, name=column.cells.name, copy=False)
        return replace(column, cells=cells, numbers=numbers, stamps=stamps)

    return {name: take(column) for name, column in columns.items()}
