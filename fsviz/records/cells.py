"""What one cell of text looks like, before anything is known of its column."""

import re
from functools import lru_cache
from typing import Literal, TypeAlias

import pandas as pd

from fsviz.records.columns.numbers import MISSING_WORDS, SWITCH_WORDS, is_number
from fsviz.records.times.shapes import LONGEST_TIME, is_time

Kind: TypeAlias = Literal["blank", "missing", "number", "time", "word"]

_ITEM = re.compile(r"(?i)[-+]?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?|0x[0-9a-f]+|true|false|t|f|null|nan")
_TELLING, _TELLING_ITEMS = 1000, 20
_ONES = str.maketrans("0123456789", "1" * 10)


def kind_of(cell: str) -> Kind:
    if not cell:
        return "blank"
    if len(cell) > LONGEST_TIME:
        return "word"
    if cell.lower() in MISSING_WORDS:
        return "missing"
    if cell.lower() in SWITCH_WORDS:
        return "number"
    return _kind_of_shape(cell.translate(_ONES))


@lru_cache(maxsize=4096)
def _kind_of_shape(shape: str) -> Kind:
    return "number" if is_number(shape) else "time" if is_time(shape) else "word"


def is_list(cell: str) -> bool:
    """Such as [1, 2, 3] or 1;2;3. Some numbers pass too."""
    items = re.split(r" *[,;|] *| +", cell[:_TELLING].strip("[](){} "))[:_TELLING_ITEMS]
    return len(items) > 1 and all(map(_ITEM.fullmatch, items))


def is_value(cell: str) -> bool:
    return kind_of(cell) in ("number", "time")


def leading_kind(column: pd.Series) -> Kind:
    """The usual kind of a column's first few filled cells."""
    kinds = [kind_of(str(cell)) for cell in column.iloc[:200].dropna().iloc[:9]]
    return max(kinds, key=kinds.count, default="blank")
