"""Cut a long record into sections, so that time and memory follow the rows that are new."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.section import BLOCK, Section, Suspected
from fsviz.types import Floats

MOST_CELLS = 1_600_000  # in a section
FEWEST_ROWS, MOST_ROWS = 3000, 20_000
OVERVIEW_ROWS = 8000


@dataclass(frozen=True, eq=False)
class Sections:
    channels: Channels
    reference: Floats  # (rows, sensors), as is the data
    data: Floats
    elapsed: Floats  # in each row of the reference and then of the data, in usual steps

    @property
    def seam(self) -> int:
        return len(self.reference)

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
        kept = min(max(self._size - rows.stop + rows.start, self._size // 8), seam := self.seam)
        reference = self._series(seam - _whole_blocks(kept), seam)
        data = self._series(seam + rows.start, seam + rows.stop)
        spans = [
            (self.channels.copies.get(sensor, sensor), *_within(rows, start, stop))
            for sensor, start, stop in without
        ]
        return Section.of(self.channels.sensors, reference, data, spans)

    def overview(self) -> tuple[Section, int]:
        """The whole record in means of so many rows, for lies that outlast a section."""
        rows_each = len(self.data) // min(OVERVIEW_ROWS, self._size // 2) + 1
        kept = _whole_blocks(min(len(self.data) // 2, self.seam) // rows_each) * rows_each
        parts = (self.seam - kept, kept), (self.seam, len(self.data))
        means = (self._means(*part, rows_each) for part in parts)
        return Section.of(self.channels.sensors, *means), rows_each

    def _series(self, start: int, stop: int) -> Floats:
        """Its rows count from the first of the reference."""
        part, first = (self.reference, 0) if start < self.seam else (self.data, self.seam)
        return self.channels.series(part[start - first : stop - first], self.elapsed[start:stop])

    def _means(self, first: int, rows: int, rows_each: int) -> Floats:
        parts, step = [np.empty((len(self.channels), 0))], 256 * rows_each
        for start in range(0, rows // rows_each * rows_each, step):
            series = self._series(first + start, first + min(start + step, rows))
            blocks = series[:, : series.shape[1] // rows_each * rows_each]
            blocks = blocks.reshape(len(series), -1, rows_each)
            seen = ~np.isnan(blocks)
            parts.append(
                blocks.sum(axis=2, where=seen) / np.where(seen.any(2), seen.sum(2), np.nan)
            )
        return np.hstack(parts)


def _whole_blocks(rows: int) -> int:
    """The data has to begin with a block of its own."""
    return rows // BLOCK * BLOCK


def _within(rows: slice, start: int, stop: int) -> tuple[int, int]:
    """Counted from the first of those `rows`. The reference's stay negative."""
    return (start, stop) if start < 0 else (max(start - rows.start, 0), max(stop - rows.start, 0))
