"""Rows among the readings that are something else: comments, totals and events."""

import numpy as np

from fsviz.records.account import Account
from fsviz.records.cells import kind_of, leading_kind
from fsviz.records.columns.candidate import Candidates, with_role
from fsviz.records.names import quoted, vocabulary
from fsviz.records.table import Table, is_text
from fsviz.types import Mask
from fsviz.wording import counted

_SUMMARIES = vocabulary(
    "total totals sum mean average avg min minimum max maximum median std count"
)
_SUMMARY_ROWS = 12  # at either end


def text_rows(table: Table, account: Account) -> Mask:
    """Comments, repeated headers and totals, in a table that has no time to give them away."""
    first, others = table.cells.iloc[:, 0], table.cells.iloc[:, 1:]
    text = np.zeros(len(first), dtype=bool)
    if not is_text(first):
        return text
    wordy = first.str.match("[^-+.0-9]") & (leading_kind(first) == "number")
    rows = np.flatnonzero(wordy | (first == first.name))
    rest = others.iloc[rows]
    rows = rows[(rest.isna() | (rest.astype("str") == rest.columns)).all(axis="columns")]
    text[rows] = [cell == first.name or kind_of(cell) == "word" for cell in first.iloc[rows]]
    for end in (slice(_SUMMARY_ROWS), slice(-_SUMMARY_ROWS, None)):
        text[end] |= first.iloc[end].str.lower().str.rstrip(":").isin(_SUMMARIES).to_numpy()
    if text.all() or not text.any():
        return np.zeros_like(text)
    line, example = next(first[text].items())
    account.note(
        f"Left out {counted(text.sum(), 'line')} of text or totals "
        f"(first: {quoted(example)} on {account.place(line)})."
    )
    return text


def event_rows(columns: Candidates, account: Account) -> Mask:
    """Rows that log an event, such as "Host connected", in a column of its own and no reading."""
    events = np.zeros(len(next(iter(columns.values())).cells), dtype=bool)
    for column in with_role(columns, "text").values():
        if (written := column.cells.notna().to_numpy()).mean() < 0.5:
            events |= written
    sensors = with_role(columns, "sensor")
    if not events.any() or not sensors or account.options.sensors:
        return np.zeros_like(events)
    for column in sensors.values():
        events &= column.cells.isna().to_numpy()
    if events.any():
        account.note(f"Left out {counted(events.sum(), 'row')} with an event and no reading.")
    return events
