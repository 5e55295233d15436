"""Making the readings missing that their flags call bad."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.records.account import Account
from fsviz.records.columns import flags
from fsviz.records.columns.candidate import Candidate, Candidates
from fsviz.records.columns.companions import (
    CHECKS,
    FLAG,
    INVALIDITY,
    MOST_CODES,
    NO_FLAGS,
    OF_READINGS,
    QUALITY,
    VALIDITY,
    find_companions,
    parted,
    speaks_opc,
)
from fsviz.records.columns.sentinels import is_code_like
from fsviz.records.names import all_quoted, name_key
from fsviz.records.table import as_text, is_text
from fsviz.types import Mask
from fsviz.wording import counted


def apply_quality(columns: Candidates, account: Account) -> Candidates:
    """Each flag column gets its role, and the readings that it calls bad become missing."""
    spoken_for = find_companions(columns)
    if not spoken_for:
        return columns
    columns = columns | {name: replace(columns[name], role="quality") for name in spoken_for}
    # A sensor that was bad throughout shows no good code, but its neighbours do.
    opc = any(speaks_opc(columns[name]) for name in spoken_for)
    found, unknown, lost = dict[str, None](), list[str](), Counter[str]()
    for name, sensors in spoken_for.items():
        flag, words = columns[name], parted(name)[1]
        if not sensors or (words and words <= NO_FLAGS):
            continue
        # One status for several readings may be the machine's.
        bad = _bad_rows(flag, words, opc, of_readings=len(sensors) == 1)
        if bad is None:
            unknown.append(name)
            bad = np.zeros(len(flag.cells), bool)
        found |= dict.fromkeys(as_text(flag.cells[bad].drop_duplicates()))
        if account.options.bad_flags is not None:
            bad = _named_rows(flag, account.options.bad_flags)
        for sensor in sensors if bad.any() else ():
            numbers = columns[sensor].numbers
            lost[name] += int(np.count_nonzero(~np.isnan(numbers.values[bad])))
            numbers = replace(numbers, values=np.where(bad, np.nan, numbers.values))
            columns[sensor] = replace(columns[sensor], numbers=numbers)
    unusual = {
        name: _unusual_flags(columns[name], columns[spoken_for[name][0]]) for name in unknown
    }
    _tell(tuple(found), {name: each for name, each in unusual.items() if each}, +lost, account)
    return columns


def _tell(
    found: tuple[str, ...], unknown: dict[str, list[str]], lost: Counter[str], account: Account
) -> None:
    if lost:
        readings = counted(lost.total(), "reading")
        account.note(f"Counted as missing: {readings} flagged bad in {all_quoted(lost)}.")
    reason = f"The flags that mean bad are {all_quoted(found)}." if found else "No flag means bad."
    unusual = tuple(dict.fromkeys(flag for each in unknown.values() for flag in each))
    if unknown:
        reason = (
            f"It is not known what {all_quoted(unusual)} in {all_quoted(unknown, 3)} means, so the "
            "readings with such a flag were kept."
        )
    alternatives = [(*found, *unusual), *((*found, flag) for flag in unusual[:5]), ()]
    account.settle("bad_flags", found, reason, alternatives, doubtful=bool(unknown), routine=True)


def _bad_rows(flag: Candidate, words: frozenset[str], opc: bool, of_readings: bool) -> Mask | None:
    """None if the flags are a maker's own."""
    codes = flag.numbers.values
    bad = _bad_codes(flag, words, opc) if not np.isnan(codes).all() else None
    if not is_text(flag.cells):
        return bad
    rows, spellings = flag.cells.factorize()
    verdicts = np.array([*map(flags.verdict, spellings), ""])
    if bad is None and not (verdicts != "").any():
        return None
    broadly = of_readings or not words.isdisjoint(OF_READINGS)
    said_bad = (verdicts == "bad") | ((verdicts == "trouble") & broadly)
    return said_bad[rows] if bad is None else said_bad[rows] | bad


def _bad_codes(flag: Candidate, words: frozenset[str], opc: bool) -> Mask | None:
    codes = flag.numbers.values
    usual, highest = flags.usual(codes), np.nanmax(codes)
    if words & INVALIDITY:
        return codes > 0
    if flags.speaks_opc_ua(codes):
        return flags.bad_by_opc_ua(codes)
    if speaks_opc(flag) or (opc and not np.nansum(codes % 4)):
        return flags.bad_by_opc(codes)
    if flags.is_share(codes):
        return codes < (50 if highest > 1 else 0.5)
    if words & VALIDITY or (
        words & {*QUALITY, "q"} and highest == 1 and (usual or is_text(flag.cells))
    ):
        return codes == 0
    if words & (CHECKS | FLAG) and usual == 1 and np.isin(codes, (4, 9)).any():
        return np.isin(codes, (4, 9))  # the oceanographers' scale, on which 1 is good
    return None


def _unusual_flags(flag: Candidate, sensor: Candidate) -> list[str]:
    """Those other than the commonest, unless their readings are missing anyway."""
    counts = flag.cells.value_counts(dropna=False)
    unusual = counts.index[1:].dropna()[:MOST_CODES]

    def matters(code: object) -> bool:
        values = pd.unique(sensor.numbers.values[(flag.cells == code).to_numpy()])
        return not all(np.isnan(each) or is_code_like(each) for each in values[:5])

    return as_text(pd.Series([*filter(matters, unusual)], dtype=flag.cells.dtype)).tolist()


def _named_rows(flag: Candidate, named: tuple[str, ...]) -> Mask:
    rows, spellings = as_text(flag.cells).factorize()
    keys = set(map(name_key, named))
    return np.array([*(name_key(each) in keys for each in spellings), False])[rows]
