"""Which columns are sensors, and what the others are."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fsviz.records.account import Account
from fsviz.records.labels import is_label
from fsviz.records.names import (
    counted,
    find,
    is_called,
    is_unnamed,
    listed,
    quoted,
    vocabulary,
    words_of,
)
from fsviz.records.numbers import MISSING_WORDS, Numbers
from fsviz.records.record import Role
from fsviz.records.table import as_text
from fsviz.records.times.words import is_time_name, name_parts
from fsviz.types import Floats, Ints

_COUNTER = vocabulary(
    "record rec recno recnum row index idx id no nr n num number seq sequence sample scan line step counter entry frame"
)
_IDENTITY = vocabulary("id no nr serial sn lat latitude lon lng longitude")
_QUALITY = vocabulary("quality qual qc qf qa validity dataintegrity flag flags")
_LEFT_OUT: dict[Role, str] = {
    "counter": "row counters",
    "label": "labels",
    "quality": "quality flags",
    "text": "text",
    "empty": "empty",
    "unused": "times, identifiers or event markers",
}


@dataclass(frozen=True)
class Candidate:
    """A column of a wide table, or a tag of a long one, that may be a sensor."""

    name: str
    cells: pd.Series
    numbers: Numbers
    stamps: pd.DatetimeIndex
    unit: str

    def take(self, rows: Ints) -> "Candidate":
        numbers = replace(
            self.numbers, values=self.numbers.values[rows], strays=self.numbers.strays[rows]
        )
        return replace(self, cells=self.cells.iloc[rows], numbers=numbers, stamps=self.stamps[rows])

    @cached_property
    def is_numeric(self) -> bool:
        """A few words don't make a sensor text, however often they come."""
        values, strays = self.numbers.values, self.numbers.strays
        if not strays.any():
            return not np.isnan(values).all()
        values = values[~np.isnan(values)]
        return (
            len(values) > strays.sum() or len(pd.unique(values)) > 3 * self.cells[strays].nunique()
        )

    def readings(self, account: Account) -> Floats:
        """The numbers; text that the user switched on is numbered in alphabetical order."""
        strays = self.numbers.strays
        if strays.any() and not self.is_numeric:
            text = as_text(self.cells)
            codes, states = text.mask(text.str.lower().isin(MISSING_WORDS)).factorize(sort=True)
            account.note(
                f"The states of {quoted(self.name)} are numbered from 0: {listed(states)}."
            )
            return np.where(codes < 0, np.nan, codes)
        if strays.any():
            words = self.cells[strays]
            account.note(
                f"{quoted(self.name)} has {counted(len(words), 'word')} among its numbers, counted "
                f"as missing (first: {quoted(words.iloc[0])} on line {words.index[0]})."
            )
        return self.numbers.values


def role_of(candidate: Candidate, *, leading: bool = False, timed: bool = False) -> Role:
    """`leading` says that it is the file's first column, `timed` that the time is elsewhere."""
    name, values = candidate.name, candidate.numbers.values
    if not candidate.is_numeric and not candidate.numbers.strays.any():
        return "empty"
    if is_label(name, candidate.cells):
        return "label"
    if is_quality(name) and candidate.cells.nunique() <= 12 and not candidate.numbers.switched:
        return "quality"
    if not candidate.is_numeric:
        return "text"
    if _counts_rows(name, values, leading):
        return "counter"
    if (
        _IDENTITY.intersection(words_of(name)[-1:])
        and name != "NO"
        and candidate.cells.nunique() == 1
    ):
        return "unused"
    calendar_part = (
        name_parts([name]).keys() & {"year", "month", "day of year", "hour"} and len(name) > 2
    )
    return "unused" if timed and (is_time_name(name) or calendar_part) else "sensor"


def is_quality(name: str) -> bool:
    """True of "Quality" and "Temp_QC", but not of "Air quality"."""
    words = words_of(name)
    return (
        is_called(name, _QUALITY, vocabulary("code data value opc"))
        or words[-1:] in (["qc"], ["qf"])
        or name.endswith(("_quality", ".Quality", "_Quality"))
    )


def _counts_rows(name: str, values: Floats, leading: bool) -> bool:
    """A counter by name has only to count on. Any other has to go up in exact steps for a while."""
    values = values[:10_000]
    values = values[np.abs(values) < 2**53]
    if len(values) < 2:
        return False
    steps, whole = np.diff(values), not (values % 1).any()
    if whole and (is_called(name, _COUNTER) or name == "#"):
        return max(np.mean(steps > 0), np.mean(steps < 0)) >= 0.9
    from_the_start = leading and values.min() in (0, 1)
    if len(values) < (2 if leading and is_unnamed(name) else 10 if from_the_start else 50):
        return False
    usual = np.median(steps)
    exact = np.mean(np.isclose(steps, usual, rtol=1e-3, atol=0)) >= 0.9
    return bool(exact and usual and (from_the_start or (whole and abs(usual) == 1)))


def settle_sensors(roles: dict[str, Role], account: Account) -> dict[str, Role]:
    """The roles after the user's choice of sensors."""
    left_out = [
        f"{listed(names)} ({description})"
        for role, description in _LEFT_OUT.items()
        if (
            names := [
                name
                for name in roles
                if roles[name] == role and not (role == "empty" and is_unnamed(name))
            ]
        )
    ]
    guess = tuple(name for name, role in roles.items() if role == "sensor")
    reason = (
        f"Not sensors: {'; '.join(left_out)}."
        if left_out
        else "Every column of numbers is a sensor."
    )
    wanted = account.settle("sensors", guess, reason, routine=not left_out)
    chosen = {find(name, roles, "sensors") for name in wanted}
    return {
        name: "sensor" if name in chosen else "unused" if role == "sensor" else role
        for name, role in roles.items()
    }
