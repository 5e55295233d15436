"""Times that stand outside the rows: on lines of their own, above the readings, or in a name."""

import re
from functools import lru_cache

import numpy as np
import pandas as pd

from fsviz.records.names import vocabulary, words_of
from fsviz.records.times.shapes import LONGEST_TIME, is_clock, is_time
from fsviz.records.times.written import Reading, read_clocks, read_dates

_START = vocabulary("start started starting begin beginn first")
_LABEL = _START | vocabulary(
    "date day time timestamp datetime datum zeit fecha of at log logging test measurement record "
    "recording sample scan local utc mmddyy ddmmyy yymmdd yyyymmdd hhmmss mm dd yy yyyy hh ss"
)
_LABELLED = re.compile(r"([^\W\d][^\d]*?)[\s:=,;|\"]+(\w.*)")
_PACKED_DATES = {"mmddyy": "20\\3-\\1-\\2", "ddmmyy": "20\\3-\\2-\\1", "yymmdd": "20\\1-\\2-\\3"}
_DATE_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_./]?([01]\d)[-_./]?([0-3]\d)")
_YEAR = r"(?<![\d.])((?:19|20)\d\d)(?![\d])"
_ZEROED = str.maketrans("123456789", "0" * 9)


def lone_time(line: str) -> str:
    """The time on a line that holds nothing else but a label such as "Date:", or ""."""
    if len(line) > 2 * LONGEST_TIME or not _is_lone(line.translate(_ZEROED)):
        return ""
    return _label_and_time(line)[1]


@lru_cache(maxsize=1024)
def _is_lone(shape: str) -> bool:
    return bool(_label_and_time(shape)[1])


def _label_and_time(line: str) -> tuple[set[str], str]:
    line = line.strip("#%/*=-[]<>,;|\"' \t")
    labelled = _LABELLED.fullmatch(line)
    for label, rest in [("", line), *([labelled.groups()] if labelled else [])]:
        words, time = set(words_of(label)), " ".join(re.split(r'[\s;|"]+|,(?=\d\d?:)', rest))
        if packed := words & _PACKED_DATES.keys():
            time = re.sub(r"^(\d\d)(\d\d)(\d\d)$", _PACKED_DATES[min(packed)], time)
        # Without a label, 20240305 and 5 3 2024 may as well be readings.
        marked = label or re.search(r"[:/]|\d[-.]\d+[-.]\d|[^\W\d]{3}", time)
        if words <= _LABEL and marked and is_time(time):
            return words, time
    return set(), ""


def stated_start(above: list[str], *, to_the_second: bool) -> str:
    """What the lines above the readings give as their date. Exactly, only one called the start."""
    times = [_label_and_time(line) for line in above if lone_time(line)]
    times.sort(key=lambda each: each[0].isdisjoint(_START))
    if to_the_second:
        times = [each for each in times if not each[0].isdisjoint(_START)]
    date = next((time for _, time in times if not is_clock(time)), "")
    clock = next((time for _, time in times if is_clock(time)), "")
    return f"{date} {clock}" if date and clock and to_the_second and ":" not in date else date


def stated_year(above: list[str], names: tuple[str, ...]) -> str:
    """A line such as "Year: 2024", or a year in the place of a time column's name."""
    lines = (re.fullmatch(rf"(?i)\W*(?:year|jahr)\W+{_YEAR}\W*", line) for line in above)
    found = [*lines, *(re.fullmatch(_YEAR, name) for name in names)]
    return next((each[1] for each in found if each), "")


def date_in_name(name: str, *, or_year: bool) -> str:
    if found := _DATE_IN_NAME.search(name):
        return "-".join(found.groups())
    return found[1] if or_year and (found := re.search(_YEAR, name)) else ""


def read_starts(starts: list[str], order: str | None) -> Reading:
    """Dates, or bare years."""
    cells = pd.Series([re.sub(r"^(\d{4})$", r"\1-01-01", each) for each in starts], dtype="str")
    reading = read_dates(cells, order)
    if reading.yearless or not np.isnan(read_clocks(cells).seconds).all():
        return Reading(np.full(len(cells), np.nan))
    return reading
