"""Which rows a scan of a feed takes: its last ones, and a reference to set them against."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from fsviz.detection.results import Incident
from fsviz.detection.tables import is_multiple
from fsviz.live.history import History
from fsviz.live.ledger import LiveIncident
from fsviz.records import Record
from fsviz.storage import Document

# A scan takes so many readings, in rows within these limits. Up to two thirds are the feed's last.
READINGS, FEWEST_ROWS, MOST_ROWS = 200_000, 4500, 7500
FEWEST_HONEST = 300  # rows that can stand in for a reference


class Rows(NamedTuple):
    data: pd.DataFrame
    first: int  # the feed's row that it starts with
    reference: pd.DataFrame | None
    reference_first: int
    is_borrowed: bool

    @property
    def span(self) -> range:
        return range(self.first, self.first + len(self.data))

    def without(self, incidents: list[LiveIncident]) -> "Rows":
        readings, place = self.data.to_numpy(copy=True), self.data.columns.get_indexer
        for one in incidents:
            start, stop = (max(row - self.first, 0) for row in (one.start_row, one.stop_row))
            readings[start:stop, place(one.sensors[: 1 if one.ambiguous else None])] = np.nan
        return self._replace(data=pd.DataFrame(readings, self.data.index, self.data.columns))

    def placed(self, found: Incident) -> Incident:
        """With its rows counted as in the feed."""
        loop = found.loop
        if loop:
            first = self.first if loop.source == "data" else self.reference_first
            source = "data" if self.is_borrowed else loop.source
            rows = {"start_row": loop.start_row + first, "stop_row": loop.stop_row + first}
            loop = replace(loop, source=source, **rows)
        start, stop = found.start_row + self.first, found.stop_row + self.first
        return replace(found, start_row=start, stop_row=stop, loop=loop)


@dataclass(eq=False)
class Scope:
    history: History
    reference: History | None = None
    is_borrowed: bool = False  # the reference is the feed's own rows from before a long lie
    floor: int = 0  # no earlier row is scanned

    @property
    def most_rows(self) -> int:
        return int(np.clip(READINGS // max(len(self.history.sensors), 1), FEWEST_ROWS, MOST_ROWS))

    def last(self, count: int | None = None) -> Rows:
        """With a `count`, so many rows and all of the reference."""
        history, reference = self.history, self.reference
        first = max(history.stop - (count or self.most_rows * 2 // 3), self.floor)
        data = history.frame(first)
        if not reference:
            return Rows(data, first, None, 0, False)
        start = reference.stop - (reference.kept if count else self.most_rows - len(data))
        trusted = reference.frame(start)
        start = reference.stop - len(trusted)
        trusted = trusted.reindex(columns=data.columns)
        # Rows that are played back, or stamped as they arrive, come at a rate that means nothing.
        rates = Record(trusted).interval, Record(data).interval
        if rates[0] and rates[1] and not is_multiple(rates[1] / rates[0]):
            trusted.index = pd.RangeIndex(start, reference.stop)
        return Rows(data, first, trusted, start, self.is_borrowed)

    def trust(self, start: int, stop: int) -> None:
        """Make those of the feed's rows the reference."""
        self.reference, self.floor = History.of(self.history.frame(start, stop), start), stop

    def follow(self, open_incidents: list[LiveIncident]) -> None:
        """A lie that outnumbers the honest rows would pass for normal. Keep those, and cut it."""
        rows = self.last().span
        if self.is_borrowed and not open_incidents and self.floor < rows.start:
            self.reference, self.is_borrowed = None, False
        onset = min((one.start_row for one in open_incidents), default=rows.stop)
        honest, lying = onset - rows.start, rows.stop - onset
        if self.reference:
            most_lying = max(min(self.reference.kept, self.most_rows // 2) * 2 // 3, FEWEST_HONEST)
            if lying > most_lying + max(honest, 0):
                self.floor = max(self.floor, rows.stop - most_lying)
        elif honest >= FEWEST_HONEST and 2 * lying >= honest:
            self.trust(rows.start, onset)
            self.is_borrowed = True

    def to_document(self) -> Document:
        reference = self.reference and self.reference.to_document()
        return vars(self) | {"history": self.history.to_document(), "reference": reference}

    @classmethod
    def from_document(cls, saved: Document) -> "Scope":
        reference = saved["reference"] and History.from_document(saved["reference"])
        history = History.from_document(saved["history"])
        return cls(history, reference, bool(saved["is_borrowed"]), int(saved["floor"]))
