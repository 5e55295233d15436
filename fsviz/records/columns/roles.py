"""Which columns are sensors, and what the others are."""

import re
from dataclasses import replace

import numpy as np

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.columns.candidate import Candidate, Candidates, with_role
from fsviz.records.columns.companions import is_quality
from fsviz.records.columns.labels import is_label
from fsviz.records.names import all_quoted, find, is_called, is_unnamed, vocabulary, words_of
from fsviz.records.record import Role
from fsviz.records.times.numeric import repeats_clock, runs_one_way
from fsviz.records.times.words import is_calendar_name, is_time_name
from fsviz.types import Floats

_COUNTER = vocabulary(
    "record rec recno recnum row index idx id no nr num number seq sequence sample scan line step "
    "counter entry frame"
)
_IDENTITY = vocabulary("id no nr serial sn lat latitude lon lng longitude")
_SETTING = vocabulary(
    "serial latitude longitude station stn site elevation version firmware interval quantity "
    "address unit"
)
# Of network logs. An "ID fan" draws air.
_CONNECTION = re.compile(
    r"(?i)id\.\w+|((src|dst|source|dest|tcp|udp)[._]|s|d|src|dst)port|tid|trans(action)?[._ ]?id"
)
_SETTING_FILLER = vocabulary("id no nr number num code x y deg degrees m s")
_LEFT_OUT: dict[Role, str] = {
    "counter": "row counters",
    "label": "labels",
    "quality": "quality flags",
    "text": "text",
    "empty": "empty",
    "unused": "times, identifiers or markers",
}


def guess_role(candidate: Candidate) -> Role:
    """What a column or a tag is, by its name and the kind of its cells."""
    if is_quality(candidate):
        return "quality"
    if candidate.is_empty:
        return "empty"
    if is_label(candidate.name, candidate.cells):
        return "label"
    return "text" if candidate.is_text else "sensor"


def guess_column_role(column: Candidate, names: list[str], *, timed: bool) -> Role:
    """A column of numbers may also be bookkeeping. `timed` says that the time is elsewhere."""
    if (role := guess_role(column)) != "sensor":
        return role
    if _counts_rows(column.name, column.numbers.values, leading=column.name == names[0]):
        return "counter"
    if is_unnamed(column.name) and not all(map(is_unnamed, names)):
        if column.cells.notna().mean() < 0.05:  # a few sums in the margin
            return "unused"
        if column.is_whole and column.cells.is_unique:  # a shuffled index
            return "counter"
    return "unused" if _identifies(column) or (timed and _tells_time(column)) else "sensor"


def is_identity_name(name: str) -> bool:
    """True of "machineID" and "Serial Number", but not of "Station pressure" or the gas NO."""
    ends_so = name != "NO" and not _IDENTITY.isdisjoint(words_of(name)[-1:])
    return ends_so or is_called(name, _SETTING, _SETTING_FILLER)


def _identifies(candidate: Candidate) -> bool:
    if _CONNECTION.fullmatch(candidate.name) and candidate.is_whole:
        return True
    if not is_identity_name(candidate.name):
        return False
    numbered = candidate.name.endswith(("ID", "_id")) and candidate.is_whole
    return numbered or candidate.cells.nunique() == 1


def _tells_time(candidate: Candidate) -> bool:
    """A name isn't enough: Ts is also a temperature."""
    values = candidate.numbers.values
    if is_calendar_name(candidate.name):
        return candidate.is_whole
    if is_time_name(candidate.name):
        return runs_one_way(values) or candidate.cells.nunique() == 1
    return repeats_clock(values, candidate.stamps)


def _counts_rows(name: str, values: Floats, *, leading: bool) -> bool:
    """A counter by name has only to count on. Any other has to go in exact steps for a while."""
    values = values[:2000]
    values = values[np.abs(values) < 2**53]
    if len(values) < 2:
        return False
    steps, whole = np.diff(values), not (values % 1).any()
    if whole and (is_called(name, _COUNTER) or name == "#"):
        return bool(max(np.mean(steps > 0), np.mean(steps < 0)) >= 0.9)
    from_the_start = leading and values.min() in (0, 1)
    if len(values) < (2 if leading and is_unnamed(name) else 10 if from_the_start else 50):
        return False
    usual = np.median(steps)
    exact = np.mean(np.isclose(steps, usual, rtol=1e-3, atol=0)) >= 0.9
    return bool(exact and usual and (from_the_start or (whole and abs(usual) == 1)))


def settle_sensors(candidates: Candidates, account: Account) -> Candidates:
    """The candidates, with their roles after the user's choice of sensors."""
    shown = {
        name: each for name, each in candidates.items() if not (is_unnamed(name) and each.is_empty)
    }
    left_out = "; ".join(
        f"{all_quoted(names)} ({description})"
        for role, description in _LEFT_OUT.items()
        if (names := with_role(shown, role))
    )
    reason = f"Not sensors: {left_out}." if left_out else "Every column of numbers is a sensor."
    guess = tuple(with_role(candidates, "sensor"))
    wanted = account.settle("sensors", guess, reason, routine=not left_out)
    if account.options.sensors == ():
        raise InputError("No sensor is chosen. Set sensors to two or more, or leave it unset.")
    if not wanted:
        raise InputError(
            f"Nothing to test: no column is a sensor. {reason if left_out else 'All are empty.'} "
            "If the columns look wrong, set separator or header_line; otherwise set sensors."
        )
    roles: dict[str, Role] = dict.fromkeys(guess, "unused")
    roles |= {find(name, candidates, "sensors"): "sensor" for name in wanted}
    return {
        name: replace(each, role=roles.get(name, each.role)) for name, each in candidates.items()
    }
