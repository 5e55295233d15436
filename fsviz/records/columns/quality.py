"""Columns that speak about readings: which they are, whom they speak for, and what they say."""

import re
from collections import Counter
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pandas as pd

from fsviz.records.account import Account
from fsviz.records.columns import flags
from fsviz.records.columns.candidate import Candidate, Candidates, with_role
from fsviz.records.columns.keys import is_value_name
from fsviz.records.columns.sentinels import is_code_like
from fsviz.records.names import is_nameless, listed, name_key, vocabulary
from fsviz.records.table import as_text, is_text, sample
from fsviz.types import Floats, Mask
from fsviz.wording import counted

_CHECKS = vocabulary("qc qf qa qn qflag qartod dataintegrity statuscode")
_QUALITY = vocabulary("quality qual qualität qualitaet qualité calidad")
_FLAG = vocabulary("flag flags")
_VALIDITY = vocabulary("valid validity isvalid good isgood gültig")
_INVALIDITY = vocabulary("bad isbad invalid issystem")
_STATUS = vocabulary("status sts state q")
_REMARKS = vocabulary("source src origin questionable substituted annotated")
_UNCERTAINTY = vocabulary("uncertainty uncert unc")
_OF_READINGS = _CHECKS | _QUALITY | _FLAG | _VALIDITY | _INVALIDITY
_TELLING = _OF_READINGS | _STATUS | _REMARKS | _UNCERTAINTY
_FILLER = vocabulary("code data value val v pv opc ua detail is percent pct avg mean smp tot")
_MOST_CODES = 12
_FEWEST_PAIRS = 3


def is_quality(column: Candidate) -> bool:
    """With no look at the others: true of "Temp_QC", but not of "Air quality"."""
    subject, words = _parted(column.name)
    if not words or not len(filled := sample(column.cells)):
        return False
    few, values = filled.nunique() <= _MOST_CODES, column.numbers.values
    if words & _UNCERTAINTY - {"unc"} or (words & _CHECKS and (few or _is_share(values))):
        return True
    if not subject or re.search(r"(?i)[._]quality$", column.name):
        if words & (_VALIDITY | _INVALIDITY | _REMARKS - {"source", "src", "origin"}):
            return _is_bit(column) or "validity" in words
        if words & (_QUALITY | _FLAG) and (few or _usual(values) == 100):
            return True
    return bool(words & (_QUALITY | _FLAG | _STATUS)) and _speaks_of_quality(column, filled)


def apply_quality(columns: Candidates, account: Account) -> Candidates:
    """Each flag column gets its role, and the readings that it calls bad become missing."""
    spoken_for = _spoken_for(columns)
    if not spoken_for:
        return columns
    columns = columns | {name: replace(columns[name], role="quality") for name in spoken_for}
    # A sensor that was bad throughout shows no good code, but its neighbours do.
    opc = any(_speaks_opc(columns[name]) for name in spoken_for)
    found, unknown, lost = dict[str, None](), list[str](), Counter[str]()
    for name, sensors in spoken_for.items():
        flag, words = columns[name], _parted(name)[1]
        if not sensors or (words and words <= _REMARKS | _UNCERTAINTY):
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
        account.note(f"Counted as missing: {readings} flagged bad in {listed(lost)}.")
    reason = f"The flags that mean bad are {listed(found)}." if found else "No flag means bad."
    unusual = tuple(dict.fromkeys(flag for each in unknown.values() for flag in each))
    if unknown:
        reason = (
            f"It is not known what {listed(unusual)} in {listed(unknown, 3)} means, so the "
            "readings with such a flag were kept."
        )
    alternatives = [(*found, *unusual), *((*found, flag) for flag in unusual[:5]), ()]
    account.settle("bad_flags", found, reason, alternatives, doubtful=bool(unknown), routine=True)


def _parted(name: str) -> tuple[tuple[str, ...], frozenset[str]]:
    """What a name is about, and its telling words: "Flow QC [%]" gives flow, and qc."""
    name = re.sub(r"[\[(][^\])]*[^\d\])][^\])]*[\])]", "", name)
    name = re.sub(r"(?i)(status)\W?(code)|(is)\W?(system)$", r" \1\2\3\4", name.replace("_", " "))
    name = re.sub(r"(?i)statuscode|issystem", lambda word: word[0].lower(), name)
    pieces = re.findall(r"[^\W\d]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    words = [piece for piece in pieces if not piece.isdigit()]
    affixes = _TELLING | _FILLER
    ends = {word for way in (words, words[::-1]) for word in takewhile(affixes.__contains__, way)}
    subject = tuple(piece for piece in pieces if piece not in ends)
    return subject, frozenset(ends & _TELLING)


def _spoken_for(columns: Candidates) -> dict[str, list[str]]:
    """Each column of flags or the like, with the columns whose readings it speaks about."""
    parted = {name: _parted(name) for name in columns}
    readings = {
        name: parted[name][0]
        for name, each in columns.items()
        if each.role == "sensor" or is_value_name(name)
    }
    spoken_for = _nameless_pairs(with_role(columns, "sensor"))
    for name, (subject, words) in parted.items():
        if not words or columns[name].role in ("label", "counter"):
            continue
        others = {each: own for each, own in readings.items() if parted[each][1] < words}
        partners = [each for each, own in others.items() if own == subject]
        if columns[name].role == "quality" or words <= _REMARKS | _UNCERTAINTY:
            begun = [each for each, own in others.items() if own[: len(subject)] == subject]
            partners = partners or (begun if subject else [])
        if columns[name].role == "quality" or (partners and _fits(columns[name], subject, words)):
            spoken_for[name] = partners
    for name in spoken_for:
        readings.pop(name, None)
    loose = {name: parted[name] for name, partners in spoken_for.items() if not partners}
    return spoken_for | _by_place(list(columns), list(readings), loose)


def _fits(column: Candidate, subject: tuple[str, ...], words: frozenset[str]) -> bool:
    """Whether a column that is named after another holds what its name promises."""
    few = 0 < sample(column.cells).nunique() <= _MOST_CODES
    if words & (_VALIDITY | _INVALIDITY):
        return _is_bit(column) or _is_share(column.numbers.values)
    if words <= _STATUS:  # of a pump it is a sensor, but not of a value
        cells = sample(column.cells)
        judged = is_text(cells) and (cells.map(flags.verdict) != "").mean() > 0.8
        return few and (judged or (not subject and "status" in words))
    return few or bool(words & _UNCERTAINTY) or _is_share(column.numbers.values)


def _by_place(
    names: list[str], readings: list[str], loose: dict[str, tuple[tuple[str, ...], frozenset[str]]]
) -> dict[str, list[str]]:
    """One "Quality" speaks for the row. Several speak each for the readings on one side of it."""
    spoken_for = {}
    for words in {words for _, words in loose.values()}:
        alike = [name for name in loose if loose[name][1] == words]
        if len(alike) == 1 and all(piece.isdigit() for piece in loose[alike[0]][0]):
            spoken_for[alike[0]] = readings
            continue
        in_turn = [name for name in names if name in alike or name in readings]
        waiting: list[str] = []
        for name in in_turn[:: -1 if in_turn[0] in alike else 1]:
            if name in alike:
                named = not all(piece.isdigit() for piece in loose[name][0])
                spoken_for[name], waiting = waiting[-1:] if named else waiting, []
            else:
                waiting.append(name)
    return spoken_for


def _nameless_pairs(sensors: Candidates) -> dict[str, list[str]]:
    """A flag after each reading shows in the last columns: every second one holds the same code."""
    pairs, usual, ordered = {}, set(), list(sensors.values())[::-1]
    for flag, reading in zip(ordered[::2], ordered[1::2], strict=False):
        if not (is_nameless(flag.name) and flag.is_whole):
            break
        codes = sample(flag.cells)
        usual.add(_usual(flag.numbers.values))
        if len(usual) > 1 or codes.nunique() > _MOST_CODES or codes.hasnans:
            break
        if sample(reading.cells).nunique() < codes.nunique():
            break
        pairs[flag.name] = [reading.name]
    moving = sum(sample(sensors[name].cells).nunique() > _MOST_CODES for (name,) in pairs.values())
    enough = _FEWEST_PAIRS - (not usual <= {0, 1})  # 0 and 1 may as well be switches
    switched = usual <= {0, 1} and not all(_is_rarely_set(sensors[name]) for name in pairs)
    return pairs if moving >= enough and not switched else {}


def _is_rarely_set(flag: Candidate) -> bool:
    return bool(np.mean(flag.numbers.values == _usual(flag.numbers.values)) > 0.8)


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
    broadly = of_readings or not words.isdisjoint(_OF_READINGS)
    said_bad = (verdicts == "bad") | ((verdicts == "trouble") & broadly)
    return said_bad[rows] if bad is None else said_bad[rows] | bad


def _bad_codes(flag: Candidate, words: frozenset[str], opc: bool) -> Mask | None:
    codes = flag.numbers.values
    usual, highest = _usual(codes), np.nanmax(codes)
    if words & _INVALIDITY:
        return codes > 0
    if flags.speaks_opc_ua(codes):
        return flags.bad_by_opc_ua(codes)
    if _speaks_opc(flag) or (opc and not np.nansum(codes % 4)):
        return flags.bad_by_opc(codes)
    if _is_share(codes):
        return codes < (50 if highest > 1 else 0.5)
    if words & _VALIDITY or (words & _QUALITY and highest == 1 and (usual or is_text(flag.cells))):
        return codes == 0
    if words & (_CHECKS | _FLAG) and usual == 1 and np.isin(codes, (4, 9)).any():
        return np.isin(codes, (4, 9))  # the oceanographers' scale, on which 1 is good
    return None


def _speaks_opc(flag: Candidate) -> bool:
    """Among the bits of a maker's own flags, 192 could be two faults at once."""
    codes, words = flag.numbers.values, _parted(flag.name)[1]
    if flags.is_opc_good(usual := _usual(codes)) or (usual == 128 and words & _QUALITY):
        return True
    good = flags.is_opc_good(codes)
    return bool(good.any() and (words & _QUALITY or not np.nansum(codes % 4)))


def _speaks_of_quality(column: Candidate, filled: pd.Series) -> bool:
    """A status that reads Running or Fault is a machine's, and one of Good or Bad a reading's."""
    if filled.nunique() > 3 * _MOST_CODES:
        return False
    if is_text(filled):
        verdicts = filled.map(flags.verdict)
        plain = (verdicts == "bad") | filled.str.contains(r"(?i)good|^\{.*\}$")
        if plain.any() and (plain | (verdicts != "")).mean() > 0.8:
            return True
    codes = column.numbers.values
    few = filled.nunique() <= _MOST_CODES
    return few and (flags.speaks_opc_ua(codes) or _speaks_opc(column))


def _unusual_flags(flag: Candidate, sensor: Candidate) -> list[str]:
    """Those other than the commonest, unless their readings are missing anyway."""
    counts = flag.cells.value_counts(dropna=False)
    unusual = counts.index[1:].dropna()[:_MOST_CODES]

    def matters(code: object) -> bool:
        values = pd.unique(sensor.numbers.values[(flag.cells == code).to_numpy()])
        return not all(np.isnan(each) or is_code_like(each) for each in values[:5])

    return as_text(pd.Series([*filter(matters, unusual)], dtype=flag.cells.dtype)).tolist()


def _named_rows(flag: Candidate, named: tuple[str, ...]) -> Mask:
    rows, spellings = as_text(flag.cells).factorize()
    keys = set(map(name_key, named))
    return np.array([*(name_key(each) in keys for each in spellings), False])[rows]


def _is_bit(column: Candidate) -> bool:
    codes = column.numbers.values
    return not column.is_text and bool((np.isnan(codes) | np.isin(codes, (0, 1))).all())


def _is_share(codes: Floats) -> bool:
    """Of good samples: a percentage or a fraction that reaches the whole, and is mostly high."""
    codes = codes[~np.isnan(codes)]
    if not len(codes) or codes.min() < 0:
        return False
    whole = codes.max()
    return bool((whole == 100 or (whole == 1 and (codes % 1).any())) and _usual(codes) > whole / 2)


def _usual(codes: Floats) -> float:
    return next(iter(sample(pd.Series(codes, copy=False)).mode()), np.nan)
