"""Finding the table in a JSON document or in JSON Lines."""

import json
import re
from itertools import zip_longest
from typing import Any, TypeAlias

import pandas as pd

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.formats.body import is_value
from fsviz.records.table import Table, build_table

Row: TypeAlias = dict[str, Any]

_OPENING = re.compile(r'\{\s*["}]|\[\s*[\[{\]]|\[[^\],\n]*,[^\]\n]*\]\s+\[')
_HEAD_BYTES = 10_000
_BETWEEN_DOCUMENTS = re.compile(r"(?:[\s,]+|(?://|#|```).*)*+")
_NAME_KEYS = ("columns", "fields", "header", "headers")
_LONGEST_VECTOR = 9  # in a record, a longer list is a series rather than x, y and z
_VALUE_COST = 4  # a Python object takes about this many cells' worth of memory


def looks_like_json(text: bytes) -> bool:
    head = text[:_HEAD_BYTES].decode(errors="ignore")
    return bool(_OPENING.match(head, _next_document(head, 0)))


def read_json(text: bytes, account: Account) -> Table:
    if (text.count(b",") + text.count(b"\n") + text.count(b"[")) * _VALUE_COST > limits.CELLS:
        raise InputError(
            f"The JSON file has more than {limits.CELLS // _VALUE_COST:,} values, which is the "
            "limit. Export it as CSV or Parquet."
        )
    try:
        documents = _parse(text.decode(), account)
        rows = _rows(documents[0] if len(documents) == 1 else documents)
    except RecursionError:
        raise InputError("The JSON is nested too deeply. Export a flat list of rows.") from None
    names = list(dict.fromkeys(name for row in rows for name in row))
    limits.check_shape(len(rows), len(names))
    columns = [_column([row.get(name) for row in rows]) for name in names]
    return build_table([_encodable(name) for name in names], columns, account)


def _parse(text: str, account: Account) -> list[Any]:
    decoder, documents = json.JSONDecoder(parse_int=_integer, strict=False), list[Any]()
    position = _next_document(text, 0)
    while position < len(text):
        try:
            document, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            rest = text[position:].strip()
            cut_off = error.pos >= position + len(rest) or not rest.endswith(("}", "]"))
            if documents and cut_off and "\n" not in rest:
                account.note("The last line is cut off and was left out.")
                break
            raise InputError(
                f"The JSON breaks at line {error.lineno}, column {error.colno} ({error.msg}). "
                "Mend it there, or export it again."
            ) from None
        documents.append(document)
        position = _next_document(text, position)
    return documents


def _next_document(text: str, position: int) -> int:
    """Past white space, commas and comments."""
    return gap.end() if (gap := _BETWEEN_DOCUMENTS.match(text, position)) else position


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 20 else float(digits)


def _rows(node: Any, *, in_list: bool = False) -> list[Row]:
    """The rows under a node. An item of a list hands its own fields down to the rows inside it."""
    if isinstance(node, list):
        if node and all(isinstance(item, list) for item in node):
            return _positional_rows(node)
        return [row for item in node if isinstance(item, dict) for row in _rows(item, in_list=True)]
    if not isinstance(node, dict):
        return []
    fields, parts = _flatten(node)
    inner = (
        _column_lists(node, shortest=_LONGEST_VECTOR + 1 if in_list else 1)
        or _named_positions(node)
        or _keyed_rows(node)
        or _named_series(node)
        or max(map(_rows, parts), key=len, default=[])
    )
    if not inner or not in_list:
        return inner or [fields]
    limits.check_shape(len(inner), len(fields))
    return [fields | row for row in inner]


def _flatten(node: Row, prefix: str = "") -> tuple[Row, list[Any]]:
    """A record's plain fields under dotted names, and the parts that may hold rows."""
    fields, lists = Row(), []
    for key, value in node.items():
        if isinstance(value, dict) and not _holds_rows(value):
            fields |= _flatten(value, f"{prefix}{key}.")[0]
        elif _is_flat_list(value):
            vector = value if len(value) <= _LONGEST_VECTOR else []
            fields |= {f"{prefix}{key}.{place}": item for place, item in enumerate(vector, 1)}
        elif isinstance(value, list | dict):
            lists.append(value)
        else:
            fields[prefix + key] = value
    return fields, lists


def _holds_rows(node: Row) -> bool:
    return _is_keyed(node) or any(
        isinstance(value, list) or (isinstance(value, dict) and _holds_rows(value))
        for value in node.values()
    )


def _is_keyed(node: Any) -> bool:
    """Whether the keys are times or row numbers."""
    return isinstance(node, dict) and len(node) > 1 and all(map(is_value, node))


def _positional_rows(rows: list[list[Any]], names: Any = None) -> list[Row]:
    if names is None and all(isinstance(cell, str) and not is_value(cell) for cell in rows[0]):
        names, *rows = rows
    width = max(map(len, rows), default=0)
    limits.check_shape(len(rows), width)
    given = [str(name.get("name", "") if isinstance(name, dict) else name) for name in names or ()]
    keys = given + [f"column {place}" for place in range(len(given) + 1, width + 1)]
    return [dict(zip(keys, row, strict=False)) for row in rows]


def _named_positions(node: Row) -> list[Row]:
    """{"columns": ["a", "b"], "data": [[1, 2], [3, 4]]}, perhaps with an "index"."""
    names = next((node[key] for key in _NAME_KEYS if isinstance(node.get(key), list)), None)
    if names is None:
        return []
    for value in node.values():
        if value and isinstance(value, list) and all(isinstance(row, list) for row in value):
            rows, index = _positional_rows(value, names), node.get("index")
            if isinstance(index, list) and len(index) == len(rows):
                return [{"": key} | row for key, row in zip(index, rows, strict=True)]
            return rows
    return []


def _keyed_rows(node: Row) -> list[Row]:
    """{time: {"a": 1, "b": 2}, ...} or {"a": {time: 1, ...}, "b": {time: 2, ...}}."""
    if not all(isinstance(value, dict) for value in node.values()):
        return []
    if not all(map(_is_keyed, node.values())):
        return [{"": key} | _flatten(row)[0] for key, row in node.items() if is_value(key)]
    rows: dict[str, Row] = {}
    for name, column in node.items():
        for key, value in column.items():
            rows.setdefault(key, {"": key})[name] = value
    return list(rows.values())


def _column_lists(node: Row, shortest: int) -> list[Row]:
    """{"time": [...], "a": [1, 3], "b": [2, 4]}."""
    columns = {name: value for name, value in node.items() if _is_flat_list(value)}
    length = max(map(len, columns.values()), default=0)
    if len(columns) < 2 or length < shortest or not columns.keys().isdisjoint(_NAME_KEYS):
        return []
    limits.check_shape(length, len(columns))
    return [dict(zip(columns, cells, strict=True)) for cells in zip_longest(*columns.values())]


def _is_flat_list(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(item, list | dict) for item in value)


def _named_series(node: Row) -> list[Row]:
    """{"a": [{"time": ..., "value": 1}, ...], "b": [...]}."""
    if len(node) < 2 or not all(isinstance(value, list) for value in node.values()):
        return []
    series = {name: _rows(value) for name, value in node.items()}
    alike = len({frozenset(rows[0]) for rows in series.values() if rows}) == 1
    return [{"series": name} | row for name, rows in series.items() if alike for row in rows]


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
