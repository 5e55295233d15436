"""Reading a JSON document or JSON Lines."""

import json
import re
from typing import Any

import pandas as pd

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.formats.json_rows import find_rows
from fsviz.records.table import Table, build_table
from fsviz.wording import counted

_OPENING = re.compile(r'\{\s*["}]|\[\s*[\[{\]]|\[[^\],\n]*,[^\]\n]*\]\s+\[')
_HEAD_BYTES = 10_000
_BETWEEN_DOCUMENTS = re.compile(r"(?:[\s,]+|(?://|#|```).*)*+")
_MOST_BROKEN_LINES = 100
_VALUE_COST = 4  # a Python object takes about this many cells' worth of memory


def looks_like_json(text: bytes) -> bool:
    head = text[:_HEAD_BYTES].decode(errors="ignore")
    return bool(_OPENING.match(head, _next_document(head, 0)))


def read_json(text: bytes, account: Account) -> Table:
    if sum(map(text.count, (b",", b"[", b"{"))) * _VALUE_COST > limits.CELLS:
        raise InputError(
            f"The JSON file has more than {limits.CELLS // _VALUE_COST:,} values, which is the "
            "limit. Export it as CSV or Parquet."
        )
    try:
        documents = parse_documents(text.decode(), account)
        rows = find_rows(documents[0] if len(documents) == 1 else documents)
    except RecursionError:
        raise InputError("The JSON is nested too deeply. Export a flat list of rows.") from None
    names = list(dict.fromkeys(name for row in rows for name in row))
    limits.check_shape(len(rows), len(names))
    columns = [_column([row.get(name) for row in rows]) for name in names]
    return build_table([_encodable(name) for name in names], columns, account)


def parse_documents(text: str, account: Account) -> list[Any]:
    """The documents. Among many lines, a few broken ones are left out."""
    decoder, documents = json.JSONDecoder(parse_int=_integer, strict=False), list[Any]()
    broken: list[tuple[int, json.JSONDecodeError]] = []
    position = _next_document(text, 0)
    while position < len(text) and len(broken) <= _MOST_BROKEN_LINES:
        try:
            document, position = decoder.raw_decode(text, position)
            documents.append(document)
        except json.JSONDecodeError as error:
            broken.append((position, error))
            position = text.find("\n", position) + 1 or len(text)
            if not documents:  # one document, whose later lines mean nothing alone
                break
        position = _next_document(text, position)
    if broken:
        _report_broken(text, broken, len(documents), account)
    return documents


def _report_broken(
    text: str, broken: list[tuple[int, json.JSONDecodeError]], whole: int, account: Account
) -> None:
    start, error = broken[0]
    if whole and "\n" not in text[start:]:
        account.note("The last line is cut off and was left out.")
    elif len(broken) <= min(whole / 20, _MOST_BROKEN_LINES):
        line = text.count("\n", 0, start) + 1
        account.note(
            f"Left out {counted(len(broken), 'line')} of broken JSON (first: line {line})."
        )
    else:
        raise InputError(
            f"The JSON breaks at line {error.lineno}, column {error.colno} ({error.msg}). "
            "Mend it there, or export it again."
        )


def _next_document(text: str, position: int) -> int:
    """Past white space, commas and comments."""
    return gap.end() if (gap := _BETWEEN_DOCUMENTS.match(text, position)) else position


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 20 else float(digits)


def _column(cells: list[Any]) -> pd.Series:
    if all(cell is None or isinstance(cell, int | float) for cell in cells):
        return pd.Series(cells, dtype=float)
    texts = [
        None if isinstance(cell, list | dict | None) else _encodable(str(cell)) for cell in cells
    ]
    return pd.Series(texts, dtype="str")


def _encodable(text: str) -> str:
    """JSON can spell half of a surrogate pair, which is no character."""
    return text if text.isascii() else text.encode(errors="replace").decode()
