"""Parsing the rows of readings: by Arrow where they are even, and line by line where not."""

import csv
import io
import re
from dataclasses import dataclass, replace

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.columns.numbers import MARKS, decimal_marks
from fsviz.records.formats.blocks import Parsed, count_lines, parse
from fsviz.records.formats.body import Rows, is_comment
from fsviz.records.formats.fields import Span, split_aligned, split_lines
from fsviz.records.formats.header import Header
from fsviz.records.table import Table, build_table, is_text
from fsviz.wording import counted

# Leading zeros and very long digits belong to identifiers, which a float would alter.
_PLAIN_NUMBER = r"([-+]?(0|[1-9][0-9]{0,14})([%s][0-9]*)?([eE][-+]?[0-9]+)?)?"


@dataclass(frozen=True)
class Layout:
    header: Header
    separator: str
    first_rows: Rows
    spans: list[Span]  # of the columns, if spaces line them up
    loose: bool  # spaces stand between fields or before quotes, which Arrow doesn't allow


def read_rows(text: memoryview, layout: Layout, account: Account) -> Table:
    header, decimal = layout.header, _plain_decimal(layout, account)
    numeric = _numeric_columns(layout, decimal)
    parsed = None if layout.loose else _parse(text, layout.separator, numeric, decimal)
    parsed = parsed or _parse(_evened(text, layout, account), ",", numeric, decimal)
    if parsed is None:
        raise InputError("The lines cannot be parted into fields. Set separator.")
    table = build_table(
        header.names, parsed.columns, account, units=header.units, first_line=header.data_line
    )
    table, blank = replace(table, title=header.title, decimal=decimal), parsed.blank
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


def _parse(text: memoryview, separator: str, numeric: list[bool], decimal: str) -> Parsed | None:
    parsed = parse(text, separator, numeric, MARKS[decimal][0]) if any(numeric) else None
    return parsed or parse(text, separator, [False] * len(numeric), ".")  # for words further down


def _evened(text: memoryview, layout: Layout, account: Account) -> memoryview:
    """The rows as strict CSV of one width. Comments and overfull rows become blank."""
    width, line_count = len(layout.header.names), count_lines(text)
    limits.check_shape(line_count, width)
    output = io.TextIOWrapper(buffer := io.BytesIO(), encoding="utf-8", newline="")
    writer = csv.writer(output, lineterminator="\n")
    lines = (line.decode().removesuffix("\n") for line in io.BytesIO(text))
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
    _report_uneven(short, overfull, line_count, width, account)
    output.detach()
    return buffer.getbuffer()


def _report_uneven(
    short: list[int], overfull: list[int], line_count: int, width: int, account: Account
) -> None:
    if len(overfull) > max(2, line_count / 20):
        raise InputError(
            f"{counted(len(overfull), 'line')} have more than the {width} "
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
