"""Telling names from units and titles, among the lines above the readings."""

import re
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise

from fsviz.errors import InputError
from fsviz.records.account import Account
from fsviz.records.cells import is_value, kind_of
from fsviz.records.columns.numbers import decimal_marks
from fsviz.records.columns.units import bare_unit, is_unit
from fsviz.records.formats.text.body import Body, Rows, find_start, is_numbered_header
from fsviz.records.formats.text.preamble import (
    Channel,
    declared_codes,
    listed_channels,
    with_channel_names,
)
from fsviz.records.names import distinct_names, is_called, vocabulary
from fsviz.records.times.words import is_time_name, name_parts
from fsviz.wording import counted

_COMMENT_MARK = re.compile(r"^(#+|//|%)\s*(?=\S)")
_LINE_LABEL = re.compile(r"(?i)\W*(fields|columns|names|variables|(types|units))\W*")
_NEARBY_LINES = 30
_ROW_TITLES = vocabulary("description descriptor unit units type source beschreibung einheit")


@dataclass(frozen=True)
class Header:
    names: list[str]
    units: list[str]
    line: int  # of the names, or 0
    data_line: int
    title: str = ""
    titles: int = 0  # the first lines, which the header takes nothing from
    codes: dict[str, tuple[float, ...]] = field(default_factory=dict)


def read_header(lines: list[str], rows: Rows, account: Account) -> Header:
    """`rows` are the `lines`, split."""
    options = account.options
    for option, line in (("header_line", options.header_line), ("data_line", options.data_line)):
        if (line or 0) > len(rows):
            raise InputError(f"Line {line} is too far down. Set {option} to at most {len(rows)}.")
    skipped = max(options.header_line or 0, (options.data_line or 1) - 1)
    body = Body.of(rows[skipped:])
    start = _first_reading(rows, skipped, body, account)
    above = [_uncommented(row, body) for row in rows[:start]]
    channels = listed_channels(lines[:start], len(body.kinds))
    if channels and not options.header_line:  # only a line below the list can be a header
        above[: channels[-1].line] = [[]] * channels[-1].line
    declaring = [line for line, row in enumerate(rows[:start], 1) if _declares_names(row, body)]
    line = _settle_header_line(above, body, account, declaring, listing=bool(channels))
    if line > start:
        raise InputError("The names must stand above the readings. Set data_line past header_line.")
    reason = f"The readings begin on line {start + 1}; what stands above is titles, names or units."
    plain = sum(map(any, rows[:start])) == bool(line)
    account.settle("data_line", start + 1, reason, routine=plain)
    if line:
        header = _on_line(line, above, rows[start : start + _NEARBY_LINES], body, account)
        channels = channels and with_channel_names(header.names, channels)
    else:
        header = Header([""] * len(body.kinds), [], 0, start + 1, titles=start)
        channels = channels and [Channel(0, 0, "")] * (len(body.kinds) - len(channels)) + channels
    if any(channel.line for channel in channels):
        names, units = [each.name for each in channels], [each.unit for each in channels]
        header = replace(header, names=names, units=header.units or units, titles=0)
    if codes := declared_codes(lines[: (line or start + 1) - 1]):
        header = replace(header, codes=dict.fromkeys(distinct_names(header.names), codes), titles=0)
    return header


def _on_line(line: int, above: Rows, readings: Rows, body: Body, account: Account) -> Header:
    own = _aligned(above[line - 1], readings, body, account)
    others = [row for row in above[line:] + above[max(line - 2, 0) : line - 1] if len(row) > 1]
    units = next((row for row in others if _unit_share(row) >= 0.4), [])
    names = _completed(own, [row for row in others if row is not units], above[line:], body)
    shift = [""] * (len(names) - len(above[line - 1])) if names[0] == "" and units else []
    title = " ".join(filter(None, above[line - 2])) if line > 1 else ""
    titles = max(line - 1 - (names != own or bool(units)), 0)
    return Header(
        names, [bare_unit(each) for each in shift + units], line, len(above) + 1, title, titles
    )


def _first_reading(rows: Rows, skipped: int, body: Body, account: Account) -> int:
    if account.options.data_line:
        return account.options.data_line - 1
    start = find_start(rows[skipped:], body)
    if start is None:  # no numbers at all: the first line with anything on it is the header
        filled = next((position for position, row in enumerate(rows) if any(row)), 0)
        return skipped or filled + (account.options.header_line is None)
    start += skipped
    named = any(map(body.could_be_named_by, rows[:start]))
    if account.options.header_line is None and not named and _names_first(rows[start:], body):
        return start + 1
    return start


def _names_first(rows: Rows, body: Body) -> bool:
    """Whether the first row, though it could be readings, has names: "id,101,102"."""
    first = rows[0]
    if ("number", "word") in zip(body.kinds, map(kind_of, first), strict=False):
        return True
    # Such as "10m" and "Open", above plain numbers.
    lettered = all(kind_of(cell) == "number" and not decimal_marks(cell) for cell in first)
    if lettered and len(rows) > 1 and all(map(decimal_marks, rows[1])):
        return True
    return is_numbered_header(first, rows[1:])


def _declares_names(row: list[str], body: Body) -> bool:
    """Whether a row is a label such as "#fields", and then a name for each column."""
    label = _LINE_LABEL.fullmatch("".join(row[: -len(body.kinds)]))
    return bool(label and not label[2] and row[-1])


def _uncommented(row: list[str], body: Body) -> list[str]:
    """A mark or a label in a cell of its own names no column."""
    label = "".join(row[: -len(body.kinds)])
    if (label in ("#", "%", "//") or _LINE_LABEL.fullmatch(label)) and row[-1]:
        return row[-len(body.kinds) :]
    return [_COMMENT_MARK.sub("", row[0]), *row[1:]] if row else row


def _settle_header_line(
    above: Rows, body: Body, account: Account, declaring: list[int], *, listing: bool
) -> int:
    """`listing` says that the channels are listed above, so that only a full header counts."""
    filled = [line for line, row in enumerate(above, 1) if any(row)][-_NEARBY_LINES:]
    # Names with a row of numbers of their own belong to a small table in the preamble.
    closed = max((line for line in filled[:-1] if body.fits(above[line - 1])), default=0)
    if any(map(body.could_be_named_by, above[closed:])):
        filled = [line for line in filled if line > closed]
    merits = {line: _merit(above[line - 1], body) for line in reversed(filled)}
    lines = [line for line, merit in merits.items() if merit >= (0.9 if listing else 0.3)]
    best = declaring[-1] if declaring else max(lines, key=merits.__getitem__, default=0)
    numbered = best > 0 and all(decimal_marks(cell) for cell in above[best - 1] if cell)
    if not best:
        reason = "No line names the columns, so they are numbered from 1."
        reason = "The columns are named in a list above the readings." if listing else reason
    elif numbered:
        reason = f"The numbers on line {best} are unlike the readings and were taken as names."
    else:
        reason = f"The names are on line {best}."
    doubtful = not best and bool(filled) and not listing
    return account.settle(
        "header_line",
        best,
        reason,
        [*lines, 0, 1],
        doubtful=doubtful,
        routine=best == 1 and not numbered,
    )


def _merit(row: list[str], body: Body) -> float:
    """About 1 for a row that gives each column a name of its own."""
    used = max(sum(kind != "blank" for kind in body.kinds), 1)
    filled = [cell for cell in row if cell]
    is_title = len(filled) < 2 <= used and len(row) != len(body.kinds)
    if is_title or len(filled) > 2 * len(body.kinds):
        return 0.0
    worth = sum(0.5 if is_value(cell) or is_unit(cell) else 1.0 for cell in set(filled))
    worth += 0.4 * (len(filled) - len(set(filled)))
    merit = min(worth / used, 1.0) if len(filled) > 1 or used <= 2 else 0.0
    if len(row) < used - 1 or len(filled) > len(body.kinds) + 1:
        merit *= 0.6
    if filled[0].endswith(":") or is_called(filled[0], _ROW_TITLES):
        return merit * 0.9
    names_the_time = any(map(is_time_name, filled)) or {"year", "day"} <= name_parts(filled).keys()
    return merit * (1.5 if names_the_time else 1.0)


def _unit_share(row: list[str]) -> float:
    filled = [cell for cell in row[1:] if cell not in ("", "-")]
    return sum(map(is_unit, filled)) / max(len(filled), 1)


def _aligned(names: list[str], readings: Rows, body: Body, account: Account) -> list[str]:
    """Fit the names to the fields. A short header mostly lacks a name for the label in front."""
    lacking = len(body.kinds) - len(names)
    if lacking < 0 and sum(map(bool, names)) == len(body.kinds) and "blank" not in body.kinds:
        return [name for name in names if name]  # lined up with extra tabs
    if lacking <= 0 or all(len(row) <= len(names) for row in readings):
        return names  # if rows gain fields further down, their parser says so
    time_is_split = ("time", "time") in pairwise(body.kinds[:3])
    time_is_named = is_time_name(names[0] if names else "") and not time_is_split
    if lacking == 1 and _is_row_number(readings, body):
        time_is_named = False
    if lacking == 1 and time_is_named and all(map(_has_milliseconds, readings)):
        return [names[0], "ms", *names[1:]]
    time_is_in_place = ("time", True) in zip(body.kinds, map(is_time_name, names), strict=False)
    shifts = not time_is_named and (time_is_split or not time_is_in_place)
    if lacking <= 1 + time_is_split and body.kinds[-1] != "blank" and shifts:
        account.note(f"The header has no name for the first {counted(lacking, 'column')}.")
        return [""] * lacking + names
    nameless = sum(kind != "blank" for kind in body.kinds[len(names) :])
    if nameless > 1 and account.options.header_line is None:
        raise InputError(
            f"The header has {counted(len(names), 'name')} and the rows have {len(body.kinds)} "
            "fields. If decimal commas split the numbers, export with semicolons; otherwise set "
            "header_line to confirm it, or to 0."
        )
    if nameless:
        account.note(f"The header has no name for the last {counted(lacking, 'column')}.")
    return names + [""] * lacking


def _is_row_number(readings: Rows, body: Body) -> bool:
    """Whether the first field is no time but the second is, whatever the first name says."""
    if body.kinds[0] == "time":
        return False
    epochs = all(re.fullmatch(r"[0-9]{10,}(\.[0-9]*)?", row[1]) for row in readings if len(row) > 1)
    return body.kinds[1] == "time" or epochs


def _has_milliseconds(row: list[str]) -> bool:
    """Logs write 08:00:00,250, whose comma looks like a separator."""
    return bool(re.fullmatch(r".*:\d\d:\d\d,\d{3}", ",".join(row[:2])))


def _merged(group: str, cell: str) -> str:
    """A merged cell is written once, at its left end."""
    return cell or group


def _completed(names: list[str], neighbours: Rows, below: Rows, body: Body) -> list[str]:
    """Where names are blank or repeated, a second row of the header may tell them apart."""
    filled = [name for name in names if name]
    blanks = [kind for name, kind in zip(names[1:], body.kinds[1:], strict=False) if not name]
    if len(set(filled)) == len(filled) and set(blanks) <= {"blank"}:
        return names
    for row in neighbours:
        if len(row) != len(names):
            continue
        upper, lower = (names, row) if row in below else (row, names)
        groups = accumulate(upper, _merged)
        joined = [
            f"{group} {name}" if name else own
            for group, name, own in zip(groups, lower, upper, strict=True)
        ]
        if len(set(filter(None, joined))) == sum(map(bool, joined)) > len(set(filled)):
            return joined
    return names
