"""Splitting lines into fields, and finding what separates them."""

import csv
import re
from bisect import bisect
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import TypeAlias

from fsviz.records.cells import is_list, is_value
from fsviz.records.options import SEPARATORS

Span: TypeAlias = tuple[int, int]

_QUOTED = re.compile(r'"[^"]*"')
_SPACED_FIELD = re.compile(r'"([^"]*)"|(\S+(?: [AP]M\b)?)')
_LINES_IN_A_FIELD = 20
_MEASURED = 200  # lines


def guess_separator(lines: list[str], first_lines: list[str]) -> str:
    """The separator that leaves the fewest digits in fields that another would split further."""
    lines = [_QUOTED.sub("0", line[:2000]) for line in lines]
    headers = [line for line in first_lines if _digits(line) < len(line) / 5]
    lumped = {name: _lumped(lines, mark, headers) for name, mark in SEPARATORS.items()}
    tolerance = sum(map(_digits, lines)) / 20
    return next(name for name in SEPARATORS if lumped[name] <= min(lumped.values()) + tolerance)


def _lumped(lines: list[str], mark: str, headers: list[str]) -> float:
    """A field may hold a list, if a header vouches for the number of fields."""
    rows = [split(line, mark) for line in lines]
    width = len(rows[-1]) if rows else 0
    named = {len(split(line, mark)) - line.startswith("#fields") for line in headers}
    lists = mark != " " and width > 1 and width in named
    fields = (field.strip() for row in rows for field in row)
    return sum(_lumped_digits(each, width == 1) for each in fields if not (lists and is_list(each)))


def _lumped_digits(field: str, alone: bool) -> float:
    """Alone on its line, 12 3 1000 is three readings and no date."""
    if is_value(field) and "\t" not in field and not (alone and re.fullmatch("[0-9 ]+", field)):
        return 0
    if re.search(r"[,;|\t]", field):
        return _digits(field)
    # Spaces count for less, since a time in an unknown form has them too.
    return _digits(field) / 5 if sum(map(is_value, field.split())) > 1 else 0


def _digits(text: str) -> int:
    return sum(map(str.isdigit, text))


def split(line: str, separator: str) -> list[str]:
    """A space stands for any run of white space."""
    if separator == " ":
        if '"' not in line and "M" not in line:
            return line.split()
        return [quoted or bare for quoted, bare in _SPACED_FIELD.findall(line)]
    if '"' in line:
        return _split_quoted(line, separator) or line.replace('"', "").split(separator)
    return line.split(separator)


def column_spans(lines: list[str], width: int) -> list[Span]:
    """Where each column stands, if spaces line up the rows that have all their fields."""
    rows = ([field.span() for field in _SPACED_FIELD.finditer(line)] for line in lines[:_MEASURED])
    columns = zip(*(row for row in rows if len(row) == width), strict=True)
    spans = [(min(start for start, _ in each), max(stop for _, stop in each)) for each in columns]
    return spans if all(left[1] <= right[0] for left, right in pairwise(spans)) else []


def split_aligned(line: str, spans: list[Span]) -> list[str]:
    """A blank among aligned columns leaves no field, so the others go by where they stand."""
    fields = split(line, " ")
    if not 1 < len(fields) < len(spans):
        return fields
    row = [""] * len(spans)
    for field, match in zip(fields, _SPACED_FIELD.finditer(line), strict=False):
        place = bisect(spans, match.start(), key=lambda span: span[1])
        if place == len(spans) or row[place] or match.end() <= spans[place][0]:
            return fields
        row[place] = field
    return row


def split_lines(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """One row per line. A quoted field may span lines, and those it takes up give empty rows."""
    source, ahead = iter(lines), deque[str]()
    while (line := ahead.popleft() if ahead else next(source, None)) is not None:
        taken = 0
        if line.count('"') % 2 and separator != " ":
            ahead.extend(islice(source, _LINES_IN_A_FIELD - len(ahead)))
            taken = _lines_to_close(line, list(ahead), separator)
        yield split(" ".join([line, *(ahead.popleft() for _ in range(taken))]), separator)
        yield from ([] for _ in range(taken))


def _lines_to_close(line: str, following: list[str], separator: str) -> int:
    """How many more lines an open quote takes up; 0 if it is a stray, or an inch mark."""
    for count, later in enumerate(following, 1):
        if '"' in later:
            joined = "\n".join([line, *following[:count]])
            return count if _split_quoted(joined, separator, strict=True) else 0
    return 0


def _split_quoted(line: str, separator: str, *, strict: bool = False) -> list[str]:
    """No fields if the quoting is broken."""
    if line.count('"') % 2 and re.search(f'(^|{re.escape(separator)}) *"[^"]*$', line):
        return []
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=strict))
    except csv.Error:
        return []
