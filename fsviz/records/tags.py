"""Recognizing the long format, where each row holds a time, a tag and one reading."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.names import find, is_called, listed, quoted, vocabulary, words_of
from fsviz.records.record import Role
from fsviz.records.roles import Candidate
from fsviz.records.times.shapes import is_time
from fsviz.types import Ints

UNIT_WORDS = vocabulary("unit units uom einheit engunits")

_TAG = vocabulary(
    "tag tagname tagid name var variable varname sensor series metric field measurement parameter "
    "param channel signal point item entity device node station key topic id path address"
)
_TAG_FILLER = vocabulary("index code no number type data")
_VALUE = vocabulary("value values val floatvalue reading wert messwert valeur valor result")
_VALUE_FILLER = vocabulary("var tag sensor measured numeric num float double raw y v data")
_SWITCHING = 0.4  # the share of rows at which the tag changes, when rows are in time order


@dataclass(frozen=True)
class LongFormat:
    tags: tuple[str, ...]
    value: str


def settle_long_format(
    candidates: dict[str, Candidate], roles: dict[str, Role], account: Account
) -> LongFormat | None:
    """The tag and value columns, or None for a wide table."""
    values = _value_columns(candidates, roles)
    guess = _guess_tags(candidates, roles, values)
    reason = "Each sensor has a column of its own."
    if guess:
        reason = f"Each row holds one reading, of the sensor named in {listed(guess)}; the rows were pivoted."
    others = [(name,) for name, role in roles.items() if role == "text"]
    tags = account.settle("tag_columns", guess, reason, [*others, ()], routine=not guess)
    tags = tuple(find(name, candidates, "tag_columns") for name in tags)
    if not tags:
        if account.options.value_column and account.options.tag_columns is None:
            raise InputError(
                "No column was found to name the sensors. Set tag_columns as well as value_column."
            )
        return None
    values = [name for name in values if name not in tags]
    if not values and not account.options.value_column:
        raise InputError(
            f"No column beside {listed(tags)} holds numbers. Set value_column, or set tag_columns to none."
        )
    best = values[0] if values else ""
    doubtful = len(values) > 1 and not _is_value_name(best)
    reason = f"The readings are those of {quoted(best)}" + (
        f", and not of {listed(values[1:])}." if doubtful else "."
    )
    value = account.settle("value_column", best, reason, values, doubtful=doubtful)
    return LongFormat(tags, find(value, candidates, "value_column"))


def _is_value_name(name: str) -> bool:
    return is_called(name, _VALUE, _VALUE_FILLER) and not any(map(str.isdigit, name))


def _is_tag_name(name: str) -> bool:
    return is_called(name, _TAG, _TAG_FILLER) and not any(map(str.isdigit, name))


def _value_columns(candidates: dict[str, Candidate], roles: dict[str, Role]) -> list[str]:
    """Best first: by name, then the well-filled ones in file order."""
    names = [
        name
        for name, candidate in candidates.items()
        if roles[name] == "sensor"
        or (
            roles[name] in ("text", "counter")
            and _is_value_name(name)
            and not np.isnan(candidate.numbers.values).all()
        )
    ]
    return sorted(
        names,
        key=lambda name: (
            not _is_value_name(name),
            _is_tag_name(name),
            np.isnan(candidates[name].numbers.values).mean() > 0.5,
        ),
    )


def _guess_tags(
    candidates: dict[str, Candidate], roles: dict[str, Role], values: list[str]
) -> tuple[str, ...]:
    """The columns whose entries take turns as time goes on. A state such as "Auto" stays put."""
    if not values:
        return ()
    possible = [
        name
        for name in candidates
        if name != values[0] and _could_be_tag(candidates[name], roles[name])
    ]
    if not possible:
        return ()
    moments = pd.factorize(candidates[values[0]].stamps, sort=True)[0]
    value_is_named = _is_value_name(values[0])
    lone_value = len(set(values) - set(possible)) == 1
    tags, groups = [], np.zeros(len(moments), dtype=np.int64)
    for name in sorted(possible, key=lambda name: (roles[name] != "text", not _is_tag_name(name))):
        codes, entries = candidates[name].cells.factorize(use_na_sentinel=False)
        if len(entries) < 2 or len(entries) > len(codes) * 0.6:
            continue
        switching, sharing = _interleaving(groups, moments, codes)
        by_name = _is_tag_name(name) and value_is_named and lone_value and not tags
        plausible = _is_tag_name(name) or (
            lone_value and not tags and len(codes) >= 10 * len(entries)
        )
        if by_name or (sharing >= 1.5 and moments.any()) or (switching >= _SWITCHING and plausible):
            limits.check_shape(0, len(entries))
            tags.append(name)
            groups = pd.factorize(groups * len(entries) + codes)[0]
    if not tags and value_is_named and lone_value:  # an export of a single tag
        tags = [name for name in possible if _is_tag_name(name) and roles[name] == "text"][:1]
    return tuple(name for name in candidates if name in tags)


def _could_be_tag(candidate: Candidate, role: Role) -> bool:
    if role == "sensor":
        values = candidate.numbers.values
        return _is_tag_name(candidate.name) and bool((values == np.floor(values)).all())
    describes = (
        not UNIT_WORDS.isdisjoint(words_of(candidate.name)) and candidate.name.lower() != "unit id"
    )
    holds_times = candidate.cells.dtype.kind == "M" or is_time(str(candidate.cells.iloc[0]))
    return (
        role == "text"
        and not describes
        and not holds_times
        and candidate.cells.notna().mean() > 0.9
    )


def _interleaving(groups: Ints, moments: Ints, codes: Ints) -> tuple[float, float]:
    """Within groups: how often the code changes in time order, and how many codes share a moment."""
    order = np.lexsort((codes, moments, groups))
    same_group, same_moment, same_code = (
        np.diff(each[order]) == 0 for each in (groups, moments, codes)
    )
    new_moment = np.count_nonzero(~(same_group & same_moment)) + 1
    new_entry = np.count_nonzero(~(same_group & same_moment & same_code)) + 1
    return np.count_nonzero(same_group & ~same_code) / new_entry, new_entry / new_moment
