"""Reading text with one row per line: CSV, TSV and tables aligned with spaces."""

import csv
import io
import re
from itertools import islice

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.formats.body import Rows, is_comment, is_value
from fsviz.records.formats.fields import guess_separator, split, split_lines
from fsviz.records.formats.header import read_header
from fsviz.records.names import counted, quoted
from fsviz.records.options import SEPARATORS
from fsviz.records.table import Table, build_table

_HEAD_LINES = 1000
_HEAD_BYTES = 2**20
_BLOCK_BYTES = 2**22
_DECLARATION = re.compile(r'(?i)"?sep=(.)"?[,;\t ]*')


def read_delimited(text: bytes, account: Account, *, from_sheet: bool = False) -> Table:
    text = _with_standard_quotes(text)
    lines = _head(text)
    separator = "\t" if from_sheet and "\t" in "".join(lines) else _settle_separator(lines, account)
    rows = _head_rows(lines, separator)
    limits.check_shape(0, max(map(len, rows)))
    header = read_header(rows, account, spaced=separator == " ")
    width = len(header.names)
    start = sum(map(len, islice(io.BytesIO(text), header.data_line - 1)))
    stop = _end_of_readings(text, start, separator, account)
    if start >= stop or not width:
        raise InputError(
            "The file has no rows of readings. Export it again, or set separator and data_line."
        )
    count = text.count(b"\n", start, stop) + 1
    limits.check_shape(count, width)
    padded_quotes = any(f'{separator} "' in line for line in lines[header.data_line - 1 :])
    columns = None
    if separator != " " and not padded_quotes:
        columns = _parse(memoryview(text)[start:stop], separator, width, count)
    if columns is None:
        even = _evened(text[start:stop], separator, width, header.data_line, account)
        columns = _parse(memoryview(even), ",", width, count)
    if columns is None:
        raise InputError("A line is too long to be a row of readings. Check the separator.")
    return build_table(
        header.names, columns, account, units=header.units, first_line=header.data_line
    )


def _with_standard_quotes(text: bytes) -> bytes:
    """Undo single quotes around fields, and a spreadsheet's quotes around whole lines."""
    lines = [line for line in _head(text) if line][-20:]

    def usually(pattern: str) -> bool:
        return sum(bool(re.fullmatch(pattern, line[:2000])) for line in lines) > 0.8 * len(lines)

    if usually(r'"(?:[^"]|"")*"') and usually(r".*[,;\t|].*"):
        return re.sub(rb'(?m)^"|"$', b"", text).replace(b'""', b'"')
    if usually(r"'[^'\"]*'[,;\t|][^\"]*"):
        return re.sub(rb"(?m)(?<![^,;\t|\n])'|'(?![^,;\t|\n])", b'"', text)
    return text


def _head(text: bytes) -> list[str]:
    lines = text[:_HEAD_BYTES].decode(errors="ignore").split("\n", _HEAD_LINES)
    if len(text) > _HEAD_BYTES or len(lines) > _HEAD_LINES:
        lines.pop()
    if not lines:
        raise InputError("The first line is over a megabyte long. Export a table, one row a line.")
    return lines


def _settle_separator(lines: list[str], account: Account) -> str:
    if declared := _DECLARATION.fullmatch(lines[0]):
        guess = next(
            (name for name, mark in SEPARATORS.items() if mark == declared[1]), declared[1]
        )
    else:
        guess = guess_separator([line for line in lines if line.strip()][-50:])
    reason = f"Fields are separated by {guess if guess in SEPARATORS else quoted(guess)}."
    chosen = account.settle("separator", guess, reason, SEPARATORS, routine=guess == "comma")
    separator = SEPARATORS.get(chosen, chosen.replace("\\t", "\t"))
    if len(separator) != 1 or not separator.isascii() or separator in '"\r\n\0':
        raise InputError(
            f"{quoted(chosen)} cannot separate fields. "
            f"Set separator to {', '.join(SEPARATORS)} or a punctuation mark."
        )
    return separator


def _head_rows(lines: list[str], separator: str) -> Rows:
    rows = [[cell.strip() for cell in row] for row in split_lines(lines, separator)]
    if _DECLARATION.fullmatch(lines[0]):
        rows[0] = []
    if separator == " ":
        width = len(next((row for row in reversed(rows) if row), []))
        return [_spaced_names(line, row, width) for line, row in zip(lines, rows, strict=True)]
    return rows


def _spaced_names(line: str, row: list[str], width: int) -> list[str]:
    """Names may hold single spaces where wider gaps part them."""
    if len(row) <= width or is_value(row[0]) or '"' in line:
        return row
    names = re.split(r"\s{2,}|\t", line.strip())
    return names if width - 1 <= len(names) <= width else row


def _end_of_readings(text: bytes, start: int, separator: str, account: Account) -> int:
    """Where the last whole row ends."""
    tail_start = max(start, len(text) - _HEAD_BYTES)
    tail = text[tail_start:].rstrip(b"\n")
    lines = [line.decode(errors="ignore") for line in tail.rsplit(b"\n", 30)[-30:]]
    if len(lines) > 2 and not text.endswith(b"\n") and _is_cut_off(lines[1:], separator):
        account.note("The last line is cut off and was left out.")
        return tail_start + tail.rindex(b"\n")
    return tail_start + len(tail)


def _is_cut_off(lines: list[str], separator: str) -> bool:
    """Whether the last line lacks fields, a closing quote, or decimals that all the others have."""
    *earlier, last = (split(line, separator) or [""] for line in lines)
    if not lines[-1].strip():
        return False
    if len(last) < min(map(len, earlier)) or lines[-1].count('"') % 2 > lines[-2].count('"') % 2:
        return True
    *usual, final = (len(re.sub(r"^[^.,]*", "", row[-1])) for row in [*earlier, last])
    return len(usual) >= 10 and len(set(usual)) == 1 and final < usual[0] and is_value(last[-1])


def _parse(text: memoryview, separator: str, width: int, rows: int) -> list[pd.Series] | None:
    """Every column as text; None unless each line gives one row of the right width."""
    names = [str(place) for place in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(text)),
            pyarrow.csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    return [column.to_pandas() for column in table.columns] if len(table) == rows else None


def _evened(text: bytes, separator: str, width: int, first_line: int, account: Account) -> bytes:
    """The rows as strict CSV of one width. Comments and overfull rows become blank."""
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", newline="")
    writer = csv.writer(output, lineterminator="\n")
    lines = (line.decode().removesuffix("\n") for line in io.BytesIO(text + b"\n"))
    short, overfull, line = [], [], first_line
    for line, row in enumerate(split_lines(lines, separator), first_line):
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
    if len(overfull) > max(2, (line - first_line) / 20):
        raise InputError(
            f"{counted(len(overfull), 'line')} have more than the {width} fields of the others, "
            f"the first being line {overfull[0]}. If the columns change there, split the file; "
            "otherwise set separator or header_line."
        )
    for found, fate in (
        (overfull, "too many fields, left out"),
        (short, "too few fields, filled up with missing readings"),
    ):
        if found:
            account.note(f"{counted(len(found), 'line')} with {fate} (first: line {found[0]}).")
    return output.detach().getvalue()
