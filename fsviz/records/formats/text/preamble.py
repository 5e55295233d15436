"""What the lines above the readings declare: a list of the channels, and codes for no reading."""

import re
from itertools import groupby
from typing import NamedTuple

from fsviz.records.cells import kind_of
from fsviz.records.columns.sentinels import is_code_like
from fsviz.records.columns.units import bare_unit, is_unit

_CHANNEL = r"(?:column|col|channel|chan|ch|name|field|variable|var|spalte|kanal)"
_NUMBERED = re.compile(
    rf"(?i)[#%;*/\s\"]*({_CHANNEL}[\s_.#]*)?(\d{{1,4}})\"?\s*[-:=,;.)|\t ]+(\S.*)"
)
_NAME_ALONE = re.compile(r"(?i)@attribute\s+('[^']+'|\S+)\s.*|[#%\s]*([^\W\d][^,;|\t:=]*)[,;\t]*")
_BETWEEN_FIELDS = re.compile(r"(?:[,;|\t]|\s{2,})(?![^\[(]*[\])])")  # and not in brackets
_GENERIC = re.compile(rf"(?i){_CHANNEL}[\s_.#]*(\d{{1,4}})")
_CODE = re.compile(
    r"(?i)(?:(no.?data|fill.?value|bad.?flag|missing.?(?:value|data).?(?:code|flag|indicator))"
    r"|\b(?:missing|null|invalid|undef|fehlwert))[^\d\n]{0,40}?(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
)
_UNLISTED = 3  # columns in front, such as a counter and a time


class Channel(NamedTuple):
    line: int
    number: int
    name: str
    unit: str = ""


def listed_channels(above: list[str], width: int) -> list[Channel]:
    """A line for each of the last columns: "Column 2: Flow", "2,Flow,l/s", or just "Flow"."""
    return _numbered_list(above, width) or _bare_list(above, width)


def _numbered_list(above: list[str], width: int) -> list[Channel]:
    runs: list[list[Channel]] = []
    for line, text in enumerate(above, 1):
        if (found := _NUMBERED.fullmatch(text)) and (channel := _channel(line, found)):
            if not runs or runs[-1][-1].number + 1 != channel.number:
                runs.append([])
            runs[-1].append(channel)
    for run in reversed(runs):
        spelled_out = re.search(f"(?i){_CHANNEL}", above[run[0].line - 1][:20])
        fewest = max(width - _UNLISTED, 2 if spelled_out else 3)
        names = {channel.name for channel in run}
        if run[0].number <= 1 and len(names) >= fewest and len(run) <= width:
            return run
    return []


def _bare_list(above: list[str], width: int) -> list[Channel]:
    matches = enumerate(map(_NAME_ALONE.fullmatch, above), 1)
    for _, group in groupby(matches, lambda each: bool(each[1])):
        names = [(line, (found[1] or found[2]).strip("' ")) for line, found in group if found]
        close = bool(names) and names[-1][0] >= len(above) - 2
        # A line with a word for each column is a header.
        if (
            close
            and len(names) == width > 2
            and all(len(name.split()) < width for _, name in names)
        ):
            return [Channel(line, 0, name) for line, name in names]
    return []


def _channel(line: int, found: re.Match[str]) -> Channel | None:
    fields = [field.strip(' "') for field in _BETWEEN_FIELDS.split(found[3][:300])]
    if kind_of(fields[0]) != "word":
        return None
    return Channel(line, int(found[2]), fields[0], bare_unit(next(filter(is_unit, fields[1:]), "")))


def with_channel_names(names: list[str], channels: list[Channel]) -> list[Channel]:
    """A header of CH1, CH2 and so on leaves the naming to the list."""
    by_number = {channel.number: channel for channel in channels}
    numbers = (int(found[1]) if (found := _GENERIC.fullmatch(name)) else -1 for name in names)
    return [
        by_number.get(each, Channel(0, 0, name)) for name, each in zip(names, numbers, strict=True)
    ]


def declared_codes(above: list[str]) -> tuple[float, ...]:
    """From lines such as "Missing values: -99". "Missing values: 12" only counts them."""
    found = (each for line in above if (each := _CODE.search(line[:300])))
    codes = ((float(each[2]), each[1]) for each in found)
    return tuple(code for code, plainly in codes if plainly or code < 0 or is_code_like(code))
