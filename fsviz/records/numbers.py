"""Numbers as people write them: decimal commas, grouped digits, units, ON and OFF."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from fsviz.records.account import Account
from fsviz.records.names import quoted, vocabulary
from fsviz.records.table import is_text, sample
from fsviz.records.units import PREFIXES, is_unit
from fsviz.types import Floats, Mask

MISSING_WORDS = vocabulary(
    "nan -nan +nan na n/a n.a. n.a n/d nd null (null) <null> none nil nat <na> \\n mm missing bad "
    "unavailable unknown undefined invalid error err - -- --- ---- – — ? ?? ??? . * ** *** **** "
    "#n/a #na #nv #value! #div/0! #ref! #num! #null! #name? 1.#qnan -1.#ind -1.#qnan"
) | {"no data", "bad input", "not available", "no value", "i/o timeout", "comm fail"}
SWITCH_WORDS = {
    **dict.fromkeys(vocabulary("on true yes open opened running run active wahr vrai ein"), 1.0),
    **dict.fromkeys(
        vocabulary("off false no closed close stopped stop inactive falsch faux aus"), 0.0
    ),
}

_SPACERS = " '’\u00a0\u202f\u2009"
_MARKS = {"point": (".", ","), "comma": (",", ".")}  # the decimal mark and the thousands mark


def _grammar(decimal: str) -> str:
    mark, thousands = _MARKS[decimal]
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:,[0-9]{{2}})*[{thousands}{_SPACERS}][0-9]{{3}})+"
    return rf"[-+]?(?:(?:{grouped}|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?"


_GRAMMARS = {decimal: _grammar(decimal) for decimal in _MARKS}
_MATCHERS = {decimal: re.compile(grammar) for decimal, grammar in _GRAMMARS.items()}
_SUFFIX = r"\s*([A-Za-z%‰°º℃℉µμΩ][^\s,;|]{0,11})$"
_RESPELLINGS = (
    (r"^(?:=\"(.*)\"|'([^']*)'?)$", r"\1\2"),  # shielded from a spreadsheet
    (r"^[−–]([0-9., ])", r"-\1"),
    (r"^([-+]) +", r"\1"),
    (r"^(?:\(([0-9.,]+)\)|([0-9.,]+)-)$", r"-\1\2"),  # accountants' minus
    (r"^([-+]?[0-9]*\.[0-9]+)[dD]([-+][0-9]+)$", r"\1e\2"),  # Fortran's exponent
    (r"(?i)^[-+]?(?:inf|infinity|∞|1\.#inf)$", "1e999"),
)


@dataclass(frozen=True)
class Numbers:
    """A column as floats. `strays` marks the words that are neither a number nor "missing"."""

    values: Floats
    strays: Mask
    unit: str = ""
    switched: bool = False  # has words such as ON and OFF


def is_number(cell: str) -> bool:
    """Under either decimal mark, with or without a unit."""
    if (suffix := re.search(_SUFFIX, cell)) and is_unit(suffix[1]):
        cell = cell[: suffix.start()]
    cell = cell.lstrip("+-−– ")
    return any(matcher.fullmatch(cell) for matcher in _MATCHERS.values())


def settle_decimal(columns: Iterable[pd.Series], account: Account) -> str:
    """The file's decimal mark, from the numbers that can be read in one way only."""
    samples = [_without_units(sample(column)) for column in columns if is_text(column)]
    cells = pd.concat(samples) if samples else pd.Series([], dtype="str")
    point, comma = (cells.str.fullmatch(_GRAMMARS[decimal]) for decimal in _MARKS)
    guess, unsettled = ("comma" if comma.sum() > point.sum() else "point"), cells[:0]
    if point.equals(comma):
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
    if len(unsettled):
        reason = f"{quoted(unsettled.iloc[0])} can be read in two ways; the decimal mark was taken to be a {guess}."
    return account.settle(
        "decimal", guess, reason, _MARKS, doubtful=len(unsettled) > 0, routine=guess == "point"
    )


def _groups_thousands(cells: pd.Series) -> bool:
    """A column with 987 and 1,234, but never 1,23, is one of whole numbers."""
    hundreds, grouped = (cells.str.fullmatch(shape) for shape in (r"\d{3}", r"\d{1,3}[.,]\d{3}"))
    return hundreds.any() and cells[grouped].nunique() >= 3


def read_numbers(column: pd.Series, decimal: str, *, insist: bool = False) -> Numbers:
    """Unless we `insist` on the file's decimal mark, a column that plainly has the other keeps it."""
    no_strays = np.zeros(len(column), dtype=bool)
    if column.dtype.kind == "M":
        return Numbers(np.full(len(column), np.nan), column.notna().to_numpy())
    if not is_text(column):
        return Numbers(column.to_numpy(dtype=float), no_strays)
    cells = sample(column)
    fits = {mark: cells.str.fullmatch(grammar).sum() for mark, grammar in _GRAMMARS.items()}
    marks = [decimal] if insist else sorted(fits, key=lambda mark: (-fits[mark], mark != decimal))
    if marks[0] == "point" and fits["point"] == len(cells):
        try:
            return Numbers(_cast(column), no_strays)
        except pa.ArrowInvalid:
            pass
    values = _parse(column, marks[:1])
    strays = np.isnan(values) & column.notna().to_numpy()
    if not strays.any():
        return Numbers(values, strays)
    codes, words = column[strays].factorize()
    rest = _read_words(pd.Series(words), marks)
    values[strays] = rest.values[codes]
    strays[strays] = rest.strays[codes]
    return Numbers(values, strays, rest.unit, rest.switched)


def _read_words(words: pd.Series, marks: list[str]) -> Numbers:
    lowered = words.str.lower()
    switches = lowered.map(SWITCH_WORDS).to_numpy(dtype=float)
    for spelling, plain in _RESPELLINGS:
        words = words.str.replace(spelling, plain, regex=True)
    values = np.fmax(_parse(words, marks), switches)
    amounts = np.where(np.isnan(values), _parse(_without_units(words), marks), np.nan)
    suffixes = words[~np.isnan(amounts)].str.extract(_SUFFIX)[0]
    unit = next((suffix for suffix in suffixes.value_counts().index[:1] if is_unit(suffix)), "")
    if unit:
        with np.errstate(over="ignore"):
            values[suffixes.index] = amounts[suffixes.index] * suffixes.map(_factors(unit))
    strays = np.isnan(values) & ~lowered.isin(MISSING_WORDS).to_numpy()
    return Numbers(values, strays, unit, switched=not np.isnan(switches).all())


def _factors(unit: str) -> dict[str, float]:
    """What turns kW or mW into W: dashboards change the prefix from one row to the next."""
    if unit[-1] in "23²³":
        return {unit: 1.0}
    prefixed = unit[0] in PREFIXES and is_unit(unit[1:])
    base, scale = (unit[1:], PREFIXES[unit[0]]) if prefixed else (unit, 1.0)
    return {prefix + base: size / scale for prefix, size in {**PREFIXES, "": 1.0}.items()}


def _without_units(cells: pd.Series) -> pd.Series:
    return cells.str.replace(r"([0-9])\s*[A-DF-Za-df-z%‰°º℃℉µμΩ][^\s,;|]{0,11}$", r"\1", regex=True)


def _parse(cells: pd.Series, marks: list[str]) -> Floats:
    """Each cell under the first decimal mark that fits it, or NaN."""
    values = np.full(len(cells), np.nan)
    for decimal in marks:
        mark, thousands = _MARKS[decimal]
        fitting = cells.str.fullmatch(_GRAMMARS[decimal]).to_numpy() & np.isnan(values)
        digits = cells[fitting].str.replace(f"[{thousands}{_SPACERS}]", "", regex=True)
        values[fitting] = _cast(digits if mark == "." else digits.str.replace(mark, "."))
    return values


def _cast(cells: pd.Series) -> Floats:
    return pa.array(cells).cast(pa.float64()).to_numpy(zero_copy_only=False)
