"""Files that start afresh partway down, under a header with other names or another title."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.cells import kind_of
from fsviz.records.names import distinct_names, is_unnamed, name_key
from fsviz.records.table import Table, as_text, is_text
from fsviz.records.times.words import is_time_name

_MOST_SECTIONS = 1000


def join_sections(table: Table, account: Account) -> Table:
    """Each section's cells under its own names. A header that only repeats changes nothing."""
    cells = table.cells
    starts = _header_rows(cells)
    if not starts or 2 * len(starts) >= len(cells):
        return table
    headers = [list(cells), *(_names(cells, row) for row in starts)]
    if _is_appendix(headers, starts[0] / len(cells)):
        account.note(f"Left out another table, from {account.place(cells.index[starts[0]])} on.")
        return table.take(np.arange(starts[0]))
    if all(header == headers[0] for header in headers):
        titles = [table.title, *(_title(cells, row) for row in starts)]
        if not _name_sensors(titles, cells):
            return table
        headers = [[cells.columns[0], title] for title in titles]
    limits.check_shape(len(cells), len({name for header in headers for name in header}))
    account.note(
        f"Other columns begin on {account.place(cells.index[starts[0]])}. "
        f"The file's {len(headers)} sections were joined by their names."
    )
    text = cells.apply(as_text)
    sections = (
        text.iloc[start + 1 : stop].set_axis(header, axis="columns")
        for start, stop, header in zip([-1, *starts], [*starts, len(cells)], headers, strict=True)
    )
    return replace(table, cells=pd.concat(sections))


def _header_rows(cells: pd.DataFrame) -> list[int]:
    """The rows that hold only words, the first being a column's name or a time's."""
    first = cells.iloc[:, 0]
    if not is_text(first) or sum(is_text(column) for _, column in cells.items()) < 2:
        return []
    words = first[first.str.match(r"\D")].unique()[:_MOST_SECTIONS]
    names = [word for word in words if word in cells or is_time_name(word)]
    rows = np.flatnonzero(first.isin(names)).tolist()
    if len(rows) > _MOST_SECTIONS:
        return []
    kinds = ([kind_of(str(cell)) for cell in cells.iloc[row].dropna()] for row in rows)
    return [row for row, own in zip(rows, kinds, strict=True) if own.count("word") == len(own) > 1]


def _names(cells: pd.DataFrame, row: int) -> list[str]:
    """Spelled as in the first header. One that was made of several rows can't be compared."""
    names = distinct_names(cells.iloc[row].astype("str").fillna(""))
    if all(new in old or is_unnamed(old) for new, old in zip(names, cells, strict=True)):
        return list(cells)
    known = {name_key(name): name for name in cells}
    if is_time_name(names[0]) and is_time_name(cells.columns[0]):
        known.setdefault(name_key(names[0]), cells.columns[0])
    return distinct_names(known.get(name_key(name), name) for name in names)


def _is_appendix(headers: list[list[str]], share_above: float) -> bool:
    """Whether the later sections are short and about other things, such as events or totals."""
    later = {name for header in headers[1:] for name in header[1:] if not is_unnamed(name)}
    return share_above > 0.75 and later.isdisjoint(headers[0])


def _title(cells: pd.DataFrame, header_row: int) -> str:
    return " ".join(cells.iloc[header_row - 1].dropna().astype("str")) if header_row else ""


def _name_sensors(titles: list[str], cells: pd.DataFrame) -> bool:
    """Whether each section has one sensor's readings, below a title of its own."""
    distinct = len({cells.columns[0], *filter(None, titles)}) == len(titles) + 1
    worded = all(kind_of(title.partition(" ")[0]) == "word" for title in titles)
    return cells.shape[1] == 2 and distinct and worded
