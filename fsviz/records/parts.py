"""From a table of cells to columns that may be sensors, each with its stamps."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.columns.candidate import Candidate, Candidates, take_rows, with_role
from fsviz.records.columns.numbers import read_numbers, settle_decimal
from fsviz.records.columns.quality import apply_quality
from fsviz.records.columns.roles import guess_column_role
from fsviz.records.columns.units import unit_in_name
from fsviz.records.layouts.long import split_by_tag
from fsviz.records.layouts.other_rows import event_rows, text_rows
from fsviz.records.layouts.reshape import reshape
from fsviz.records.layouts.tags import LongFormat, settle_long_format
from fsviz.records.names import name_key
from fsviz.records.record import Column, Origin, Role
from fsviz.records.table import Table
from fsviz.records.times.clock import Clock, Extent, read_clock
from fsviz.records.times.order import drop_overlap, drop_untimed, orient, time_order
from fsviz.types import Ints


class Stamped(NamedTuple):
    table: Table
    clock: Clock
    decimal: str

    def take(self, rows: Ints) -> "Stamped":
        return Stamped(self.table.take(rows), self.clock.take(rows), self.decimal)


@dataclass(frozen=True, eq=False)
class Part:
    """What a file gives, or several files of one source."""

    candidates: Candidates  # the columns of a wide table, or the tags of a long one
    beside: Candidates  # labels that have rows of their own
    listing: list[Column | str]  # all that is shown as a column; a name stands for a candidate
    wide: bool
    clock: Clock
    files: dict[int, Extent]
    accounts: list[tuple[Account, list[int]]] = field(default_factory=list)  # with their files

    @property
    def size(self) -> int:
        return sum(len(each.cells) for each in with_role(self.candidates, "sensor").values())

    def restamped(self, change: Callable[[pd.DatetimeIndex, Ints], pd.DatetimeIndex]) -> "Part":
        """`change` is given stamps and their lines. Columns that shared stamps go on sharing."""
        changed: dict[int, pd.DatetimeIndex] = {}

        def restamp(column: Candidate) -> Candidate:
            if id(column.stamps) not in changed:
                changed[id(column.stamps)] = change(column.stamps, column.cells.index.to_numpy())
            return replace(column, stamps=changed[id(column.stamps)])

        clock = replace(self.clock, stamps=change(self.clock.stamps, self.clock.lines))
        return replace(
            self,
            candidates={name: restamp(each) for name, each in self.candidates.items()},
            beside={name: restamp(each) for name, each in self.beside.items()},
            clock=clock,
            files=clock.extents(),
        )

    def origin(self, number: int, name: str, columns: Iterable[str]) -> Origin:
        rows, *ends = self.files[number]
        zone = self.clock.stamps.tz
        start, end = (pd.Timestamp(each, unit="us", tz=zone) for each in ends)
        return Origin(name, rows, (start, end) if self.clock.dated else None, tuple(columns))


def stamp(table: Table, account: Account) -> Stamped:
    """The rows of readings, each file's oldest first as a rule."""
    table = reshape(table, account)
    decimal = settle_decimal(table, account)
    clock = read_clock(table, decimal, account)
    if len(clock.columns) == table.cells.shape[1]:
        raise InputError(
            "Nothing to test: the file has times and no readings. If it has, set separator."
        )
    if clock.columns:
        table, clock = drop_untimed(table, clock, account)
    elif (text := text_rows(table, account)).any():
        table, clock = table.take(~text), clock.take(~text)
    table, clock = orient(table, clock, account)
    return Stamped(*drop_overlap(table, clock, account), decimal)


def to_part(stamped: Stamped, account: Account) -> Part:
    table, clock, decimal = stamped
    columns = apply_quality(_columns(stamped, account), account)
    listing: list[Column | str]
    if layout := settle_long_format(columns, account):
        candidates = split_by_tag(columns, layout, decimal, account)
        own = _described_long(columns, layout)
        listing = [*(own.get(name) or _time(name) for name in table.cells), *candidates]
        chosen = name_key(account.options.label_column or "")
        beside = {
            name: each
            for name, each in columns.items()
            if own[name].role == "label" or name_key(name) == chosen
        }
    else:
        events, rows = event_rows(columns, account), time_order(clock, account)
        if events.any() or rows is not None:
            columns = take_rows(
                columns, np.flatnonzero(~events) if rows is None else rows[~events[rows]]
            )
        candidates, beside = columns, {}
        listing = [name if name in columns else _time(name) for name in table.cells]
    files = clock.extents()
    return Part(candidates, beside, listing, not layout, clock, files, [(account, [*files])])


def described(candidate: Candidate, cells: pd.Series) -> Column:
    missing = 1.0 if candidate.is_empty else np.count_nonzero(pd.isna(cells.array)) / len(cells)
    return Column(candidate.name, candidate.role, candidate.unit, float(missing))


def _time(name: str) -> Column:
    return Column(name, "time", "", 0.0)


def _columns(stamped: Stamped, account: Account) -> Candidates:
    table, clock, decimal = stamped
    columns, names = {}, list(table.cells)
    for name, cells in table.cells.items():
        if name not in clock.columns:
            numbers = read_numbers(cells, decimal, insist=account.options.decimal is not None)
            unit = table.units.get(name) or numbers.unit or unit_in_name(name)
            codes = table.codes.get(name, ())
            column = Candidate(name, cells, numbers, clock.stamps, unit, codes=codes)
            role = guess_column_role(column, names, timed=bool(clock.columns))
            if codes and account.options.missing is None and np.isin(numbers.values, codes).all():
                role = "empty"
            columns[name] = replace(column, role=role)
    return columns


def _described_long(columns: Candidates, layout: LongFormat) -> dict[str, Column]:
    roles: dict[str, Role] = dict.fromkeys(with_role(columns, "sensor"), "unused")
    roles |= dict.fromkeys(layout.tags, "tag")
    roles |= dict.fromkeys(layout.values, "value")
    return {
        name: described(replace(each, role=roles.get(name, each.role)), each.cells)
        for name, each in columns.items()
    }
