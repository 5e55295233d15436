"""One sensor's readings from several files: oldest first, and each moment once."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from fsviz.records.account import FILE_STRIDE, Account
from fsviz.records.columns.candidate import Candidate, Candidates, take_rows
from fsviz.records.names import all_quoted, quoted
from fsviz.records.table import as_text
from fsviz.types import Ints
from fsviz.wording import counted, reading

_SAME = 1e-6  # relative: a file of 32-bit numbers agrees with one of text


@dataclass
class Overlaps:
    """What was met while merging, to be told once for all sensors."""

    account: Account
    dated: bool
    repeated: int = 0
    disputed: dict[str, int] = field(default_factory=dict)
    example: str = ""

    def merged(self, columns: Candidates) -> Candidates:
        """Columns that share their rows. The earlier file's reading stands, unless it has none."""
        first = next(iter(columns.values()))
        files = first.cells.index.to_numpy() // FILE_STRIDE
        if not np.ptp(files) or (np.diff(first.stamps.asi8) > 0).all():
            return columns
        if not self.dated:
            return take_rows(columns, np.argsort(files, kind="stable"))
        kept, again, places = _repeats(first.stamps.asi8, files)
        merged = take_rows(columns, kept)
        for name, column in columns.items():
            values, rows = column.numbers.values, kept
            fills = np.isnan(values[kept[places]]) & ~np.isnan(values[again])
            if fills.any():
                rows = kept.copy()
                rows[places[fills][::-1]] = again[fills][::-1]
                merged[name] = replace(column.take(rows), stamps=merged[name].stamps)
            if column.role == "sensor":
                self._compare(column, rows[places], again)
        return merged

    def disagreement(self) -> str:
        if not self.disputed:
            return ""
        return (
            f"The files disagree on {counted(sum(self.disputed.values()), 'reading')} of "
            f"{all_quoted(self.disputed)}. {self.example} The first of the two was kept each time."
        )

    def _compare(self, column: Candidate, kept: Ints, again: Ints) -> None:
        ours, theirs = column.numbers.values[kept], column.numbers.values[again]
        self.repeated += int(np.count_nonzero(~np.isnan(theirs)))
        differing = np.flatnonzero(~np.isclose(ours, theirs, _SAME, 0) & ~np.isnan(theirs))
        if not len(differing):
            return
        self.disputed[column.name] = len(differing)
        rows = kept[differing[0]], again[differing[0]]
        one, other = (
            f"{reading(column.numbers.values[row], digits=8)} on "
            + self.account.place(column.cells.index[row])
            for row in rows
        )
        self.example = self.example or (
            f"At {column.stamps[rows[0]]}, {quoted(column.name)} reads {one} and {other}."
        )


def chained(pieces: list[Candidate], stamps: pd.DatetimeIndex) -> Candidate:
    """One piece after another, with the `stamps` of them all."""
    first = min(pieces, key=lambda piece: (piece.role != "sensor", piece.role == "empty"))
    if len(pieces) == 1:
        return replace(first, stamps=stamps)
    cells = [piece.cells for piece in pieces]
    numbers = replace(
        first.numbers,
        values=np.concatenate([piece.numbers.values for piece in pieces]),
        strays=np.concatenate([piece.numbers.strays for piece in pieces]),
        remarks=tuple({each: None for piece in pieces for each in piece.numbers.remarks}),
    )
    alike = len({str(each.dtype) for each in cells}) == 1
    unit = next((piece.unit for piece in pieces if piece.unit), "")
    joined = pd.concat(cells if alike else map(as_text, cells))
    return replace(first, cells=joined, numbers=numbers, stamps=stamps, unit=unit)


def _repeats(stamps: Ints, files: Ints) -> tuple[Ints, Ints, Ints]:
    """The rows to keep, in time order; the others; and the place of each one's twin among the kept.

    A file may repeat a stamp. Its second row of that stamp is the twin of another file's second.
    """
    order = np.argsort(files, kind="stable")
    order = order[np.argsort(stamps[order], kind="stable")]
    ties = np.diff(stamps[order]) == 0
    tied = np.flatnonzero(np.append(ties, False) | np.append(False, ties))
    moments, places = stamps[order[tied]], pd.Series(tied)
    turns = places.groupby([moments, files[order[tied]]]).cumcount().to_numpy()
    twins = places.groupby([moments, turns]).transform("first").to_numpy()
    again, twins = tied[twins != tied], twins[twins != tied]
    return np.delete(order, again), order[again], twins - np.searchsorted(again, twins)
