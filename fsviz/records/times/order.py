"""Putting rows oldest first, past stamps that make no sense."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.account import FILE_STRIDE, Account
from fsviz.records.names import all_quoted, quoted
from fsviz.records.options import READ_OPTIONS
from fsviz.records.table import Table, as_text
from fsviz.records.times.clock import Clock
from fsviz.records.times.stamps import HOUR_MICROS
from fsviz.records.times.wall_clock import mend_wall_clock
from fsviz.types import Ints, Mask
from fsviz.wording import counted

_YEAR = 365 * 24 * HOUR_MICROS
_CENTURY = 100 * _YEAR
# Where clocks stand that were never set.
_ZERO_DAYS = np.array(["0001-01-01", "1601-01-01", "1899-12-31", "1970-01-01"], "datetime64[us]")


def drop_untimed(table: Table, clock: Clock, account: Account) -> tuple[Table, Clock]:
    """Leave out footers, repeated headers and the odd broken stamp, but refuse many of those."""
    untimed = clock.stamps.isna() | (clock.dated and _unset(clock.stamps))
    if untimed.any():
        lost = table.cells[untimed]
        written = as_text(lost[clock.columns[0]]).fillna("")
        # Lines past the last stamp that don't begin like a time are a footer.
        inside = np.flatnonzero(untimed) < np.flatnonzero(~untimed).max(initial=-1)
        broken = written[written.str.match(r"\d") | (inside & written.eq(""))]
        if untimed.all() or len(broken) > max(2, len(untimed) / 20):
            line, text = next((broken if len(broken) else written).items())
            raise InputError(
                f"{all_quoted(clock.columns)} gives no time in {counted(len(lost), 'row')}, such "
                f"as {quoted(text)} on {account.place(line)}. Set time_format, or set "
                "time_columns to none."
            )
        account.note(
            f"Left out {counted(len(lost), 'row')} without a readable time "
            f"(first: {quoted(written.iloc[0])} on {account.place(lost.index[0])})."
        )
        table, clock = table.take(~untimed), clock.take(~untimed)
    if clock.dated:
        _refuse_strays(clock, account)
    return table, clock


def _unset(stamps: pd.DatetimeIndex) -> Mask:
    """Stamps on the day that some clock starts from, in a file of much later ones."""
    micros, zeros = stamps.asi8.astype(float), _ZERO_DAYS.astype(np.int64)
    unset = np.zeros(len(stamps), dtype=bool)
    if micros.min() < zeros[-1] + _YEAR and np.quantile(micros, 0.25) > zeros[-1] + 10 * _YEAR:
        for zero in zeros:
            unset |= np.abs(micros - zero) <= 48 * HOUR_MICROS
    return unset


def _refuse_strays(clock: Clock, account: Account) -> None:
    micros = clock.stamps.asi8.astype(float)
    if np.ptp(micros) < _CENTURY:
        return
    low, middle, high = np.quantile(micros, [0.25, 0.5, 0.75], method="nearest")
    farthest = int(np.argmax(np.abs(micros - middle)))
    if abs(micros[farthest] - middle) > _CENTURY + 10 * (high - low):
        stamp = np.datetime64(int(clock.stamps.asi8[farthest]), "us").astype("datetime64[D]")
        raise InputError(
            f"L{account.place(clock.lines[farthest])[1:]} is dated {stamp}, over a century from "
            "the other rows. Correct or remove that line, or set time_columns to none."
        )


def orient(table: Table, clock: Clock, account: Account) -> tuple[Table, Clock]:
    """Turn a file that runs newest first, and see to the hour that autumn repeats."""
    steps = clock.steps
    newest_first = np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0)
    order = account.options.row_order
    if order == "reversed" or (newest_first and order != "file"):
        account.note("The file runs newest first and was reversed.")
        backwards = np.arange(len(clock.stamps))[::-1]
        table, clock = table.take(backwards), clock.take(backwards)
    if clock.dated:
        clock = replace(clock, stamps=mend_wall_clock(clock, account))
    return table, clock


def drop_overlap(table: Table, clock: Clock, account: Account) -> tuple[Table, Clock]:
    """Joined exports often overlap: the time steps back, and whole rows come again."""
    back = clock.steps < 0
    if not clock.dated or not back.any() or account.options.row_order not in (None, "time"):
        return table, clock
    rows = np.flatnonzero(clock.stamps.duplicated(keep=False))
    pieces = np.cumsum(np.append(False, back))[rows]
    cells = pd.util.hash_pandas_object(table.cells.iloc[rows], index=False).to_numpy()
    keys = [clock.lines[rows] // FILE_STRIDE, clock.stamps.asi8[rows], cells]
    again = rows[pieces > pd.Series(pieces).groupby(keys).transform("min").to_numpy()]
    if not len(again):
        return table, clock
    account.note(
        f"Left out {counted(len(again), 'row')} that came before with the same time and readings "
        f"(first: {account.place(clock.lines[again[0]])})."
    )
    kept = np.delete(np.arange(len(clock.lines)), again)
    return table.take(kept), clock.take(kept)


def time_order(clock: Clock, account: Account) -> Ints | None:
    """The rows' positions if they are to be sorted. Rows with the same stamp keep their order."""
    if not clock.dated:
        return None
    back = np.flatnonzero(clock.steps < 0) + 1
    reason = "The rows are in time order."
    if doubtful := len(back) > 0:
        steps, place = counted(len(back), "step"), account.place(clock.lines[back[0]])
        reason = f"The rows were sorted, as the time takes {steps} back (first: {place})."
    orders = READ_OPTIONS["row_order"].choices
    order = account.settle("row_order", "time", reason, orders, doubtful=doubtful, routine=True)
    return np.argsort(clock.stamps.asi8, kind="stable") if order == "time" and doubtful else None


def note_unevenness(stamps: pd.DatetimeIndex, account: Account) -> None:
    steps = np.diff(stamps.asi8)
    if repeats := int(np.sum(steps == 0)):
        account.note(f"Kept, in order: {counted(repeats, 'row')} with the stamp of the row before.")
    if (steps > 0).any() and (gaps := int(np.sum(steps > 3 * np.median(steps[steps > 0])))):
        longest = int(np.argmax(steps))
        account.note(
            f"The time has {counted(gaps, 'gap')}, left unfilled; the longest is from "
            f"{stamps[longest]} to {stamps[longest + 1]}."
        )
