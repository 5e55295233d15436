"""The cells of a file under their names, before anything is known of their meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import pandas as pd
import pyarrow as pa

from fsviz.records.account import Account
from fsviz.records.names import all_quoted, distinct_names, tidy
from fsviz.types import Ints, Mask

_SAMPLE_CELLS = 400


@dataclass(frozen=True)
class Table:
    """Each column is trimmed text, floats or datetimes; a blank cell is NA.

    The index holds each row's line and file, which `Account.place` spells out.
    """

    cells: pd.DataFrame
    units: dict[str, str] = field(default_factory=dict)
    title: str = ""  # the line above the names
    decimal: str = ""  # the mark that the columns of floats were written with, if any
    codes: dict[str, tuple[float, ...]] = field(default_factory=dict)  # declared for no reading
    above: dict[int, bytes] = field(default_factory=dict)  # each file's text above its readings
    time_lines: bool = False  # times may stand on lines of their own
    days_from_1904: bool = False

    def lines_above(self, file: int) -> list[str]:
        return self.above.get(file, b"").decode(errors="ignore").split("\n")

    def take(self, rows: Mask | Ints) -> "Table":
        return replace(self, cells=self.cells.iloc[rows])


def build_table(
    names: Sequence[str],
    columns: Sequence[pd.Series],
    account: Account,
    *,
    units: Sequence[str] = (),
    first_line: int = 1,
) -> Table:
    distinct = distinct_names(names)
    if renamed := [
        new for old, new in zip(names, distinct, strict=True) if tidy(old) not in ("", new)
    ]:
        account.note(f"Repeated names were numbered: {all_quoted(renamed)}.")
    cells = pd.DataFrame(dict(zip(distinct, map(_trimmed, columns), strict=True)), copy=False)
    cells.index = pd.RangeIndex(first_line, first_line + len(cells))
    return Table(cells, {name: unit for name, unit in zip(distinct, units, strict=False) if unit})


def is_text(column: pd.Series) -> bool:
    return isinstance(column.dtype, pd.StringDtype)


def as_text(column: pd.Series) -> pd.Series:
    """Whole numbers come without a decimal point."""
    if column.dtype.kind == "f":
        filled = column.dropna()
        if ((filled.abs() < 2**63) & (filled == filled.round())).all():
            column = column.astype("Int64")
    return column.astype("str")


def translated(column: pd.Series, table: bytes) -> pa.Array:
    """Text with single bytes swapped for others, which is far faster than replacing."""
    text = pa.chunked_array(pa.array(column, pa.large_string())).combine_chunks()
    validity, offsets, characters = text.buffers()
    buffers = [validity, offsets, pa.py_buffer(characters.to_pybytes().translate(table))]
    return pa.Array.from_buffers(text.type, len(text), buffers, offset=text.offset)


def sample(column: pd.Series) -> pd.Series:
    """Filled cells from all over a column, in order."""
    cells = _spread(column).dropna()
    return cells if 2 * len(cells) > min(len(column), _SAMPLE_CELLS) else _spread(column.dropna())


def _spread(column: pd.Series) -> pd.Series:
    if len(column) <= _SAMPLE_CELLS:
        return column
    return column.take(_places(len(column)))


@lru_cache(maxsize=16)
def _places(rows: int) -> Ints:
    """In uneven steps, so that a sample doesn't fall in with a cycle of tags or hours."""
    places = np.linspace(0, 1, _SAMPLE_CELLS) ** 1.1 * (rows - 1)
    return np.unique(places.round().astype(int))


def _trimmed(column: pd.Series) -> pd.Series:
    if not is_text(column):
        return column
    column = column.str.strip()
    blank = column == ""
    return column.mask(blank) if blank.any() else column
