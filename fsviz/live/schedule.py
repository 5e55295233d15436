"""When the default detector scans the last rows: now and then, and soon after anything odd.

A scan costs as much as thousands of rows, so a lookout watches the rows in between. All is counted
in rows, and so the batches in which they arrive change nothing.
"""

from dataclasses import dataclass, field, fields

import numpy as np

from fsviz.detection.default.scanning import FEWEST_ROWS
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.section import Section
from fsviz.live.ledger import LiveIncident
from fsviz.live.lookout import BEFORE, Lookout
from fsviz.live.scope import Rows
from fsviz.storage import Document
from fsviz.types import Floats, Mask

AFTER_ODD = (3, 24, 96)  # rows after an odd one, at which to scan
WIDE, AFTER_ODD_IF_WIDE = 40, (12,)  # channels from which a scan takes seconds
FEWEST_APART, ROWS_PER_CHANNEL, MOST_APART = 200, 15, 1000  # between regular scans


@dataclass(eq=False)
class Schedule:
    due: list[int]  # the counts of rows at which to scan, in order
    last: int = 0  # at the last scan
    channels: Channels | None = None
    lookout: Lookout | None = None  # none while an odd row is being followed up
    apart: int = FEWEST_APART
    accused: list[int] = field(default_factory=list)  # columns whose oddness is no news

    def watch(self, before: Floats, readings: Floats, first: int) -> None:
        """Bring the next scan forward if one of the `readings`, from row `first` on, is odd."""
        if self.lookout and self.channels:
            lacking = (BEFORE - len(before), 0), (0, readings.shape[1] - before.shape[1])
            readings = np.vstack([np.pad(before, lacking, constant_values=np.nan), readings])
            readings[:, self.accused] = np.nan
            series = self.channels.series(readings)
            if (odd := (self.lookout.oddness(series) > 1).any(axis=0)).any():
                is_wide = len(self.channels) > WIDE
                after = AFTER_ODD_IF_WIDE if is_wide else AFTER_ODD
                rest = self.apart // 2 if is_wide else FEWEST_ROWS
                odd_row = max(first + int(odd.argmax()), self.last + rest - after[0])
                soon = [odd_row + rows for rows in after]
                self.due = sorted({*soon, *(row for row in self.due if row < soon[0])})
                self.lookout = None

    def wait(self, now: int, rows: int) -> None:
        self.last, self.due = now, [now + rows]

    def scanned(self, rows: Rows, tested: Mask, still_open: list[LiveIncident]) -> None:
        """Learn what is usual from the `rows`, which lack all incidents."""
        self.last = now = rows.span.stop
        self.due = [row for row in self.due if row > now]
        if self.due:
            return
        honest = np.where(tested, rows.data, np.nan)
        reference = (
            honest[:0] if rows.reference is None else np.where(tested, rows.reference, np.nan)
        )
        self.channels = Channels.of(np.vstack([reference, honest]))
        count = len(self.channels)
        self.apart = int(np.clip(ROWS_PER_CHANNEL * count, FEWEST_APART, MOST_APART))
        self.lookout = None
        if count and len(reference) + len(honest) >= FEWEST_APART:
            series = map(self.channels.series, (reference, honest))
            self.lookout = Lookout.of(Section.of(self.channels.sensors, *series))
        self.accused = [rows.data.columns.get_loc(s) for one in still_open for s in one.sensors]
        # An open incident is looked at in time to close it, and a young one may end soon.
        waits = [
            one.over_at - now if one.stop_row < now else (now - one.start_row) // 2
            for one in still_open
        ]
        self.due = [now + min([self.apart, *(max(wait, AFTER_ODD[-1]) for wait in waits)])]

    def to_document(self) -> Document:
        saved: Document = {"due": self.due, "last": self.last, "apart": self.apart}
        saved["accused"] = self.accused
        if self.channels and self.lookout:
            saved["channels"] = self.channels.sensors, self.channels.forms
            saved["lookout"] = {f.name: getattr(self.lookout, f.name) for f in fields(Lookout)}
        return saved

    @classmethod
    def from_document(cls, saved: Document) -> "Schedule":
        schedule = cls(
            [int(row) for row in saved["due"]], int(saved["last"]), apart=int(saved["apart"])
        )
        schedule.accused = [int(column) for column in saved["accused"]]
        if "lookout" in saved:
            sensors, forms = saved["channels"]
            schedule.channels = Channels(sensors, forms, {})
            schedule.lookout = Lookout(*(saved["lookout"][one.name] for one in fields(Lookout)))
        return schedule
