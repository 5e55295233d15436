"""Cutting written times into their numbers.

With each digit turned into a 0, a column of a million times has only a few shapes. A regular
expression finds the fields once per shape, and NumPy reads the digits at those places.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from fsviz.records.table import translated
from fsviz.types import Floats, Ints

_MONTHS = {
    prefix: number
    for number, prefixes in enumerate(
        (
            "jan ene gen jän", "feb fév fev", "mar mär mrz mrt", "apr avr abr",
            "may mai mei mag maj", "jun juin giu", "jul juil lug", "aug aoû aou ago", "sep set",
            "oct okt ott out", "nov", "dec dez déc dic",
        ),
        1,
    )
    for prefix in prefixes.split()
}  # fmt: skip
_ZONE_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "mez": 1,
    "mesz": 2, "eet": 2, "eest": 3, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7,
    "mdt": -6, "pst": -8, "pdt": -7, "jst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13,
}  # fmt: skip

_MONTH = rf"(?:{'|'.join(_MONTHS)})[^\W\d_]{{0,7}}\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>0000|00)"
_WEEKDAY = r"(?:[^\W\d_]{2,10}\.?,? +)?"
_WEEKDAY_AFTER = r"(?: ?\([^\W\d_]{1,9}\))?"
_DATES = (
    rf"(?P<year>0000)[-/._年] ?(?P<month>00?|{_MONTH})[-/._月] ?(?P<day>00?)[日.]?{_WEEKDAY_AFTER}",
    r"(?P<left>00?)(?P<mark>[-/.]) ?(?P<middle>00?)(?P=mark) ?(?P<right>0000|00)\.?",
    r"(?P<left>00?) (?P<middle>00?) (?P<right>0000)",
    r"(?P<year>0000) (?P<month>00?) (?P<day>00?)",
    rf"{_DAY}(?:[-/ ]| de )?(?P<month>{_MONTH})(?:[-/, ]*| de ){_YEAR}",
    rf"(?P<month>{_MONTH})[-/ ]?{_DAY}[-/, ]+{_YEAR}",
)
_WITHOUT_YEAR = (
    r"(?P<left>00?)[-/.](?P<middle>00?)\.?",
    rf"{_DAY}[-/ ]?(?P<month>{_MONTH})",
    rf"(?P<month>{_MONTH})[-/ ]+{_DAY}",
)
_COMPACT_DATE = r"(?P<year>0000)(?P<month>00)(?P<day>00)"
_FRACTION = r"(?:[.,:;](?P<fraction>0{1,6})0*)?"
_HALVES = {"a": 0, "p": 12, "上午": 0, "下午": 12, "午前": 0, "午後": 12, "오전": 0, "오후": 12}
_HALF_FIRST = rf"(?:(?P<half_first>{'|'.join(word for word in _HALVES if len(word) > 1)}) ?)?"
_HALF = r"(?:\s*(?P<half>[ap])(?:\.?\s?m\.?|\b))?"
_CLOCK = (
    rf"{_HALF_FIRST}(?P<hour>00?)"
    rf"(?:[-:.h_時时](?P<minute>00?)(?:[-:._分](?P<second>00?){_FRACTION})?)?[分秒]?{_HALF}"
)
# With no date in front, 1.5 and 1:5 must not pass for times.
_STRICT_CLOCK = (
    rf"{_HALF_FIRST}(?P<hour>0{{1,3}})(?:[:h](?=00|0:)|\.(?=00\.00))(?P<minute>00?)"
    rf"(?:(?::|\.(?=00))(?P<second>00?){_FRACTION})?{_HALF}"
)
_COMPACT_CLOCK = rf"(?P<hour>00)(?:(?P<minute>00)(?:(?P<second>00){_FRACTION})?)?"
_ZONE = (
    r"\s*(?P<zone>[a-z]{1,5})?(?:\s*(?P<sign>[-+])(?P<zone_hour>00?):?(?P<zone_minute>00)?)?"
    r"(?: [a-z]{3,}[/_][a-z/_]+| [a-z]{3,12}| ?[(\[].*[)\]])?"
    r"(?: - [0 ./:apm-]{5,})?"  # a period counts from its start
)
_JOINT = r"(?:T|(?<=日)|[\s,_:@-]+|,? at )"
# Logs put times in brackets, controllers put DT# in front, and some shield them from spreadsheets.
_OPENING, _CLOSING = r"""(?:[\[']|="|[a-z]{1,3}#)?""", r"""[\]'"]?"""


def _compiled(*patterns: str) -> list[re.Pattern[str]]:
    return [re.compile(_OPENING + pattern + _CLOSING, re.IGNORECASE) for pattern in patterns]


DATED = _compiled(
    # First, or the hour of "Mar 05 22:00:00" would pass for a year.
    *(rf"{_WEEKDAY}{date}[\s,T]+(?=00?:){_STRICT_CLOCK}{_ZONE}" for date in _WITHOUT_YEAR),
    *(rf"{_WEEKDAY}{date}(?:{_JOINT}{_CLOCK}{_ZONE})?" for date in _DATES),
    *(rf"{_STRICT_CLOCK}[\s,]+{date}" for date in _DATES),
    r"(?P<year>0000) (?P<month>00) (?P<day>00) (?P<hour>00) (?P<minute>00)(?: (?P<second>00))?",
    rf"(?P<left>00) (?P<middle>00) (?P<right>00) {_STRICT_CLOCK}",
    r"(?P<left>00)(?:/|\.(?=00\.))(?P<middle>00)\.?",
    rf"(?P<month>{_MONTH}) +{_DAY}",
    rf"{_DAY}[- ](?P<month>{_MONTH})",
    rf"{_DATES[0]}{_JOINT}{_COMPACT_CLOCK}{_ZONE}",
    rf"{_COMPACT_DATE}(?:[T _:-]?{_COMPACT_CLOCK}{_ZONE})?",
    rf"{_COMPACT_DATE}{_JOINT}{_CLOCK}{_ZONE}",
    rf"{_WEEKDAY}(?P<month>{_MONTH}) +{_DAY} {_CLOCK}{_ZONE} (?P<year>0000)",
    r"(?P<year>0000)[-/](?P<month>00)",
)
CLOCK_ONLY = _compiled(_STRICT_CLOCK + _ZONE, r"(?P<hour>00?)\s*(?P<half>[ap])m")

_ZEROED = bytes.maketrans(b"123456789", b"000000000")
_DIGIT_VALUES = bytes.maketrans(b"0123456789", bytes(range(10)))
_MOST_SHAPES = 2000
LONGEST_TIME = 80


def is_time(cell: str) -> bool:
    return _match(_shape(cell), DATED + CLOCK_ONLY) is not None


def is_clock(cell: str) -> bool:
    """A time of day without a date."""
    return _match(_shape(cell), CLOCK_ONLY) is not None


def _shape(cell: str) -> str:
    return cell.encode(errors="replace").translate(_ZEROED).decode()


def month_number(word: str) -> float:
    return _MONTHS.get(word[:4].lower()) or _MONTHS.get(word[:3].lower(), np.nan)


def cut(cells: pd.Series, patterns: list[re.Pattern[str]]) -> dict[str, Floats]:
    """The numbers in each field that the patterns name; NaN where a cell has no such field.

    `half` is 0 before noon and 12 after, `zone` is in hours, and `sign` is the offset's.
    """
    text = translated(cells.fillna(""), _DIGIT_VALUES)
    starts = np.frombuffer(text.buffers()[1], np.int64)[text.offset :]
    digits = np.frombuffer(text.buffers()[2], np.uint8)
    fields: dict[str, Floats] = defaultdict(lambda: np.full(len(cells), np.nan))
    for shape, rows in _rows_by_shape(cells):
        if not (match := _match(shape, patterns)):
            continue
        for name, found in match.groupdict("").items():
            if found.startswith("0"):
                first = starts[rows] + len(shape[: match.start(name)].encode())
                number = _number(digits, first, len(found))
                fields[name][rows] = number / 10 ** len(found) if name == "fraction" else number
            elif found and name != "mark":
                fields[name.removesuffix("_first")][rows] = _meaning(name, found.lower())
    absent = np.broadcast_to(np.nan, len(cells))
    return defaultdict(lambda: absent, fields)


def _rows_by_shape(cells: pd.Series) -> Iterator[tuple[str, Ints | slice]]:
    shapes = translated(cells.fillna(""), _ZEROED).dictionary_encode()
    codes = shapes.indices.to_numpy()
    counts = np.bincount(codes)
    if len(counts) == 1:
        yield shapes.dictionary[0].as_py(), slice(len(cells))
        return
    by_shape, ends = np.argsort(codes, kind="stable"), np.cumsum(counts)
    for code in np.argsort(-counts)[:_MOST_SHAPES]:
        rows = by_shape[ends[code] - counts[code] : ends[code]]
        yield shapes.dictionary[code].as_py(), rows


def _number(digits: Ints, first: Ints, length: int) -> Ints:
    number = digits[first].astype(np.int32)
    for place in range(1, length):
        number = number * 10 + digits[place:][first]
    return number


def _match(shape: str, patterns: list[re.Pattern[str]]) -> re.Match[str] | None:
    if len(shape) > LONGEST_TIME or "0" not in shape:
        return None
    return next(filter(None, (pattern.fullmatch(shape) for pattern in patterns)), None)


def _meaning(field: str, word: str) -> float:
    if field == "month":
        return month_number(word)
    if field == "zone":
        return _ZONE_HOURS.get(word, np.nan)
    return {"+": 1, "-": -1}[word] if field == "sign" else _HALVES[word]
