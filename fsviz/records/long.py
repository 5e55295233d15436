"""Parting a long table into one candidate sensor per tag."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.names import (
    counted,
    distinct_names,
    is_called,
    name_key,
    quoted,
    tidy,
    vocabulary,
    words_of,
)
from fsviz.records.numbers import Numbers, read_numbers
from fsviz.records.record import Role
from fsviz.records.roles import Candidate, is_quality, role_of
from fsviz.records.table import as_text
from fsviz.records.tags import UNIT_WORDS, LongFormat
from fsviz.records.units import unit_in_name
from fsviz.types import Ints, Mask

_RARE = 0.05  # of the usual tag's readings


def split_by_tag(
    columns: dict[str, Candidate], layout: LongFormat, decimal: str, account: Account
) -> dict[str, Candidate]:
    """Tags in the order they first appear, each with its readings oldest first."""
    value = columns[layout.value]
    codes, names = _tag_codes([columns[name].cells for name in layout.tags], account)
    bad = _flagged_bad(columns, account)
    units = next(
        (each.cells for name, each in columns.items() if not UNIT_WORDS.isdisjoint(words_of(name))),
        None,
    )
    order = np.lexsort((value.stamps.asi8, codes))
    starts = np.searchsorted(codes[order], np.arange(len(names) + 1))
    cells = value.cells.iloc[order]
    tags = {}
    for name, start, stop in zip(names, starts, starts[1:], strict=False):
        rows, own = order[start:stop], cells.iloc[start:stop]
        numbers = Numbers(value.numbers.values[rows], value.numbers.strays[rows])
        if value.numbers.unit or value.numbers.switched:  # each tag may have its own
            numbers = read_numbers(own, decimal)
        numbers = replace(numbers, values=np.where(bad[rows], np.nan, numbers.values))
        stated = units.iloc[rows[0]] if units is not None else None
        unit = (
            stated
            if isinstance(stated, str)
            else numbers.unit
            or unit_in_name(name)
            or (value.unit if not value.numbers.unit else "")
        )
        tags[name] = Candidate(name, own, numbers, value.stamps[rows], unit)
    return dict(sorted(tags.items(), key=lambda tag: tag[1].cells.index.min()))


def tag_roles(tags: dict[str, Candidate]) -> dict[str, Role]:
    """As for columns; and a tag that is rare and never changes marks events, such as a shutdown."""
    usual = np.median([len(tag.cells) for tag in tags.values()])
    roles: dict[str, Role] = {}
    for name, tag in tags.items():
        rare = len(tag.cells) < _RARE * usual and tag.cells.nunique() == 1
        marker = rare or (name.startswith("$") and name.endswith("$"))
        roles[name] = "unused" if marker else role_of(tag)
    return roles


def _tag_codes(columns: list[pd.Series], account: Account) -> tuple[Ints, list[str]]:
    """Each row's tag as a number, -1 for none, and the tags' names. Spaces and case don't count."""
    first, *others = map(as_text, columns)
    codes, spellings = (first.str.cat(others, sep=" ", na_rep="") if others else first).factorize()
    limits.check_shape(0, len(spellings))
    merged, _ = pd.factorize(np.array([name_key(each) for each in spellings], dtype=object))
    names = [tidy(spellings[first]) for first in np.unique(merged, return_index=True)[1]]
    if len(names) < len(spellings):
        account.note("Tags that differ only in spaces or letter case were taken as one.")
    if untagged := np.count_nonzero(codes < 0):
        account.note(f"Left out {counted(untagged, 'row')} without a tag.")
    return np.append(merged, -1)[codes], distinct_names(names)


def _flagged_bad(columns: dict[str, Candidate], account: Account) -> Mask:
    """The rows that a quality column calls bad in words. Numeric codes differ between makers."""
    bad = np.zeros(len(next(iter(columns.values())).cells), dtype=bool)
    for name, column in columns.items():
        if is_quality(name) or is_called(name, vocabulary("status"), vocabulary("code")):
            flags = as_text(column.cells)
            called_bad = flags.str.match("bad|invalid", case=False).to_numpy()
            bad |= called_bad
            if called_bad.any():
                account.note(
                    f"Counted as missing: {counted(called_bad.sum(), 'reading')} that {quoted(name)} calls bad."
                )
            elif len(counts := flags.value_counts()) > 1:
                account.note(
                    f"{quoted(name)} is other than its usual {quoted(counts.index[0])} in "
                    f"{counted(counts.iloc[1:].sum(), 'row')}; those readings were kept."
                )
    return bad
