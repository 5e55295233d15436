"""Parsing the rows of readings: by Arrow where they are even, and line by line where not."""

import csv
import io
import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.csv

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.formats.body import Rows, is_comment
from fsviz.records.formats.fields import Span, split_aligned, split_lines
from fsviz.records.formats.header import Header
from fsviz.records.numbers import decimal_marks
from fsviz.records.table import Table, build_table
from fsviz.wording import counted

_BLOCK_BYTES = 2**21  # also the longest line
# Leading zeros and very long digits belong to identifiers, which a float would alter.
_PLAIN_NUMBER = re.compile(r"([-+]?(0|[1-9][0-9]{0,14})(\.[0-9]*)?([eE][-+]?[0-9]+)?)?")


@dataclass(frozen=True)
class Layout:
    header: Header
    separator: str
    line_count: int
    first_rows: Rows
    spans: list[Span]  # of the columns, if spaces line them up
    loose: bool  # spaces stand between fields or before quotes, which Arrow doesn't allow


def read_rows(text: memoryview, layout: Layout, account: Account) -> Table:
    header = layout.header
    types = _column_types(layout, account)
    cells = None if layout.loose else _parse(text, layout.separator, types, layout.line_count)
    if cells is None:
        cells = _parse(_evened(text, layout, account), ",", types, layout.line_count)
    if cells is None:
        raise InputError("A line is too long to be a row of readings. Set separator.")
    columns = [column.to_pandas() for column in cells.columns]
    table = build_table(
        header.names, columns, account, units=header.units, first_line=header.data_line
    )
    table = replace(table, title=header.title)
    blank = np.ones(layout.line_count, dtype=bool)
    for parsed, (_, trimmed) in zip(cells.columns, table.cells.items(), strict=True):
        # A row that spells out NaN is a dropout, not an empty line.
        blank &= np.asarray(parsed.is_null() if parsed.type == pa.float64() else trimmed.isna())
        if not blank.any():
            return table
    account.note(f"Left out {counted(blank.sum(), 'empty row')}.")
    return table.take(~blank)


def _column_types(layout: Layout, account: Account) -> list[pa.DataType]:
    """Floats, which are much faster, where the first rows leave no doubt; text elsewhere."""
    width = len(layout.header.names)
    rows = [row for row in layout.first_rows if len(row) == width]
    proven = {marks for row in rows for cell in row if len(marks := decimal_marks(cell)) == 1}
    pointed = proven == {("point",)} or (not proven and layout.separator == ",")
    if not pointed or account.options.decimal == "comma" or not rows:
        return [pa.large_string()] * width
    return [
        pa.float64()
        if any(cells) and all(map(_PLAIN_NUMBER.fullmatch, cells))
        else pa.large_string()
        for cells in zip(*rows, strict=True)
    ]


def _parse(
    text: memoryview, separator: str, types: list[pa.DataType], rows: int
) -> pa.Table | None:
    """None unless each line gives one row of the right width."""
    names = [str(place) for place in range(len(types))]
    try:
        cells = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(text)),
            pyarrow.csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict(zip(names, types, strict=True)),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        if pa.float64() in types:  # perhaps a word further down
            return _parse(text, separator, [pa.large_string()] * len(types), rows)
        return None
    return cells if len(cells) == rows else None


def _evened(text: memoryview, layout: Layout, account: Account) -> memoryview:
    """The rows as strict CSV of one width. Comments and overfull rows become blank."""
    width = len(layout.header.names)
    output = io.TextIOWrapper(buffer := io.BytesIO(), encoding="utf-8", newline="")
    writer = csv.writer(output, lineterminator="\n")
    lines = (line.decode().removesuffix("\n") for line in io.BytesIO(b"".join([text, b"\n"])))
    rows = (
        (split_aligned(line, layout.spans) for line in lines)
        if len(layout.spans) == width
        else split_lines(lines, layout.separator)
    )
    short, overfull = [], []
    for line, row in enumerate(rows, layout.header.data_line):
        if len(row) != width:
            if is_comment(row):
                row = []
            elif any(cell.strip() for cell in row[width:]):
                overfull.append(line)
                row = []
            elif 1 < len(row) < width:
                short.append(line)
            row = row[:width] + [""] * (width - len(row))
        writer.writerow(row)
    _report_uneven(short, overfull, layout, account)
    output.detach()
    return buffer.getbuffer()


def _report_uneven(short: list[int], overfull: list[int], layout: Layout, account: Account) -> None:
    if len(overfull) > max(2, layout.line_count / 20):
        raise InputError(
            f"{counted(len(overfull), 'line')} have more than the {len(layout.header.names)} "
            f"fields of the others, the first being line {overfull[0]}. If the columns change "
            "there, split the file; otherwise set separator or header_line."
        )
    if overfull:
        account.note(
            f"Left out {counted(len(overfull), 'line')} with too many fields "
            f"(first: line {overfull[0]})."
        )
    if short:
        account.note(
            f"The last fields count as missing in {counted(len(short), 'line')} with too few "
            f"(first: line {short[0]})."
        )
