"""The cells of a file under their names, before anything is known of their meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from fsviz.records.account import Account
from fsviz.records.names import distinct_names, listed, tidy
from fsviz.types import Ints, Mask

_SAMPLE_CELLS = 400


@dataclass(frozen=True)
class Table:
    """Each column is trimmed text, floats or datetimes; a blank cell is NA.

    The index holds each row's line in the file, for messages.
    """

    cells: pd.DataFrame
    units: dict[str, str] = field(default_factory=dict)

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
        account.note(f"Repeated names were numbered: {listed(renamed)}.")
    cells = pd.DataFrame(dict(zip(distinct, map(_trimmed, columns), strict=True)), copy=False)
    cells.index = pd.RangeIndex(first_line, first_line + len(cells))
    return Table(cells, {name: unit for name, unit in zip(distinct, units, strict=False) if unit})


def is_text(column: pd.Series) -> bool:
    return isinstance(column.dtype, pd.StringDtype)


def as_text(column: pd.Series) -> pd.Series:
    """Whole numbers come without a decimal point."""
    if column.dtype.kind == "f":
        if (column.abs() < 2**63).eq(column.notna()).all() and (column.dropna() % 1 == 0).all():
            column = column.astype("Int64")
    return column.astype("str")


def sample(column: pd.Series) -> pd.Series:
    """Filled cells from all over a column, in order."""
    filled = np.flatnonzero(column.notna()) if column.hasnans else range(len(column))
    # Uneven steps, so that the sample doesn't fall in with a cycle of tags or hours.
    spread = np.linspace(0, 1, _SAMPLE_CELLS) ** 1.1 * (len(filled) - 1)
    picks = np.unique(spread.round().astype(int))[: len(filled)]
    return column.iloc[picks if isinstance(filled, range) else filled[picks]]


def _trimmed(column: pd.Series) -> pd.Series:
    if not is_text(column):
        return column
    column = column.str.strip()
    blank = column == ""
    return column.mask(blank) if blank.any() else column
