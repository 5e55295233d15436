"""Recognizing a long table, whose rows hold a time, keys, and the readings of what those name."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.columns.candidate import Candidate, Candidates, with_role
from fsviz.records.columns.keys import is_place_name, is_tag_name, is_value_name
from fsviz.records.columns.roles import is_identity_name
from fsviz.records.columns.units import is_unit, is_unit_name
from fsviz.records.names import all_quoted, find, is_called, quoted, vocabulary, words_of
from fsviz.records.table import sample
from fsviz.records.times.shapes import is_time
from fsviz.records.times.words import is_calendar_name, is_time_name
from fsviz.types import Floats, Ints

_NAME = vocabulary("name label alias")
_NAME_FILLER = vocabulary("tag sensor metric display point device machine channel")
_SWITCHING = 0.4  # the share of rows, in time order, at which a key changes
_SHARING = 1.5  # keys per moment
_LEADING_COLUMNS = 4
_TELLING_ROWS = 5000
_MOST_SENSORS = 500  # that are scanned at once


@dataclass(frozen=True)
class LongFormat:
    tags: tuple[str, ...]
    values: tuple[str, ...]


def settle_long_format(columns: Candidates, account: Account) -> LongFormat | None:
    """The tag and value columns, or None for a wide table."""
    values = _value_columns(columns)
    guess = _guess_tags(columns, values) if values else ()
    reason = "Each sensor has a column of its own."
    if guess:
        reason = f"Each row holds the readings of what {all_quoted(guess)} names."
    if doubtful := not guess and bool(values) and _lacks_a_key(columns, values):
        reason = (
            "Rows that share a time seem to be of different sources, and no column names those."
        )
    alternatives = [*((name,) for name in with_role(columns, "text")), ()]
    tags = account.settle(
        "tag_columns", guess, reason, alternatives, doubtful=doubtful, routine=not guess
    )
    tags = tuple(dict.fromkeys(find(name, columns, "tag_columns") for name in tags))
    if tags:
        values = [name for name in values if name not in tags]
        return LongFormat(tags, _settle_values(columns, tags, values, account))
    if account.options.value_column and account.options.tag_columns is None:
        raise InputError("No column was found to name the sensors. Set tag_columns too.")
    return None


def _settle_values(
    columns: Candidates, tags: tuple[str, ...], values: list[str], account: Account
) -> tuple[str, ...]:
    """The column that is called the value; else all that move, unless that makes too many."""
    if not values and not account.options.value_column:
        raise InputError("No column holds the readings. Set value_column, or tag_columns to none.")
    groups = _groups([columns[name] for name in tags])
    moving = [name for name in columns if name in values and _moves(columns[name], groups)]
    best = next((name for name in values if is_value_name(name) or name in moving), "")
    best = best or next(iter(values), "")
    others = [name for name in moving if name != best]
    several = bool(others) and not is_value_name(best)
    too_many = several and (groups.max() + 1) * len(moving) > _MOST_SENSORS
    reason = f"The readings are those of {quoted(best)}"
    reason += f", and not of {all_quoted(others)}" if others else ""
    reason += ", as all would make too many sensors." if too_many else "."
    if several and not too_many:
        best, reason = (
            "",
            f"Each of {all_quoted(moving)} gives a sensor for each {all_quoted(tags)}.",
        )
    alternatives = [*values, ""] if others else values
    chosen = account.settle("value_column", best, reason, alternatives, doubtful=too_many)
    return (find(chosen, columns, "value_column"),) if chosen else tuple(moving or values)


def _moves(column: Candidate, groups: Ints) -> bool:
    """What never changes for any key describes it, as a position or a limit does."""
    by_key = pd.Series(column.numbers.values, copy=False).groupby(groups)
    return bool((by_key.max() > by_key.min()).any())


def _groups(keys: list[Candidate]) -> Ints:
    groups = np.zeros(len(keys[0].cells), dtype=np.int64)
    for key in keys:
        codes, entries = key.cells.factorize(use_na_sentinel=False)
        groups = pd.factorize(groups * len(entries) + codes)[0]
    return groups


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
    possible.sort(key=lambda each: (not each.is_text, not is_tag_name(each.name)))
    numbered = _numbered(columns, values)
    if not possible and not numbered:
        return ()
    moments = pd.factorize(columns[values[0]].stamps, sort=True)[0]
    readings = [name for name in values if name not in {each.name for each in possible}]
    declared = is_value_name(values[0]) and len(readings) == 1  # as in "time, tag, value"
    tags: list[Candidate] = []
    for column in (*possible, *numbered):
        others = [columns[name].numbers.values for name in readings if name != column.name][:5]
        turns = _Turns(column, _groups(tags) if tags else np.zeros_like(moments), moments, others)
        if turns.name_sources(first=not tags, declared=declared, lone=len(readings) == 1):
            tags.append(column)
            readings = [name for name in readings if name != column.name]
    if declared and not tags:  # a single tag, a single moment, or one tag after another
        named = [each for each in possible if is_tag_name(each.name)]
        several = [each for each in named if 2 <= each.cells.nunique() <= 0.6 * len(moments)]
        # A site or a host alone says nothing of what is measured.
        lone = [each for each in named if each.is_text and not is_place_name(each.name)]
        tags = (several or lone)[:1]
    chosen = {_as_people_call_it(tag, possible) for tag in tags}
    return tuple(name for name in columns if name in chosen)


@dataclass(frozen=True)
class _Turns:
    """How a column's entries follow each other, within the groups that other keys have made."""

    column: Candidate
    groups: Ints
    moments: Ints
    readings: list[Floats]

    def name_sources(self, *, first: bool, declared: bool, lone: bool) -> bool:
        codes, entries = self.column.cells.factorize(use_na_sentinel=False)
        if not 2 <= len(entries) <= 0.6 * len(codes):
            return False
        name, recurring = self.column.name, len(codes) >= 10 * len(entries)
        switching, sharing, once_each = self._interleaving(codes)
        shared = sharing >= _SHARING and bool(self.moments.any())
        in_turn = (
            recurring
            and switching >= _SWITCHING
            and _each_keeps_a_pace(self.groups * len(entries) + codes, self.column.stamps)
        )
        if in_turn and self.roughness(codes) < 0.5:
            return True
        if not (self.column.is_text or is_tag_name(name)):
            # A count within the second comes once each too, but makes no reading smoother.
            regular = shared and once_each and sharing >= len(entries) / 2
            regular = regular and self.moments.max() >= 4
            return regular and (is_identity_name(name) or self.roughness(codes) < 0.7)
        if shared:
            return True
        if switching < _SWITCHING or not (is_tag_name(name) or (lone and first and recurring)):
            return False
        return declared or not first or self.roughness(codes) < 1.2  # a wind's direction turns too

    def _interleaving(self, codes: Ints) -> tuple[float, float, bool]:
        """How often the entry changes, how many share a moment, and whether each comes once."""
        order = np.lexsort((codes, self.moments, self.groups))
        same_group, same_moment, same_code = (
            np.diff(each[order]) == 0 for each in (self.groups, self.moments, codes)
        )
        moments = np.sum(~(same_group & same_moment)) + 1
        entries = np.sum(~(same_group & same_moment & same_code)) + 1
        changes = np.sum(same_group & ~same_code)
        return changes / entries, entries / moments, bool(entries >= 0.99 * len(codes))

    def roughness(self, codes: Ints) -> float:
        """How far readings jump within an entry, relative to how far they do from row to row."""
        orders = (
            np.lexsort((self.moments, codes, self.groups)),
            np.lexsort((codes, self.moments, self.groups)),
        )
        ratios = []
        for values in self.readings:
            ordered = (values[order] for order in orders)
            within, across = (np.abs(np.diff(each[np.abs(each) < 1e100])).sum() for each in ordered)
            if across:
                ratios.append(float(within) / float(across))
        return float(np.quantile(ratios or [1.0], 0.5, method="lower"))


def _lacks_a_key(columns: Candidates, values: list[str]) -> bool:
    """Whether the first rows of all moments belong together, and so do the second."""
    first = columns[values[0]].take(slice(_TELLING_ROWS))
    moments, distinct = pd.factorize(first.stamps, sort=True)
    if not 5 <= len(distinct) <= len(moments) / _SHARING:
        return False
    readings = [columns[name].numbers.values[:_TELLING_ROWS] for name in values[:5]]
    turns = pd.Series(moments).groupby(moments).cumcount().to_numpy()
    return _Turns(first, np.zeros_like(moments), moments, readings).roughness(turns) < 0.3


def _could_be_tag(column: Candidate) -> bool:
    if column.role in ("sensor", "unused"):
        return is_tag_name(column.name) and column.is_whole and not column.cells.hasnans
    if _tells_time(column.name):
        return False
    if column.role == "quality" or not column.is_text or column.cells.isna().mean() > 0.1:
        return False
    entries = [str(entry) for entry in sample(column.cells).unique()]
    are_units = is_unit_name(column.name) and 2 * sum(map(is_unit, entries)) >= len(entries)
    return not are_units and not is_time(entries[0])


def _tells_time(name: str) -> bool:
    return is_time_name(name) or any(map(is_calendar_name, words_of(name)))


def _numbered(columns: Candidates, values: list[str]) -> list[Candidate]:
    """Columns of whole numbers near the front, such as "Turbine", that could be keys too."""
    stamps = columns[values[0]].stamps
    one_row_each = bool((np.diff(stamps.asi8) > 0).all())
    numeric = [each for each in columns.values() if each.role in ("sensor", "unused")]
    return [
        each
        for each in numeric[:_LEADING_COLUMNS]
        if each.is_whole
        and values != [each.name]
        and not (is_tag_name(each.name) or is_value_name(each.name) or _tells_time(each.name))
        and not each.cells.hasnans
        and (not one_row_each or _begins_in_turns(each.take(slice(_TELLING_ROWS))))
    ]


def _begins_in_turns(column: Candidate) -> bool:
    codes = column.cells.factorize()[0]
    changing = np.count_nonzero(np.diff(codes)) >= _SWITCHING * len(codes) / 2
    return bool(changing) and _each_keeps_a_pace(codes, column.stamps)


def _each_keeps_a_pace(codes: Ints, stamps: pd.DatetimeIndex) -> bool:
    """A machine is polled every so often. A sensor comes back to a reading at any time."""
    order = np.lexsort((stamps.asi8, codes))
    steps, same = np.diff(stamps.asi8[order]), np.diff(codes[order]) == 0
    steps, owners = steps[same & (steps > 0)], codes[order][1:][same & (steps > 0)]
    usual = pd.Series(steps).groupby(owners).transform("median").to_numpy()
    return bool(np.count_nonzero(np.abs(steps - usual) <= 0.3 * usual) > 0.8 * len(steps))


def _as_people_call_it(tag: Candidate, possible: list[Candidate]) -> str:
    """Beside an id, a column of names may say the same."""
    if is_identity_name(tag.name):
        for other in possible:
            if other.is_text and is_called(other.name, _NAME, _NAME_FILLER):
                entries = {each.cells.nunique(dropna=False) for each in (tag, other)}
                if entries == {_groups([tag, other]).max() + 1}:
                    return other.name
    return tag.name
