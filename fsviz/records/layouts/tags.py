"""Recognizing the long format, where each row holds a time, a tag and one reading."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.columns.candidate import Candidate, Candidates, with_role
from fsviz.records.columns.roles import is_identity_name
from fsviz.records.columns.units import is_unit, is_unit_name
from fsviz.records.names import find, is_called, listed, quoted, vocabulary
from fsviz.records.table import sample
from fsviz.records.times.shapes import is_time
from fsviz.records.times.words import is_time_name
from fsviz.types import Floats, Ints

_TAG = vocabulary(
    "tag tagname tagid name var variable varname sensor series metric field measurement parameter "
    "param channel signal point item itemid entity device node station key topic id path address"
)
_TAG_FILLER = vocabulary("index code no number type data")
_VALUE = vocabulary(
    "value values val floatvalue reading measurement wert messwert valeur valor valore result "
    "avg mean average"
)
_VALUE_FILLER = vocabulary(
    "var tag sensor measure measured sample payload numeric num float double raw y v data"
)
_SWITCHING = 0.4  # the share of rows, in time order, at which a tag changes
_SHARING = 1.5  # tags per moment
_LEADING_COLUMNS = 3


@dataclass(frozen=True)
class LongFormat:
    tags: tuple[str, ...]
    value: str


def settle_long_format(columns: Candidates, account: Account) -> LongFormat | None:
    """The tag and value columns, or None for a wide table."""
    values = _value_columns(columns)
    guess = _guess_tags(columns, values) if values else ()
    reason = "Each sensor has a column of its own."
    if guess:
        reason = f"Each row holds one reading, of the sensor named in {listed(guess)}."
    alternatives = [*((name,) for name in with_role(columns, "text")), ()]
    tags = account.settle("tag_columns", guess, reason, alternatives, routine=not guess)
    tags = tuple(dict.fromkeys(find(name, columns, "tag_columns") for name in tags))
    if tags:
        values = [name for name in values if name not in tags]
        return LongFormat(tags, find(_settle_value(values, account), columns, "value_column"))
    if account.options.value_column and account.options.tag_columns is None:
        raise InputError("No column was found to name the sensors. Set tag_columns too.")
    return None


def _settle_value(values: list[str], account: Account) -> str:
    best, *others = values or [""]
    doubtful = bool(others) and not is_value_name(best)
    reason = f"The readings are those of {quoted(best)}"
    reason += f", and not of {listed(others)}." if doubtful else "."
    if value := account.settle("value_column", best, reason, others, doubtful=doubtful):
        return value
    raise InputError("No column holds the readings. Set value_column, or set tag_columns to none.")


def is_value_name(name: str) -> bool:
    name = re.sub(r"[\[(].*[\])]", "", name)  # a unit
    return is_called(name, _VALUE, _VALUE_FILLER) and not any(map(str.isdigit, name))


def is_tag_name(name: str) -> bool:
    return is_called(name, _TAG, _TAG_FILLER) and not any(map(str.isdigit, name))


def _value_columns(columns: Candidates) -> list[str]:
    """Best first: by name, then the well-filled ones in file order."""

    def rank(name: str) -> tuple[bool, ...]:
        cells = columns[name].cells
        cells = cells.iloc[:: len(cells) // 1000 | 1]
        names_things = is_tag_name(name) or is_identity_name(name)
        constant, sparse = cells.nunique() < 2, cells.isna().mean() > 0.5
        return not is_value_name(name), names_things, constant, sparse

    # A value column may well hold more text than numbers, when some tags are text.
    named = [
        name
        for name, each in columns.items()
        if is_value_name(name) and not np.isnan(each.numbers.values).all()
    ]
    return sorted(dict.fromkeys([*with_role(columns, "sensor"), *named]), key=rank)


def _guess_tags(columns: Candidates, values: list[str]) -> tuple[str, ...]:
    """The columns whose entries take turns as time goes on. A state such as "Auto" stays put."""
    possible = [each for name, each in columns.items() if name != values[0] and _could_be_tag(each)]
    possible = possible or _numbered_sources(columns, values)
    if not possible:
        return ()
    possible.sort(key=lambda each: (not each.is_text, not is_tag_name(each.name)))
    moments = pd.factorize(possible[0].stamps, sort=True)[0]
    lone_value = len(set(values) - {each.name for each in possible}) == 1
    declared = lone_value and is_value_name(values[0])  # as in "time, tag, value"
    tags: list[str] = []
    groups = np.zeros(len(moments), dtype=np.int64)
    for column in possible:
        codes, entries = column.cells.factorize(use_na_sentinel=False)
        if not 2 <= len(entries) <= 0.6 * len(codes):
            continue
        named = is_tag_name(column.name)
        plausible = named or (lone_value and not tags and len(codes) >= 10 * len(entries))
        switching, sharing = _interleaving(groups, moments, codes)
        alternating = plausible and switching >= _SWITCHING
        if alternating and not (declared or tags):  # a wind's direction alternates too
            alternating = _roughness_by_tag(columns[values[0]].numbers.values, moments, codes) < 1.2
        shared = sharing >= _SHARING and moments.any()
        if shared or alternating or (named and declared and not tags):
            tags.append(column.name)
            groups = pd.factorize(groups * len(entries) + codes)[0]
    if declared and not tags:  # a single tag, or a single moment
        tags = [each.name for each in possible if each.is_text and is_tag_name(each.name)][:1]
    return tuple(name for name in columns if name in tags)


def _could_be_tag(column: Candidate) -> bool:
    if column.role in ("sensor", "unused"):
        return is_tag_name(column.name) and column.is_whole and not column.cells.hasnans
    if is_time_name(column.name):
        return False
    if column.role == "quality" or not column.is_text or column.cells.isna().mean() > 0.1:
        return False
    entries = [str(entry) for entry in sample(column.cells).unique()]
    are_units = is_unit_name(column.name) and 2 * sum(map(is_unit, entries)) >= len(entries)
    return not are_units and not is_time(entries[0])


def _numbered_sources(columns: Candidates, values: list[str]) -> list[Candidate]:
    """A column such as "Turbine" whose few numbers each come once at nearly every moment."""
    stamps = columns[values[0]].stamps
    numeric = [each for each in columns.values() if each.role in ("sensor", "unused")]
    for column in numeric[:_LEADING_COLUMNS]:
        others = [columns[name] for name in values if name != column.name]
        if not others or not column.is_whole or stamps.is_unique:
            continue
        moments, distinct = pd.factorize(stamps, sort=True)
        codes, entries = pd.factorize(column.numbers.values, use_na_sentinel=False)
        if len(distinct) < 5 or not 2 <= len(entries) <= 2 * len(codes) / len(distinct):
            continue
        if len(pd.unique(moments * len(entries) + codes)) >= 0.99 * len(codes):
            # A count within the second does so too, but doesn't make the readings smoother.
            roughness = _roughness_by_tag(others[0].numbers.values, moments, codes)
            if roughness < 0.7 or is_identity_name(column.name):
                return [column]
    return []


def _roughness_by_tag(readings: Floats, moments: Ints, codes: Ints) -> float:
    """How far readings jump within a tag, relative to how far they do from row to row."""
    by_tag, by_time = (
        np.abs(np.diff(each[np.abs(each) < 1e100])).sum()
        for each in (readings[np.lexsort((moments, codes))], readings[np.lexsort((codes, moments))])
    )
    return float(by_tag) / float(by_time) if by_time else 1.0


def _interleaving(groups: Ints, moments: Ints, codes: Ints) -> tuple[float, float]:
    """Within groups: how often the code changes in time order, and how many share a moment."""
    order = np.lexsort((codes, moments, groups))
    same_group, same_moment, same_code = (
        np.diff(each[order]) == 0 for each in (groups, moments, codes)
    )
    distinct_moments = np.sum(~(same_group & same_moment)) + 1
    distinct_entries = np.sum(~(same_group & same_moment & same_code)) + 1
    return np.sum(same_group & ~same_code) / distinct_entries, distinct_entries / distinct_moments
