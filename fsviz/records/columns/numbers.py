"""Numbers as people write them: decimal commas, grouped digits, units, ON and OFF."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pandas as pd
import pyarrow as pa

from fsviz.records.account import Account
from fsviz.records.columns.flags import verdict
from fsviz.records.columns.units import MULTIPLES, is_unit, prefix_factors
from fsviz.records.names import quoted, vocabulary
from fsviz.records.table import Table, is_text, sample, translated
from fsviz.types import Floats, Mask

MISSING_WORDS = vocabulary(
    "nan -nan +nan na n/a n.a. n.a n/d nd null (null) <null> none nil nat <na> \\n mm missing bad "
    "unavailable unknown undefined invalid error err - -- --- ---- \N{EN DASH} \N{EM DASH} ? ?? "
    "??? . * ** *** **** #n/a #na #nv #value! #div/0! #ref! #num! #null! #name? 1.#qnan -1.#ind"
) | {
    "no data", "nodata", "bad input", "not available", "no value", "i/o timeout", "comm fail",
    "scan off", "pt created", "intf shut", "calc failed", "not connect",
}  # fmt: skip
_ON = vocabulary("on true yes open opened running run active enabled wahr vrai ein an ja oui")
_OFF = vocabulary(
    "off false no closed close stopped stop inactive disabled falsch faux aus nein non"
)
# Alone these could mean anything, so a column must have both of a pair and no other word.
_SWITCH_PAIRS = ({"t": 1.0, "f": 0.0}, {"y": 1.0, "n": 0.0}, {"high": 1.0, "low": 0.0})
SWITCH_WORDS = dict.fromkeys(_ON, 1.0) | dict.fromkeys(_OFF, 0.0)

MARKS = {"point": (".", ","), "comma": (",", ".")}  # the decimal mark and the thousands mark
_SPACERS = (
    " '\N{RIGHT SINGLE QUOTATION MARK}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"
)
_MINUSES = "\N{MINUS SIGN}\N{EN DASH}\N{FULLWIDTH HYPHEN-MINUS}"
_FULL_WIDTH = {ord(character) + 0xFEE0: character for character in "0123456789.,+"}
_COMMAS_TO_POINTS = bytes.maketrans(b",.", b".?")


def _grammar(mark: str, thousands: str) -> str:
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:,[0-9]{{2}})*[{thousands}{_SPACERS}][0-9]{{3}})+"
    return rf"[-+]?(?:(?:{grouped}|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?"


_GRAMMARS = {decimal: _grammar(*marks) for decimal, marks in MARKS.items()}
_LONGEST_NUMBER = 80
_WITH_SUFFIX = r"([0-9])\s*([A-DF-Za-df-z%‰°º℃℉µμΩ][^\s,;|]{0,11})$"
_MAYBE_AMOUNT = "[^a-z]{0,4}(?:[0-9\uff10-\uff19]|inf|∞|date)"
_WITH_STATUS = r"^(.*?\S)\s*(?:\{([\w ,]*)\}(?: @ \w+)?|[\[(]([A-Za-z][\w ,:-]*)[\])])$"
_WITH_MARK = r"^([-+0-9.,]*[0-9]) ?[&*#@!?]{1,2}$"
_HEXADECIMAL = r"(?:0[xX]|16#)[0-9A-Fa-f]{1,8}"
_INFINITY = r"^[-+]?(?i:inf|infinity|∞|1\.#inf)$"
_RESPELLINGS = (
    (r"^(?:=\"(.*)\"|'([^']*)'?)$", r"\1\2"),  # shielded from a spreadsheet
    (rf"^[{_MINUSES}]([0-9., ])", r"-\1"),
    (r"^([-+]) +", r"\1"),
    (r"^(?:\(([0-9.,]+)\)|([0-9.,]+)-)$", r"-\1\2"),  # accountants' minus
    (r"^([-+]?[0-9]*\.[0-9]+)[dD]([-+][0-9]+)$", r"\1e\2"),  # Fortran's exponent
    (r"^(-?)[$€£¥] ?([-0-9.,]+)$", r"\1\2"),
    (r"^(?:/Date\(([0-9]+)(?:[-+][0-9]{4})?\)/|([0-9]{9,}):)$", r"\1\2"),  # wrapped epochs
    (r"^([-0-9.,]+) ?([KM]) ([a-z]+/s)$", r"\1 \2\3"),  # 1.2K req/s
    (_INFINITY, "1e999"),
)
_ANY_RESPELLING = "|".join(spelling for spelling, _ in _RESPELLINGS)


@dataclass(frozen=True)
class Numbers:
    """A column as floats. `strays` marks the words that are neither a number nor "missing"."""

    values: Floats
    strays: Mask
    unit: str = ""
    remarks: tuple[str, ...] = ()  # on how cells other than plain numbers were read


def decimal_marks(cell: str) -> tuple[str, ...]:
    """The decimal marks under which a cell is a number."""
    if len(cell) > _LONGEST_NUMBER:
        return ()
    return tuple(decimal for decimal, grammar in _GRAMMARS.items() if re.fullmatch(grammar, cell))


def is_number(cell: str) -> bool:
    """Under either decimal mark, with or without a unit."""
    cell = re.sub(_WITH_MARK, r"\1", _status_apart(cell)[0])
    for spelling, plain in _RESPELLINGS:
        cell = re.sub(spelling, plain, cell)
    if (suffix := re.search(_WITH_SUFFIX, cell)) and (is_unit(suffix[2]) or suffix[2] in MULTIPLES):
        cell = cell[: suffix.end(1)]
    return bool(decimal_marks(cell.translate(_FULL_WIDTH)))


def _status_apart(cell: str) -> tuple[str, bool]:
    """Without a status such as {ok} or (Bad), and whether that was bad."""
    found = re.match(_WITH_STATUS, cell) if len(cell) <= _LONGEST_NUMBER else None
    if not found or (found[3] and not verdict(found[3])):
        return cell, False
    return found[1], any(
        verdict(each) in ("bad", "trouble") for each in (found[2] or found[3] or "").split(",")
    )


def settle_decimal(table: Table, account: Account) -> str:
    """The file's decimal mark, from the numbers that can be read in one way only."""
    samples = [sample(column) for _, column in table.cells.items()]
    parsed = any(each.dtype.kind == "f" and (each != each.round()).any() for each in samples)
    samples = [each for each in samples if is_text(each)]
    cells = _without_units(pd.concat([pd.Series([], dtype="str"), *samples]))
    point, comma = (cells.str.fullmatch(_GRAMMARS[decimal]) for decimal in MARKS)
    guess, unsettled = ("comma" if comma.sum() > point.sum() else "point"), cells[:0]
    if parsed and table.decimal:
        guess = table.decimal
    elif point.equals(comma) and not parsed:
        # Semicolons go with decimal commas; elsewhere only a comma is in question.
        separator = account.guesses.get("separator")
        continental = separator is not None and separator.value == "semicolon"
        unsettled = cells[point & cells.str.contains("[.,]" if continental else ",")]
        with_commas = unsettled.str.contains(",").any()
        if len(unsettled) and any(map(_groups_thousands, samples)):
            guess, unsettled = ("point" if with_commas else "comma"), cells[:0]
        elif continental and with_commas:
            guess = "comma"
    reason = f"The decimal mark is a {guess}."
    if doubtful := len(unsettled) > 0:
        reason = f"{quoted(unsettled.iloc[0])} is ambiguous; a decimal {guess} was assumed."
    return account.settle(
        "decimal", guess, reason, MARKS, doubtful=doubtful, routine=guess == "point"
    )


def _groups_thousands(cells: pd.Series) -> bool:
    """A column with 987 and 1,234, but never 1,23, is one of whole numbers."""
    hundreds, grouped = (cells.str.fullmatch(shape) for shape in (r"\d{3}", r"\d{1,3}[.,]\d{3}"))
    return hundreds.any() and cells[grouped].nunique() >= 3


def read_numbers(column: pd.Series, decimal: str, *, insist: bool = False) -> Numbers:
    """A column that plainly has the other decimal mark keeps it, unless we `insist`."""
    if column.dtype.kind == "M":
        return Numbers(np.full(len(column), np.nan), column.notna().to_numpy())
    if not is_text(column):
        return Numbers(np.asarray(column.array, dtype=float), np.zeros(len(column), dtype=bool))
    possible = [decimal_marks(cell) for cell in sample(column).tolist()]
    fits = Counter(chain.from_iterable(possible))
    marks = [decimal] if insist else sorted(MARKS, key=lambda mark: (-fits[mark], mark != decimal))
    if fits[marks[0]] == len(possible):
        with suppress(pa.ArrowInvalid):
            plain = column if marks[0] == "point" else translated(column, _COMMAS_TO_POINTS)
            return Numbers(_cast(plain), np.zeros(len(column), dtype=bool))
    values = _parse(column, marks[:1]) if fits else np.full(len(column), np.nan)
    strays = np.isnan(values) & column.notna().to_numpy()
    if not strays.any():
        return Numbers(values, strays)
    codes, words = column[strays].factorize()
    rest = _read_words(pd.Series(words), marks, beside_bare=not np.isnan(values).all())
    values[strays] = rest.values[codes]
    strays[strays] = rest.strays[codes]
    return Numbers(values, strays, rest.unit, rest.remarks)


def _read_words(words: pd.Series, marks: list[str], *, beside_bare: bool) -> Numbers:
    """The distinct cells that are no plain number. `beside_bare` says that the column has such."""
    bad = np.zeros(len(words), bool)
    if words.str.contains(r"[\])}]").any():
        rests, verdicts = zip(*map(_status_apart, words.tolist()), strict=True)
        words, bad = pd.Series(rests, dtype="str"), np.array(verdicts)
    if marked := words.str.match(_WITH_MARK).any():
        words = words.str.replace(_WITH_MARK, r"\1", regex=True)
    lowered = words.str.lower()
    missing = lowered.isin(MISSING_WORDS).to_numpy() | bad
    pair = next((each for each in _SWITCH_PAIRS if each.keys() == {*lowered[~missing][:9]}), {})
    switches = lowered.map(SWITCH_WORDS | ({} if beside_bare else pair)).to_numpy(dtype=float)
    values, unit, scaled = switches, "", False
    if lowered.str.match(_MAYBE_AMOUNT).any():
        amounts, unit, scaled = _read_amounts(words, marks, beside_bare=beside_bare)
        values = np.fmax(amounts, switches)
    remarks = {
        "Words such as ON and OFF were read as 1 and 0": not np.isnan(switches).all(),
        "Numbers with a bad status after them count as missing": bad.any(),
        "Marks such as * after numbers were passed over": marked,
        "Multiples such as K and Mil were multiplied out": scaled,
    }
    told = tuple(remark for remark, holds in remarks.items() if holds)
    return Numbers(np.where(bad, np.nan, values), np.isnan(values) & ~missing, unit, told)


def _read_amounts(
    words: pd.Series, marks: list[str], *, beside_bare: bool
) -> tuple[Floats, str, bool]:
    """Numbers in an unusual spelling or with a unit; that unit; and whether it was a multiple."""
    if words.str.contains("[\uff10-\uff19]").any():
        words = words.str.translate(_FULL_WIDTH)
    if words.str.match(_ANY_RESPELLING).any():
        for spelling, plain in _RESPELLINGS:
            words = words.str.replace(spelling, plain, regex=True)
    values = _parse(words, marks)
    hexadecimal = words.str.fullmatch(_HEXADECIMAL).to_numpy()
    values[hexadecimal] = [int(word[2:].lstrip("#"), 16) for word in words[hexadecimal]]
    amounts = np.where(np.isnan(values), _parse(_without_units(words), marks), np.nan)
    if np.isnan(amounts).all():
        return values, "", False
    suffixes = words[~np.isnan(amounts)].str.replace(f"^.*?{_WITH_SUFFIX}", r"\2", regex=True)
    # K alone is kelvin.
    among_others = (beside_bare and len(suffixes) > 2) or suffixes.nunique() > 1
    multiples = suffixes.isin(MULTIPLES).all() and set(suffixes) != {"B"}  # and B is bytes
    if scaled := multiples and (among_others or len(suffixes.iloc[0]) > 1):
        unit, factors = "", MULTIPLES
    else:
        unit = _usual_unit(words, suffixes)
        factors = prefix_factors(unit) if unit else {}
    with np.errstate(over="ignore"):
        values[suffixes.index] = amounts[suffixes.index] * suffixes.map(factors).to_numpy(float)
    return values, unit, scaled


def _usual_unit(words: pd.Series, suffixes: pd.Series) -> str:
    """A known unit, or any word that follows most of many numbers after a space."""
    usual = str(suffixes.value_counts().index[0])
    following = words.str.endswith(f" {usual}").sum()
    return usual if is_unit(usual) or (following >= 5 and following > 0.9 * len(words)) else ""


def _without_units(cells: pd.Series) -> pd.Series:
    return cells.str.replace(_WITH_SUFFIX, r"\1", regex=True)


def _parse(cells: pd.Series, marks: list[str]) -> Floats:
    """Each cell under the first decimal mark that fits it, or NaN."""
    values = np.full(len(cells), np.nan)
    for decimal in marks:
        mark, thousands = MARKS[decimal]
        fitting = cells.str.fullmatch(_GRAMMARS[decimal]).to_numpy() & np.isnan(values)
        if not fitting.any():
            continue
        digits = cells[fitting].str.replace(f"[{thousands}{_SPACERS}]", "", regex=True)
        values[fitting] = _cast(digits if mark == "." else translated(digits, _COMMAS_TO_POINTS))
    return values


def _cast(cells: pd.Series | pa.Array) -> Floats:
    array = cells if isinstance(cells, pa.Array) else pa.array(cells)
    return array.cast(pa.float64()).to_numpy(zero_copy_only=False)
