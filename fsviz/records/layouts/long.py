"""Parting a long table into one candidate sensor per tag and column of readings."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.columns.candidate import Candidate, Candidates, take_rows, with_role
from fsviz.records.columns.numbers import read_numbers
from fsviz.records.columns.quality import apply_quality
from fsviz.records.columns.roles import guess_role
from fsviz.records.columns.units import is_unit_name, unit_in_name
from fsviz.records.layouts.tags import LongFormat
from fsviz.records.names import distinct_names, name_key, quoted
from fsviz.records.table import as_text
from fsviz.types import Ints
from fsviz.wording import counted

_TYPED_VALUE = re.compile(r"(?i)val|_v$")
_RARE = 0.05  # of the usual tag's readings


def split_by_tag(
    columns: Candidates, layout: LongFormat, decimal: str, account: Account
) -> Candidates:
    """Tags in the order that the file first gives them, each with its readings oldest first."""
    codes, names = _tag_codes([columns[name].cells for name in layout.tags], account)
    values = {name: _with_stand_ins(columns, name, layout, account) for name in layout.values}
    limits.check_shape(0, len(names) * len(values))
    order = np.lexsort((columns[layout.values[0]].stamps.asi8, codes))
    edges = np.searchsorted(codes[order], np.arange(len(names) + 1))
    usual_length = np.quantile(np.diff(edges), 0.75)
    units = _stated_units(columns, layout, order[edges[:-1]])
    tags = []
    for name, unit, rows in zip(names, units, np.split(order, edges)[1:-1], strict=True):
        for column, tag in take_rows(values, rows).items():
            numbers = tag.numbers
            if numbers.unit or numbers.remarks:  # true of the column, but not of each tag
                lost = np.isnan(numbers.values) & ~numbers.strays
                numbers = read_numbers(tag.cells, decimal)
                numbers = replace(numbers, values=np.where(lost, np.nan, numbers.values))
            in_cells = tag.numbers.unit == tag.unit
            own_unit = unit or numbers.unit or unit_in_name(name) or ("" if in_cells else tag.unit)
            full_name = f"{name} {column}" if len(values) > 1 else name
            tag = replace(tag, name=full_name, numbers=numbers, unit=own_unit)
            role = "unused" if _is_marker(tag, usual_length) else guess_role(tag)
            tags.append(replace(tag, role=role))
    tags.sort(key=lambda tag: tag.cells.index.min())
    return _with_quality_tags({tag.name: tag for tag in tags}, account)


def _with_quality_tags(tags: Candidates, account: Account) -> Candidates:
    """A tag such as Flow.Quality speaks for Flow, if the two report together."""
    if not with_role(tags, "quality"):
        return tags
    together = defaultdict[bytes, Candidates](dict)
    for name, tag in tags.items():
        together[tag.stamps.asi8.tobytes()][name] = tag
    groups = (apply_quality(group, account) for group in together.values())
    return tags | {name: tag for group in groups for name, tag in group.items()}


def _is_marker(tag: Candidate, usual_length: float) -> bool:
    """Whether a tag marks events, such as a shutdown: it is rare and never changes, or a $NAME$."""
    rare = len(tag.cells) < _RARE * usual_length and tag.cells.nunique() == 1
    return rare or (tag.name.startswith("$") and tag.name.endswith("$"))


def _tag_codes(columns: list[pd.Series], account: Account) -> tuple[Ints, list[str]]:
    """Each row's tag as a number, -1 for none, and the tags' names. Spaces and case don't count."""
    first, *others = map(as_text, columns)
    codes, spellings = (first.str.cat(others, sep=" ", na_rep="") if others else first).factorize()
    if not 0 < len(spellings) <= limits.COLUMNS:
        raise InputError(
            f"{quoted(first.name)} names {len(spellings):,} sensors, where 1 to {limits.COLUMNS:,} "
            "can be read. Export fewer, or set tag_columns to another column."
        )
    merged, _ = pd.factorize(
        np.array([name_key(each).rstrip(".") for each in spellings], dtype=object)
    )
    by_use = np.argsort(-np.bincount(codes[codes >= 0]), kind="stable")
    commonest = by_use[np.unique(merged[by_use], return_index=True)[1]]
    if len(commonest) < len(spellings):
        account.note(
            "Tags that differ only in spaces, letter case or a full stop were taken as one."
        )
    if untagged := int(np.sum(codes < 0)):
        account.note(f"Left out {counted(untagged, 'row')} without a tag.")
    return np.append(merged, -1)[codes], distinct_names(spellings[commonest])


def _stated_units(columns: Candidates, layout: LongFormat, rows: Ints) -> list[str]:
    for name, column in columns.items():
        if (
            is_unit_name(name)
            and name not in layout.tags
            and column.is_text
            and len(layout.values) == 1
        ):
            return as_text(column.cells.iloc[rows]).fillna("").tolist()
    return [""] * len(rows)


def _with_stand_ins(
    columns: Candidates, chosen: str, layout: LongFormat, account: Account
) -> Candidate:
    value = columns[chosen]
    for name, other in columns.items():
        if (
            other.role == "sensor"
            and name not in layout.tags + layout.values
            and _stands_in(other, value)
        ):
            account.note(f"Where {quoted(chosen)} is blank, {quoted(name)} has the reading.")
            cells = as_text(value.cells).where(np.isnan(other.numbers.values), as_text(other.cells))
            values = np.fmax(value.numbers.values, other.numbers.values)
            value = replace(value, cells=cells, numbers=replace(value.numbers, values=values))
    return value


def _stands_in(other: Candidate, value: Candidate) -> bool:
    """Databases keep a value column for each type, and fill one of them in a row."""
    alike = all(_TYPED_VALUE.search(each.name) for each in (other, value))
    return alike and not (~np.isnan(other.numbers.values) & ~np.isnan(value.numbers.values)).any()
