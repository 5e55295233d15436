"""Which columns are sensors, and what the others are."""

import re
from dataclasses import replace

import numpy as np

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.candidate import Candidate, Candidates, with_role
from fsviz.records.labels import is_label
from fsviz.records.names import find, is_called, is_unnamed, listed, vocabulary, words_of
from fsviz.records.record import Role
from fsviz.records.times.words import is_calendar_name, is_time_name
from fsviz.types import Floats

_COUNTER = vocabulary(
    "record rec recno recnum row index idx id no nr num number seq sequence sample scan line step "
    "counter entry frame"
)
_IDENTITY = vocabulary("id no nr serial sn lat latitude lon lng longitude")
_QUALITY = vocabulary("quality qual qc qf qa validity dataintegrity flag flags")
_QUALITY_FILLER = vocabulary("code data value opc")
_QUALITY_SUFFIX = re.compile(r"(?i).*([\W_]q[cf]|[._]quality)")
_MOST_QUALITY_CODES = 12
_LEFT_OUT: dict[Role, str] = {
    "counter": "row counters",
    "label": "labels",
    "quality": "quality flags",
    "text": "text",
    "empty": "empty",
    "unused": "times, identifiers or event markers",
}


def guess_role(candidate: Candidate, *, leading: bool = False, timed: bool = False) -> Role:
    """`leading` says that it is the file's first column, `timed` that the time is elsewhere."""
    name, cells = candidate.name, candidate.cells
    if candidate.is_empty:
        return "empty"
    if is_label(name, cells):
        return "label"
    if is_quality_name(name) and cells.nunique() <= _MOST_QUALITY_CODES:
        return "quality"
    if candidate.is_text:
        return "text"
    if _counts_rows(name, candidate.numbers.values, leading):
        return "counter"
    if _IDENTITY.intersection(words_of(name)[-1:]) and cells.nunique() == 1:
        return "unused"
    return "unused" if timed and (is_time_name(name) or is_calendar_name(name)) else "sensor"


def is_quality_name(name: str) -> bool:
    """True of "Quality" and "Temp_QC", but not of "Air quality"."""
    return is_called(name, _QUALITY, _QUALITY_FILLER) or bool(_QUALITY_SUFFIX.fullmatch(name))


def _counts_rows(name: str, values: Floats, leading: bool) -> bool:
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
        f"{listed(names)} ({description})"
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
