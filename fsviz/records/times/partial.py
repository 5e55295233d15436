"""Placing times that lack their beginning: a time of day, a date without a year, a stopwatch."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.account import FILE_STRIDE, Account
from fsviz.records.cells import leading_kind
from fsviz.records.columns.keys import is_tag_name, is_value_name
from fsviz.records.names import quoted, words_of
from fsviz.records.table import Table
from fsviz.records.times.stamps import DAY
from fsviz.records.times.stated import date_in_name, read_starts, stated_start, stated_year
from fsviz.records.times.written import LEAP_YEAR
from fsviz.types import Floats, Ints

_YEAR = 366 * DAY
_SLACK = {DAY: 5400.0, _YEAR: 31 * DAY}  # a shorter step back is disorder, and no new round
_STAND_IN_YEARS = (1970, 1972, 1971)  # the first in which all the dates exist
_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "seconds"), 1.0),
    **dict.fromkeys(("ms", "millis", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "µs"), 1e-6),
    **dict.fromkeys(("min", "minutes"), 60.0),
    **dict.fromkeys(("h", "hours"), 3600.0),
}


def on_days(clock: Floats, table: Table, account: Account) -> tuple[Floats, bool]:
    """Times of day as seconds since 1970, and whether their dates are known."""
    stated = [
        stated_start(table.lines_above(number), to_the_second=False) or _in_name(number, account)
        for number in _files(table)[1]
    ]
    unknown = "The times have no date, so the first day is shown as 1 January 1970."
    starts = _settle_starts(stated, table, unknown, account)
    # Past 24:00, the hours count on by themselves.
    rounds = 0 if np.fmax.reduce(clock) > DAY + 1 else _rounds(clock, DAY, table, stated, account)
    return clock + (rounds + (0 if starts is None else starts // DAY)) * DAY, starts is not None


def in_years(
    read: Callable[[Floats | int], Floats], table: Table, names: tuple[str, ...], account: Account
) -> tuple[Floats, bool]:
    """`read` gives the seconds for each row's year. Also says whether the years are known."""
    stated = [
        stated_start(above := table.lines_above(number), to_the_second=False)
        or stated_year(above, names)
        or _in_name(number, account, or_year=True)
        for number in _files(table)[1]
    ]
    unknown = "The times have no year, so they are shown in the 1970s."
    starts = _settle_starts(stated, table, unknown, account)
    rounds = _rounds(read(LEAP_YEAR), _YEAR, table, stated, account)
    if starts is not None:
        years = starts.astype("datetime64[s]").astype("datetime64[Y]").astype(float) + 1970
        return read(years + rounds), True
    return min((read(year + rounds) for year in _STAND_IN_YEARS), key=_unread), False


def from_start(elapsed: Floats, name: str, table: Table, account: Account) -> Floats | None:
    """Elapsed time as seconds since 1970, if its start and its unit are known."""
    words = words_of(f"{name} {table.units.get(name, '')}")
    unit = next((_UNITS[word] for word in reversed(words) if word in _UNITS), None)
    stated = [
        stated_start(table.lines_above(each), to_the_second=True) for each in _files(table)[1]
    ]
    if not account.options.start_date and not (unit and all(stated)):
        return None
    starts = _settle_starts(stated, table, "", account)
    elapsed = np.where(np.abs(elapsed) < 1e18, elapsed, np.nan)
    return None if starts is None else starts + elapsed * (unit or 1.0)


def _files(table: Table) -> tuple[Ints, list[int]]:
    """Each row's place among the files, and their numbers."""
    places, numbers = pd.factorize(table.cells.index // FILE_STRIDE)
    return places, numbers.tolist()


def _in_name(number: int, account: Account, *, or_year: bool = False) -> str:
    return date_in_name(account.files[number], or_year=or_year) if len(account.files) > 1 else ""


def _unread(seconds: Floats) -> int:
    return int(np.isnan(seconds).sum())


def _settle_starts(
    stated: list[str], table: Table, unknown: str, account: Account
) -> Floats | None:
    """For each row, the start that the user gave or else its file's own."""
    reading = read_starts(stated, account.options.time_format)
    guess, reason = "", unknown and f"{unknown} Set start_date for the true one."
    if not np.isnan(reading.seconds).any():
        guess = str(np.datetime64(int(reading.seconds.min()), "s")).removesuffix("T00:00:00")
        reason = f"The times begin at {guess}, by the date above the rows or in the file's name."
    chosen = account.settle("start_date", guess, reason, [""], doubtful=reading.doubtful)
    if not chosen:
        return None
    if chosen == guess:
        return reading.seconds[_files(table)[0]]
    if np.isnan(start := read_starts([chosen], "day-first").seconds[0]):
        raise InputError(f"{quoted(chosen)} is no date. Set start_date to one like 2024-03-05.")
    return np.full(len(table.cells), start)


def _rounds(
    seconds: Floats, period: float, table: Table, stated: list[str], account: Account
) -> Floats:
    """How often the clock has come round, since the start of each file or of them all."""
    options = account.options
    in_turn = not all(stated) and (options.shared_names == "merge" or options.start_date)
    files = np.zeros(len(seconds), int) if in_turn else _files(table)[0]
    series = _series(table.cells)
    seconds = pd.Series(seconds).ffill().bfill().fillna(0).to_numpy()
    rounds = np.zeros(len(seconds))
    for rows in np.split(np.arange(len(seconds)), np.flatnonzero(np.diff(files)) + 1):
        edges = np.flatnonzero(np.diff(series[rows])) + 1
        one_after_another = len(edges) + 1 == len(np.unique(series[rows]))
        for own in np.split(rows, edges) if one_after_another else [rows]:
            # Each sensor's rows begin about when the first one's do.
            begun = np.round((seconds[rows[0]] - seconds[own[0]]) / period)
            rounds[own] = begun + _counted_rounds(seconds[own], period)
        rounds[rows] -= rounds[rows].min()
    return rounds


def _counted_rounds(seconds: Floats, period: float) -> Floats:
    steps = np.diff(seconds, prepend=seconds[0])
    up, down = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    # In a file that runs one way, 17:00 to 08:00 is a night. In another, the nearer reading holds.
    slack = _SLACK[period] if max(up, down) > 4 * min(up, down) else period / 2
    way = 1 if up >= down else -1
    return -way * np.cumsum((way * steps + slack) // period)


def _series(cells: pd.DataFrame) -> Ints:
    """A number for each sensor of a long table."""
    declared = any(map(is_value_name, cells))
    keys = [
        name
        for name, column in cells.items()
        if is_tag_name(name) or (declared and leading_kind(column) == "word")
    ]
    keys = [name for name in keys if is_tag_name(name)] or keys[:1]
    if not keys:
        return np.zeros(len(cells), int)
    return cells.groupby(keys, sort=False, dropna=False).ngroup().to_numpy()
