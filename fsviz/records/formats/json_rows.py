"""Finding the rows in parsed JSON, however they are nested."""

from itertools import zip_longest
from typing import Any, TypeAlias

from fsviz.records import limits
from fsviz.records.cells import is_value, kind_of
from fsviz.records.columns.keys import is_tag_name, is_value_name
from fsviz.records.times.words import is_time_name

Row: TypeAlias = dict[str, Any]

_NAME_KEYS = ("columns", "fields", "header", "headers")
_LONGEST_VECTOR = 9  # in a record, a longer list is a series rather than x, y and z
_LONGEST_REPLY = 125  # registers, beside a time
_SHORTEST_TIME = 9  # characters


def find_rows(node: Any, *, in_list: bool = False) -> list[Row]:
    """The rows under a node. An item of a list hands its own fields down to the rows inside it."""
    if isinstance(node, list):
        if node and all(isinstance(item, list) for item in node):
            if not all(isinstance(cell, dict) for item in node for cell in item):
                return _positional_rows(node)
            node = [record for records in node for record in records]
        return [
            row for item in node if isinstance(item, dict) for row in find_rows(item, in_list=True)
        ]
    if not isinstance(node, dict):
        return []
    fields, parts = _flatten(node)
    nested = any(isinstance(value, list | dict) for value in node.values())
    if in_list and not nested and not _is_keyed(node):
        return [fields]
    if in_list and _is_one_moment(node, fields, parts):
        return [_spread(node)]
    inner = (
        _column_lists(node, shortest=_LONGEST_VECTOR + 1 if in_list else 1)
        or _named_positions(node)
        or _keyed_rows(node)
        or _keyed_readings(node)
        or _rows_of_parts(parts)
    )
    if not inner or not in_list:
        return inner or [fields]
    vectors = tuple(f"{name}." for name in _flat_lists(node) if name in inner[0])  # short columns
    fields = {key: cell for key, cell in fields.items() if not key.startswith(vectors)}
    limits.check_shape(len(inner), len(fields))
    return [fields | row for row in inner]


def _flatten(node: Row, prefix: str = "") -> tuple[Row, Row]:
    """A record's plain fields under dotted names, and the parts that may hold rows."""
    fields, parts = Row(), Row()
    for key, value in node.items():
        if isinstance(value, dict) and not _holds_rows(value):
            fields |= _flatten(value, f"{prefix}{key}.")[0]
        elif _is_flat_list(value):
            vector = value if len(value) <= _LONGEST_VECTOR else []
            fields |= {f"{prefix}{key}.{place}": item for place, item in enumerate(vector, 1)}
        elif isinstance(value, list | dict):
            parts[key] = value
        else:
            fields[prefix + key] = value
    return fields, parts


def _is_one_moment(node: Row, fields: Row, parts: Row) -> bool:
    """Whether a record has a time, and lists that all belong to that time."""
    if not _has_time(fields) or _holds_series(node):
        return False
    # A lone list of named readings is a long table, which keeps their units.
    numbers = [key for key, value in fields.items() if isinstance(value, int | float)]
    lone = len(parts) == 1 and all(map(is_time_name, numbers))
    named = all(isinstance(part, list) and _value_key(part[0]) for part in parts.values())
    return not (lone and named)


def _has_time(fields: Row) -> bool:
    return any(
        is_time_name(key.rpartition(".")[2]) or (isinstance(cell, str) and kind_of(cell) == "time")
        for key, cell in fields.items()
    )


def _holds_series(node: Any) -> bool:
    if isinstance(node, dict):
        lists = _flat_lists(node)
        long = sum(len(each) > _LONGEST_VECTOR for each in lists.values())
        columns = long > 1 or any(map(is_time_name, lists))
        return columns or _is_keyed(node) or any(map(_holds_series, node.values()))
    first = node[0] if isinstance(node, list) and node else None
    if not isinstance(first, dict):
        return isinstance(first, list)
    points = len(node) > _LONGEST_VECTOR and not _naming_keys(first, "")
    return points or _has_time(_flatten(first)[0]) or _holds_series(first)


def _spread(node: Any, name: str = "") -> Row:
    """Every field under a dotted name. An item of a list goes by its own name, or by its place."""
    if isinstance(node, dict):
        return {
            inner: cell
            for key, value in node.items()
            for inner, cell in _spread(value, f"{name}.{key}" if name else key).items()
        }
    if not isinstance(node, list):
        return {name: node}
    if len(node) > _LONGEST_REPLY:
        return {name: "a long list"}
    fields = Row()
    for place, item in enumerate(node, 1):
        keys = _naming_keys(item, name) if isinstance(item, dict) else []
        label = " ".join(str(item[key]).removesuffix(".0") for key in keys) or place
        rest = {key: item[key] for key in item if key not in keys} if keys else item
        if keys and (value := _value_key(rest)):
            fields |= _spread(rest.pop(value), str(label)) | _spread(rest, str(label))
        else:
            fields |= _spread(rest, f"{name}.{label}")
    return fields


def _naming_keys(item: Row, list_name: str) -> list[str]:
    """Such as "id", or "array" in a list of "arrays"."""
    return [
        key
        for key, cell in item.items()
        if is_tag_name(key) or list_name.endswith(f"{key}s")
        if isinstance(cell, str) or (isinstance(cell, int | float) and cell % 1 == 0)
    ]


def _value_key(item: Any) -> str:
    keys = item if isinstance(item, dict) else ()
    return next((key for key in keys if key == "v" or is_value_name(key)), "")


def _holds_rows(node: Any) -> bool:
    if not isinstance(node, dict):
        return isinstance(node, list)
    return _is_keyed(node) or any(map(_holds_rows, node.values()))


def _is_keyed(node: Any) -> bool:
    """Whether the keys are times, row numbers, or the ids of many records that hold a time."""
    if not isinstance(node, dict) or len(node) < 2:
        return False
    timed = (isinstance(row, dict) and any(map(is_time_name, row)) for row in node.values())
    return all(map(is_value, node)) or (len(node) > _LONGEST_VECTOR and all(timed))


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
    if not all(_is_keyed(each) and is_value(next(iter(each))) for each in node.values()):
        keyed = _is_keyed(node) and not any(map(_holds_rows, node.values()))
        return [{"": key} | _flatten(row)[0] for key, row in node.items() if keyed or is_value(key)]
    rows: dict[str, Row] = {}
    for name, column in node.items():
        for key, value in column.items():
            rows.setdefault(key, {"": key})[name] = value
    return list(rows.values())


def _keyed_readings(node: Row) -> list[Row]:
    """{time: 1, time: 2, ...}."""
    if not _is_keyed(node) or min(map(len, node)) < _SHORTEST_TIME:
        return []
    return [{"time": time, "value": value} for time, value in node.items()]


def _column_lists(node: Row, shortest: int) -> list[Row]:
    """{"time": [...], "a": [1, 3], "b": [2, 4]}."""
    columns = _flat_lists(node)
    if any(map(is_time_name, columns)):
        shortest = 1
    if len(columns) == 1 and all(
        columns.values()
    ):  # the times, with the sensors' lists one level down
        for part in node.values():
            columns |= _flat_lists(_by_name(part) if isinstance(part, list) else part)
    length = max(map(len, columns.values()), default=0)
    if len(columns) < 2 or length < shortest or not columns.keys().isdisjoint(_NAME_KEYS):
        return []
    limits.check_shape(length, len(columns))
    return [dict(zip(columns, cells, strict=True)) for cells in zip_longest(*columns.values())]


def _flat_lists(node: Any) -> Row:
    items = node.items() if isinstance(node, dict) else ()
    return {name: value for name, value in items if _is_flat_list(value)}


def _by_name(series: list[Any]) -> Row:
    """[{"name": "a", "values": [1, 3]}, ...] as {"a": [1, 3], ...}."""
    return {
        " ".join(field for field in each.values() if isinstance(field, str)): values
        for each in series
        for values in _flat_lists(each).values()
    }


def _is_flat_list(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(item, list | dict) for item in value)


def _rows_of_parts(parts: Row) -> list[Row]:
    """The longest part's; or all of them, as in {"a": [{"time": ..., "value": 1}], "b": [...]}."""
    series = {name: rows for name, part in parts.items() if (rows := find_rows(part))}
    alike = len({frozenset(rows[0]) for rows in series.values()}) == 1
    if alike and len(series) > 1:
        return [{"series": name} | row for name, rows in series.items() for row in rows]
    return max(series.values(), key=len, default=[])
