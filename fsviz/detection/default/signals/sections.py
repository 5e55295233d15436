"""Cut a long record into sections, so that time and memory follow the rows that are new."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.section import Section, Suspected
from fsviz.types import Floats

MOST_CELLS = 1_600_000  # in a section
FEWEST_ROWS, MOST_ROWS = 3000, 20_000
OVERVIEW_ROWS = 8000


@dataclass(frozen=True, eq=False)
class Sections:
    channels: Channels
    reference: Floats  # (rows, sensors), as is the data
    data: Floats

    @property
    def _size(self) -> int:
        return int(np.clip(MOST_CELLS // len(self.channels), FEWEST_ROWS, MOST_ROWS))

    @property
    def cells(self) -> int:
        """In a full section."""
        return self._size * len(self.channels)

    @property
    def spans(self) -> list[slice]:
        """The data's rows in each. Rows that are appended change none but the last."""
        rows, size = len(self.data), self._size
        size -= min(len(self.reference), size // 8)
        if rows <= size:
            return [slice(0, rows)]
        # Each reaches back into the one before, so that a lie across the cut has an honest flank.
        stops = [*range(size, rows, size - size // 24), rows]
        return [slice(stop - size, stop) for stop in stops]

    def section(self, rows: slice, without: Iterable[Suspected] = ()) -> Section:
        """With as much of the reference's end as fits; `without` some (sensor, start, stop)."""
        reference = self.reference[-max(self._size - rows.stop + rows.start, self._size // 8) :]
        reference, data = map(self.channels.series, (reference, self.data[rows]))
        spans = [
            (self.channels.copies.get(sensor, sensor), *_within(rows, start, stop))
            for sensor, start, stop in without
        ]
        return Section.of(self.channels.sensors, reference, data, spans)

    def overview(self) -> tuple[Section, int]:
        """The whole record in means of so many rows, for lies that outlast a section."""
        rows_each = len(self.data) // min(OVERVIEW_ROWS, self._size // 2) + 1
        reference = self.reference[-len(self.data) // 2 :]
        means = (self._means(part, rows_each) for part in (reference, self.data))
        return Section.of(self.channels.sensors, *means), rows_each

    def _means(self, readings: Floats, rows_each: int) -> Floats:
        parts, step = [np.empty((len(self.channels), 0))], 256 * rows_each
        for start in range(0, len(readings) // rows_each * rows_each, step):
            series = self.channels.series(readings[start : start + step])
            blocks = series[:, : series.shape[1] // rows_each * rows_each]
            blocks = blocks.reshape(len(series), -1, rows_each)
            seen = ~np.isnan(blocks)
            parts.append(
                blocks.sum(axis=2, where=seen) / np.where(seen.any(2), seen.sum(2), np.nan)
            )
        return np.hstack(parts)


def _within(rows: slice, start: int, stop: int) -> tuple[int, int]:
    """Counted from the first of those `rows`. The reference's stay negative."""
    return (start, stop) if start < 0 else (max(start - rows.start, 0), max(stop - rows.start, 0))
