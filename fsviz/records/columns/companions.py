"""Columns that speak about readings, as flags and uncertainties do, and whom they speak for."""

import re
from itertools import takewhile

import numpy as np
import pandas as pd

from fsviz.records.columns import flags
from fsviz.records.columns.candidate import Candidate, Candidates, with_role
from fsviz.records.columns.keys import is_value_name
from fsviz.records.names import is_nameless, vocabulary
from fsviz.records.table import is_text, sample

CHECKS = vocabulary("qc qf qa qn qflag qartod dataintegrity statuscode")
QUALITY = vocabulary("quality qual qualität qualitaet qualité calidad")
FLAG = vocabulary("flag flags")
VALIDITY = vocabulary("valid validity isvalid good isgood gültig")
INVALIDITY = vocabulary("bad isbad invalid issystem")
_STATUS = vocabulary("status sts state q")
_REMARKS = vocabulary("source src origin questionable substituted annotated")
_UNCERTAINTY = vocabulary("uncertainty uncert unc sigma stderr")
OF_READINGS = CHECKS | QUALITY | FLAG | VALIDITY | INVALIDITY
NO_FLAGS = _REMARKS | _UNCERTAINTY
_TELLING = OF_READINGS | _STATUS | NO_FLAGS
_FILLER = vocabulary("code data value val v pv opc ua detail is percent pct avg mean smp tot")
MOST_CODES = 12
_FEWEST_PAIRS = 3


def is_quality(column: Candidate) -> bool:
    """With no look at the others: true of "Temp_QC", but not of "Air quality"."""
    subject, words = parted(column.name)
    if not words or not len(filled := sample(column.cells)):
        return False
    few, values = filled.nunique() <= MOST_CODES, column.numbers.values
    if words & {"uncertainty", "uncert"} or (words & CHECKS and (few or flags.is_share(values))):
        return True
    if not subject or re.search(r"(?i)[._]quality$", column.name):
        if words & (VALIDITY | INVALIDITY | _REMARKS - {"source", "src", "origin"}):
            return _is_bit(column) or "validity" in words
        if words & (QUALITY | FLAG) and (few or flags.usual(values) == 100):
            return True
    return bool(words & (QUALITY | FLAG | _STATUS)) and _speaks_of_quality(column, filled)


def find_companions(columns: Candidates) -> dict[str, list[str]]:
    """Each column of flags or the like, with the columns whose readings it speaks about."""
    parts = {name: parted(name) for name in columns}
    readings = {
        name: parts[name][0]
        for name, each in columns.items()
        if each.role == "sensor" or is_value_name(name)
    }
    spoken_for = _nameless_pairs(with_role(columns, "sensor"))
    for name, (subject, words) in parts.items():
        if not words or columns[name].role in ("label", "counter"):
            continue
        others = {each: own for each, own in readings.items() if parts[each][1] < words}
        partners = [each for each, own in others.items() if own == subject]
        if columns[name].role == "quality" or words <= NO_FLAGS:
            begun = [each for each, own in others.items() if own[: len(subject)] == subject]
            partners = partners or (begun if subject else [])
        if columns[name].role == "quality" or (partners and _fits(columns[name], subject, words)):
            spoken_for[name] = partners
    for name in spoken_for:
        readings.pop(name, None)
    loose = {name: parts[name] for name, partners in spoken_for.items() if not partners}
    return spoken_for | _by_place(list(columns), list(readings), loose)


def parted(name: str) -> tuple[tuple[str, ...], frozenset[str]]:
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


def _fits(column: Candidate, subject: tuple[str, ...], words: frozenset[str]) -> bool:
    """Whether a column that is named after another holds what its name promises."""
    few = 0 < sample(column.cells).nunique() <= MOST_CODES
    if words & (VALIDITY | INVALIDITY):
        return _is_bit(column) or flags.is_share(column.numbers.values)
    if words <= _STATUS:  # of a pump it is a sensor, but not of a value
        cells = sample(column.cells)
        judged = is_text(cells) and (cells.map(flags.verdict) != "").mean() > 0.8
        true_or_false = words == {"q"} and (is_text(cells) or not subject) and _is_bit(column)
        return few and (judged or true_or_false or (not subject and "status" in words))
    return few or bool(words & _UNCERTAINTY) or flags.is_share(column.numbers.values)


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
                # One that is named for something else counts only if each reading has such a flag.
                unrelated = named and len(alike) != len(readings)
                spoken_for[name], waiting = [] if unrelated else waiting, []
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
        usual.add(flags.usual(flag.numbers.values))
        if len(usual) > 1 or codes.nunique() > MOST_CODES or codes.hasnans:
            break
        if sample(reading.cells).nunique() < codes.nunique():
            break
        pairs[flag.name] = [reading.name]
    moving = sum(sample(sensors[name].cells).nunique() > MOST_CODES for (name,) in pairs.values())
    enough = _FEWEST_PAIRS - (not usual <= {0, 1})  # 0 and 1 may as well be switches
    switched = usual <= {0, 1} and not all(_is_rarely_set(sensors[name]) for name in pairs)
    return pairs if moving >= enough and not switched else {}


def _is_rarely_set(flag: Candidate) -> bool:
    return bool(np.mean(flag.numbers.values == flags.usual(flag.numbers.values)) > 0.8)


def speaks_opc(flag: Candidate) -> bool:
    """Among the bits of a maker's own flags, 192 could be two faults at once."""
    codes, words = flag.numbers.values, parted(flag.name)[1]
    if flags.is_opc_good(usual := flags.usual(codes)) or (usual == 128 and words & QUALITY):
        return True
    good = flags.is_opc_good(codes)
    return bool(good.any() and (words & QUALITY or not np.nansum(codes % 4)))


def _speaks_of_quality(column: Candidate, filled: pd.Series) -> bool:
    """A status that reads Running or Fault is a machine's, and a Moderate quality is the air's."""
    if filled.nunique() > 3 * MOST_CODES:
        return False
    if is_text(filled):
        verdicts = filled.map(flags.verdict)
        plain = (verdicts == "bad") | filled.str.contains(r"(?i)good|^\{.*\}$")
        if plain.any() and (plain | (verdicts != "")).mean() >= (
            1 if parted(column.name)[0] else 0.8
        ):
            return True
    codes = column.numbers.values
    few = filled.nunique() <= MOST_CODES
    return few and (flags.speaks_opc_ua(codes) or speaks_opc(column))


def _is_bit(column: Candidate) -> bool:
    codes = column.numbers.values
    return not column.is_text and bool((np.isnan(codes) | np.isin(codes, (0, 1))).all())
