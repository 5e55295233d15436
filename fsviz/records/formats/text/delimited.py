"""Reading text with one row per line: CSV, TSV and tables aligned with spaces."""

import io
import re
from itertools import islice

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.cells import is_value, kind_of
from fsviz.records.formats.text.blocks import Lines
from fsviz.records.formats.text.body import Rows
from fsviz.records.formats.text.epw import epw_header
from fsviz.records.formats.text.fields import column_spans, guess_separator, split, split_lines
from fsviz.records.formats.text.header import read_header
from fsviz.records.formats.text.rows import Heading, Layout, Quoting
from fsviz.records.names import quoted
from fsviz.records.options import SEPARATORS
from fsviz.records.times.shapes import is_clock
from fsviz.records.times.stated import lone_time

_HEAD_LINES = 3000
_HEAD_BYTES = 2**20
_TELLING_LINES = 40
_DECLARATION = re.compile(r'(?i)"?sep=(.)"?[,;\t ]*')
_WHOLLY_QUOTED = re.compile(r'(?=.*[,;\t|])"(?:[^"]|"")*"')
_SINGLY_QUOTED = re.compile(r"""'[^'"]*'[,;\t|][^"]*""")


def find_layout(text: bytes, account: Account, *, from_sheet: bool = False) -> Layout:
    quoting = _quoting(text)
    lines = _head(_with_standard_quotes(text, quoting))
    separator = "\t" if from_sheet and "\t" in "".join(lines) else _settle_separator(lines, account)
    rows = _head_rows(lines, separator)
    if time_lines := _time_lines(lines, rows):
        rows = [[] if place in time_lines else row for place, row in enumerate(rows)]
    limits.check_shape(0, max(map(len, rows)))
    header = epw_header(lines) or read_header(lines, rows, account)
    first_rows = rows[header.data_line - 1 :][:_TELLING_LINES]
    loose = separator == " " or any(f'{separator} "' in line for line in lines)
    spans = (
        column_spans(lines[header.data_line - 1 :], len(header.names)) if separator == " " else []
    )
    heading = Heading.of(text, header)
    return Layout(header, separator, first_rows, spans, loose, quoting, heading, bool(time_lines))


def lines_under(layout: Layout, number: int, text: bytes, account: Account) -> tuple[bytes, Lines]:
    """What stands above the readings, and their lines."""
    text = _with_standard_quotes(text, layout.quoting)
    start = sum(map(len, islice(io.BytesIO(text), layout.header.data_line - 1)))
    stop = _end_of_readings(text, start, layout.separator)
    if text[stop:].strip():
        account.note(f"The last line{account.of_file(number)} is cut off and was left out.")
    if start >= stop or not layout.header.names:
        raise InputError(
            "The file has no rows of readings. Export it again, or set separator and data_line."
        )
    return text[:start], Lines.of(memoryview(text)[start:stop])


def _time_lines(lines: list[str], rows: Rows) -> set[int]:
    """The lines that hold a time and nothing else, if the rows lack what those give."""
    filled = [place for place, row in enumerate(rows) if any(row)]
    usual = [
        cell
        for place in filled[-_TELLING_LINES:]
        if not lone_time(lines[place])
        for cell in rows[place]
    ]
    times = [cell for cell in usual if kind_of(cell) == "time"]
    if not any(map(is_value, usual)) or not all(map(is_clock, times)):
        return set()
    lone = {place: time for place in filled if (time := lone_time(lines[place]))}
    found = {place for place, time in lone.items() if not (times and is_clock(time))}
    return found if len(found) < 0.7 * len(filled) else set()


def _head(text: bytes) -> list[str]:
    """Enough whole lines to get past a long preamble, or to see a wide table's rows."""
    size = _HEAD_BYTES // 8
    size = size if text.count(b"\n", 0, size) > 10 * _TELLING_LINES else _HEAD_BYTES
    lines = text[:size].decode(errors="ignore").split("\n", _HEAD_LINES)
    if len(text) > size or len(lines) > _HEAD_LINES:
        lines.pop()
    if not lines:
        raise InputError("The first line is over a megabyte long. Export a table, one row a line.")
    return lines


def _telling(lines: list[str]) -> list[str]:
    """The lines of the head that are least likely to be preamble."""
    return [line for line in lines if line.strip()][-_TELLING_LINES:]


def _quoting(text: bytes) -> Quoting:
    lines = _telling(_head(text))

    def usually(pattern: re.Pattern[str]) -> bool:
        return sum(bool(pattern.fullmatch(line)) for line in lines) > 0.8 * len(lines)

    return "whole lines" if usually(_WHOLLY_QUOTED) else "single" if usually(_SINGLY_QUOTED) else ""


def _with_standard_quotes(text: bytes, quoting: Quoting) -> bytes:
    """Undo single quotes around fields, and a spreadsheet's quotes around whole lines."""
    if quoting == "whole lines":
        text = (b"\n" + text + b"\n").replace(b'"\n', b"\n").replace(b'\n"', b"\n")
        return text.replace(b'""', b'"')[1:]
    return text.replace(b"'", b'"') if quoting else text


def _settle_separator(lines: list[str], account: Account) -> str:
    if declared := _DECLARATION.fullmatch(lines[0]):
        guess = {mark: name for name, mark in SEPARATORS.items()}.get(declared[1], declared[1])
    else:
        guess = guess_separator(_telling(lines), lines[:_TELLING_LINES])
    reason = f"The separator is {guess if guess in SEPARATORS else quoted(guess)}."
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
    width = len(next((row for row in reversed(rows) if len(row) > 1), []))
    return [
        row if len(row) == width else _names_in(line, width, separator) or row
        for line, row in zip(lines, rows, strict=True)
    ]


def _names_in(line: str, width: int, separator: str) -> list[str]:
    """A header may be parted otherwise than the rows: by wider gaps, or by another mark."""
    if '"' in line or (separator != " " and separator in line):
        return []
    for parting, fewest in ((r"\s*[,;\t|]\s*", width), (r"\s{2,}", width - 1)):
        names = re.split(parting, line.strip())
        if max(fewest, 2) <= len(names) <= width and not is_value(names[0].partition(" ")[0]):
            return names
    return []


def _end_of_readings(text: bytes, start: int, separator: str) -> int:
    """Where the last whole row ends."""
    tail_start = max(start, len(text) - _HEAD_BYTES)
    if text.endswith(b"\n"):
        stop = len(text)
        while stop > tail_start and text[stop - 1] == ord("\n"):
            stop -= 1
        return stop
    tail = text[tail_start:].rsplit(b"\n", _TELLING_LINES)[1:]
    if len(tail) > 1 and _is_cut_off([line.decode(errors="ignore") for line in tail], separator):
        return len(text) - len(tail[-1]) - 1
    return len(text)


def _is_cut_off(lines: list[str], separator: str) -> bool:
    """Whether the last line lacks fields, a closing quote, or decimals that all the others have."""
    *earlier, last = (split(line, separator) for line in lines)
    earlier = [row for row in earlier if len(row) > 1]
    if not earlier or not lines[-1].strip():
        return False
    if len(last) < min(map(len, earlier)) or lines[-1].count('"') % 2 > lines[-2].count('"') % 2:
        return True
    *usual, final = (len(re.sub(r"^[^.,]*", "", row[-1])) for row in [*earlier, last])
    return len(usual) >= 10 and len(set(usual)) == 1 and final < usual[0] and is_value(last[-1])
