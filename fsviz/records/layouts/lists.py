"""Cells that hold several readings, as the registers of a Modbus reply do."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.cells import is_list, kind_of
from fsviz.records.columns.keys import is_value_name
from fsviz.records.names import distinct_names, quoted, vocabulary, words_of
from fsviz.records.table import Table, is_text, sample
from fsviz.wording import counted

_REGISTERS = vocabulary("registers regs coils")
_BRACKETS = "[](){} "


def spread_lists(table: Table, account: Account) -> Table:
    """A column for each place in the lists."""
    listing = [name for name, column in table.cells.items() if _holds_lists(column, table)]
    if not listing:
        return table
    names, columns, replies = list[str](), [], np.zeros(len(table.cells), bool)
    for name, column in table.cells.items():
        places = _places(column, len(names) + table.cells.shape[1]) if name in listing else [column]
        names += [f"{name} {n}" for n in range(1, len(places) + 1)] if name in listing else [name]
        columns += places
        if name in listing:
            replies |= column.str.contains("[0-9TFtf]").to_numpy() | (not is_value_name(name))
            account.note(f"{quoted(name)} holds lists, and gives a column for each place in them.")
    cells = pd.concat(columns, axis="columns").set_axis(distinct_names(names), axis="columns")
    if replies.mean() < 0.75:  # a request holds no values
        account.note(f"Left out {counted((~replies).sum(), 'row')} without values.")
        cells = cells[replies]
    return replace(table, cells=cells)


def _holds_lists(column: pd.Series, table: Table) -> bool:
    if not is_text(column) or not column.iloc[:500].str.contains(r"[,;| ]").any():
        return False
    if all(kind_of(cell) == "time" for cell in column.iloc[:500].dropna().iloc[::25]):
        return False
    cells = [cell for cell in sample(column).tolist() if kind_of(cell) != "missing"]
    lists = [cell for cell in cells if is_list(cell)]
    plain = [cell for cell in cells if kind_of(cell) == "number"]
    if not lists or len({*lists, *plain}) < 0.9 * len(set(cells)):
        return False
    only_lists = 1 - len(plain) / len(cells)
    longer = np.mean([len(re.findall(r"[^,;| ]+", cell)) > 2 for cell in lists])
    if only_lists > 0.5 or (only_lists > 0.02 and longer > 0.5):
        return True
    # 201,402,603 is a number too, and so is 20,45.
    words = set(words_of(str(column.name)))
    if words & _REGISTERS or ("values" in words and (longer > 0.5 or _has_decimal_points(table))):
        return True
    return bool(longer > 0.9) and _move_apart(column)


def _has_decimal_points(table: Table) -> bool:
    first_rows = table.cells.iloc[:20].astype("str")
    return any(column.str.fullmatch(r"-?\d+\.\d+").any() for _, column in first_rows.items())


def _move_apart(column: pd.Series) -> bool:
    """In a number the millions change only as the thousands run over. In a list all move gently."""
    places = [pd.to_numeric(each, errors="coerce") for each in _places(column.iloc[:500], 0)]
    steps = [np.abs(np.diff(each.to_numpy(float))) for each in places]
    if len(steps) < 3 or (carries := steps[0] > 0).sum() < 3:
        return False
    return all(np.mean(each[carries] < 100) > 0.9 for each in steps[1:])


def _places(column: pd.Series, other_columns: int) -> list[pd.Series]:
    seen = "\n".join(sample(column).str.strip(_BRACKETS))
    parting = next((mark for mark in (";", r"\|", r"[0-9] +[-0-9]") if re.search(mark, seen)), ",")
    parting = r" +" if "[" in parting else rf" *{parting} *"
    lists = pc.split_pattern_regex(pa.array(column.str.strip(_BRACKETS)), parting)
    width = pc.max(pc.list_value_length(lists)).as_py() or 1
    limits.check_shape(len(column), other_columns + width)
    even = pc.list_slice(lists, 0, width, return_fixed_size_list=True)
    places = (
        pc.list_element(even, place).to_pandas().set_axis(column.index) for place in range(width)
    )
    return [each.replace({"": None, "T": "1", "F": "0"}) for each in places]
