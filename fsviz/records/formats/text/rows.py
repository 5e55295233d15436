"""Parsing the rows of readings: by Arrow where they are even, and line by line where not."""

import csv
import io
import re
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import FILE_STRIDE, Account
from fsviz.records.columns.numbers import MARKS, decimal_marks
from fsviz.records.formats.text.blocks import Lines, Parsed, parse
from fsviz.records.formats.text.body import Rows, is_comment
from fsviz.records.formats.text.fields import Span, split_aligned, split_lines
from fsviz.records.formats.text.header import Header
from fsviz.records.table import Table, build_table, is_text
from fsviz.records.times.stated import lone_time
from fsviz.types import Ints
from fsviz.wording import counted

# Leading zeros and very long digits belong to identifiers, which a float would alter.
_PLAIN_NUMBER = r"([-+]?(0|[1-9][0-9]{0,14})([%s][0-9]*)?([eE][-+]?[0-9]+)?)?"


Quoting: TypeAlias = Literal["", "single", "whole lines"]

_NUMBERS = re.compile(rb"[-+]?[0-9][0-9.]*")


@dataclass(frozen=True)
class Heading:
    """The first lines of a file, by which to know another of its kind.

    Above the names, numbers may differ, as the date of an export does. Where there are no names,
    the first row has to do.
    """

    lines: list[tuple[bytes, bool]]  # each with whether its numbers count

    @classmethod
    def of(cls, text: bytes, header: Header) -> "Heading":
        lines = enumerate(islice(io.BytesIO(text), header.data_line - bool(header.line)), 1)
        exact = range(header.titles + 1, header.data_line)
        return cls([(_told(line, place in exact), place in exact) for place, line in lines])

    def heads(self, text: bytes) -> bool:
        lines = io.BytesIO(text)
        return all(_told(lines.readline(2**20), exact) == line for line, exact in self.lines)


def _told(line: bytes, exact: bool) -> bytes:
    return line if exact else _NUMBERS.sub(b"0", line)


@dataclass(frozen=True, eq=False)
class Layout:
    header: Header
    separator: str
    first_rows: Rows
    spans: list[Span]  # of the columns, if spaces line them up
    loose: bool  # spaces stand between fields or before quotes, which Arrow doesn't allow
    quoting: Quoting
    heading: Heading
    time_lines: bool
    days_from_1904: bool = False


def read_rows(files: dict[int, Lines], layout: Layout, account: Account) -> Table:
    """The lines of each file, by its number."""
    header, decimal = layout.header, _plain_decimal(layout, account)
    numeric = _numeric_columns(layout, decimal)
    text = Lines.joined(list(files.values()))
    limits.check_shape(text.count, len(numeric))
    firsts = {number: number * FILE_STRIDE + header.data_line for number in files}
    places = np.concatenate(
        [np.arange(each.count) + firsts[number] for number, each in files.items()]
    )
    parsed = None if layout.loose else _parse(text, layout.separator, numeric, decimal)
    parsed = parsed or _parse(_evened(text, places, layout, account), ",", numeric, decimal)
    if parsed is None:
        raise InputError("The lines cannot be parted into fields. Set separator.")
    table = build_table(header.names, parsed.columns, account, units=header.units)
    table.cells.index = pd.Index(places, copy=False)
    table = replace(
        table,
        title=header.title,
        decimal=decimal,
        codes=header.codes,
        time_lines=layout.time_lines,
        days_from_1904=layout.days_from_1904,
    )
    blank = parsed.blank
    for _, column in table.cells.items():
        if is_text(column) and blank.any():
            blank = blank & column.isna().to_numpy()
    if not blank.any():
        return table
    account.note(f"Left out {counted(blank.sum(), 'empty row')}.")
    return table.take(~blank)


def _plain_decimal(layout: Layout, account: Account) -> str:
    """The decimal mark, if the first rows leave no doubt of it."""
    cells = (cell for row in layout.first_rows for cell in row)
    proven = {marks[0] for cell in cells if len(marks := decimal_marks(cell)) == 1}
    if not proven and layout.separator == ",":
        proven = {"point"}
    return proven.pop() if len(proven) == 1 and account.options.decimal in (None, *proven) else ""


def _numeric_columns(layout: Layout, decimal: str) -> list[bool]:
    """Those that can be parsed as floats at once, which is much faster than by way of text."""
    width = len(layout.header.names)
    rows = [row for row in layout.first_rows if len(row) == width]
    if not decimal or not rows:
        return [False] * width
    plain = re.compile(_PLAIN_NUMBER % MARKS[decimal][0])
    return [any(cells) and all(map(plain.fullmatch, cells)) for cells in zip(*rows, strict=True)]


def _parse(text: Lines, separator: str, numeric: list[bool], decimal: str) -> Parsed | None:
    parsed = parse(text, separator, numeric, MARKS[decimal][0]) if any(numeric) else None
    return parsed or parse(text, separator, [False] * len(numeric), ".")  # for words further down


def _evened(text: Lines, places: Ints, layout: Layout, account: Account) -> Lines:
    """The rows as strict CSV of one width. Comments and overfull rows become blank."""
    width = len(layout.header.names)
    output = io.TextIOWrapper(buffer := io.BytesIO(), encoding="utf-8", newline="")
    writer = csv.writer(output, lineterminator="\n")
    lines = (line.decode().removesuffix("\n") for each in text.pieces for line in io.BytesIO(each))
    rows = (
        (split_aligned(line, layout.spans) for line in lines)
        if len(layout.spans) == width
        else split_lines(lines, layout.separator)
    )
    short, overfull = [], []
    for line, row in zip(places, rows, strict=True):
        odd = layout.time_lines and row and (len(row) != width or not row[0][:1].isdigit())
        if odd and (time := lone_time(" ".join(row))):
            row = [time] + [""] * (width - 1)
        elif len(row) != width:
            if is_comment(row):
                row = []
            elif any(cell.strip() for cell in row[width:]):
                overfull.append(line)
                row = []
            elif 1 < len(row) < width:
                short.append(line)
            row = row[:width] + [""] * (width - len(row))
        writer.writerow(row)
    _report_uneven(short, overfull, text.count, width, account)
    output.detach()
    return Lines.of(buffer.getbuffer())


def _report_uneven(
    short: list[int], overfull: list[int], line_count: int, width: int, account: Account
) -> None:
    if len(overfull) > max(2, line_count / 20):
        raise InputError(
            f"{counted(len(overfull), 'line')} have more than the {width} "
            f"fields of the others, the first being {account.place(overfull[0])}. If the columns "
            "change there, split the file; otherwise set separator or header_line."
        )
    if overfull:
        account.note(
            f"Left out {counted(len(overfull), 'line')} with too many fields "
            f"(first: {account.place(overfull[0])})."
        )
    if short:
        account.note(
            f"The last fields count as missing in {counted(len(short), 'line')} with too few "
            f"(first: {account.place(short[0])})."
        )
