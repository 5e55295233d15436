"""Quality columns, which say whether the reading beside them can be believed."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from fsviz.records.account import Account
from fsviz.records.columns.candidate import Candidate, Candidates, with_role
from fsviz.records.names import is_called, quoted, vocabulary, words_of
from fsviz.records.table import as_text, sample
from fsviz.wording import counted

_QUALITY = vocabulary("quality qual qc qf qa qn validity dataintegrity flag flags")
_FILLER = vocabulary("code data value opc detail")
_SUFFIX = re.compile(r"(?i).*([\W_]q[cf]|[._]quality)")
_MAYBE_QUALITY = _QUALITY | vocabulary("status sts state q")
_OPC_GOOD, _OPC_UNCERTAIN = 192, 64  # codes below these are uncertain, and bad
_MOST_CODES = 12


def is_quality(name: str, cells: pd.Series) -> bool:
    """True of "Temp_QC", and of a "Pump status" that reads Good; not of "Air quality"."""
    if _MAYBE_QUALITY.isdisjoint(words_of(name)) or cells.nunique() > _MOST_CODES:
        return False
    if is_called(name, _QUALITY, _FILLER) or _SUFFIX.fullmatch(name):
        return True
    return _usual_flag(cells).lower() in ("good", str(_OPC_GOOD))


def without_bad(sensor: Candidate, quality: Candidate, account: Account) -> Candidate:
    """Bad is said in words or in OPC's codes. Other numbers differ between makers."""
    flags, usual = as_text(quality.cells), _usual_flag(quality.cells)
    bad = flags.str.match("bad|invalid", case=False).to_numpy()
    if usual == str(_OPC_GOOD):
        bad = bad | (quality.numbers.values < _OPC_UNCERTAIN)
    if bad.any():
        account.note(
            f"Counted as missing: {counted(bad.sum(), 'reading')} that "
            f"{quoted(quality.name)} calls bad."
        )
        values = np.where(bad, np.nan, sensor.numbers.values)
        return replace(sensor, numbers=replace(sensor.numbers, values=values))
    if unusual := (flags.dropna() != usual).sum():
        account.note(
            f"{quoted(quality.name)} is other than its usual {quoted(usual)} in "
            f"{counted(unusual, 'row')}; those readings were kept."
        )
    return sensor


def apply_quality(columns: Candidates, account: Account) -> Candidates:
    """In a wide table, a quality column speaks for the sensor on its left, if each has one."""
    pairs = [
        (left, right)
        for left, right in pairwise(columns.values())
        if (left.role, right.role) == ("sensor", "quality")
    ]
    each_has_one = len(pairs) == len(with_role(columns, "sensor"))
    return columns | {
        sensor.name: without_bad(sensor, quality, account)
        for sensor, quality in pairs
        if each_has_one or quality.name.startswith(sensor.name)
    }


def _usual_flag(cells: pd.Series) -> str:
    return next(iter(as_text(sample(cells)).mode()), "")
