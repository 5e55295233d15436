"""A date or a time on a line of its own, which holds for the rows below it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.records.account import FILE_STRIDE, Account
from fsviz.records.cells import leading_kind
from fsviz.records.names import distinct_names
from fsviz.records.table import Table, as_text, is_text
from fsviz.records.times.shapes import is_clock
from fsviz.records.times.stated import lone_time


def with_time_lines(table: Table, account: Account) -> Table:
    """Such lines become a column in front. The first of them may stand above the names."""
    cells = table.cells
    if not table.time_lines or not is_text(first := cells.iloc[:, 0]):
        return table
    short = cells[cells.iloc[:, 2:].isna().all(axis="columns") & first.notna()]
    lines = short.iloc[:, 0]
    for _, second in short.iloc[:, 1:2].items():  # beside a label
        lines = lines + " " + as_text(second).fillna("")
    times = lines.map(lone_time).astype("str")
    times = times[times != ""]
    if any(leading_kind(column) == "time" for _, column in cells.drop(times.index).items()):
        times = times[~times.map(is_clock).astype(bool)]  # a row that has lost its readings
    rows = cells.drop(times.index)
    if times.empty or rows.empty:
        return table
    account.note("A date or a time on a line of its own holds for the rows below it.")
    above = {
        number * FILE_STRIDE + line: time
        for number in np.unique(cells.index // FILE_STRIDE).tolist()
        for line, time in enumerate(map(lone_time, table.lines_above(number)))
        if time
    }
    marks = pd.concat([pd.Series(above, dtype="str"), times]).sort_index()
    kinds = marks.map(is_clock).astype(bool)
    wanted = {"date": marks[~kinds], "time": marks[kinds] if times.map(is_clock).any() else []}
    front = {
        name: own.reindex(rows.index, method="ffill") for name, own in wanted.items() if len(own)
    }
    names = distinct_names([*rows, *front])[rows.shape[1] :]
    columns = pd.DataFrame(dict(zip(names, front.values(), strict=True)))
    return replace(table, cells=pd.concat([columns, rows], axis="columns"))
