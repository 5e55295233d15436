"""Which rows are trusted, and which are tested."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.settings import Settings
from fsviz.types import Floats, Ints

USUAL_REFERENCE_SHARE = 0.4  # for the paper's methods, which cannot do without


@dataclass(frozen=True, eq=False)
class Split:
    data: pd.DataFrame
    reference: pd.DataFrame  # with the stretches marked as normal at its end
    query: Floats  # the data from `first_row` on, blank where it is trusted
    first_row: int
    origins: Ints  # for each row of the reference, its row in the data; -1 if it has none
    settings: Settings
    notes: list[str]

    @property
    def tested(self) -> pd.DataFrame:
        return self.data.iloc[self.first_row :]

    @cached_property
    def apart(self) -> pd.DataFrame:
        """The rows of the reference that the data lacks."""
        return self.reference.iloc[: (self.origins < 0).sum()]

    def placed(self, column: int, start: int, stop: int) -> Iterator[tuple[int, int, int]]:
        """Turn a detector's rows, the reference's being negative, into rows counted as in the data.

        Those that the data lacks stay negative.
        """
        if start < 0:
            places, apart = np.arange(start, min(stop, 0)) + len(self.origins), len(self.apart)
            rows = np.where(places < apart, places - apart, self.origins[places])
            for run in np.split(rows, np.flatnonzero(np.diff(rows) != 1) + 1):
                yield column, int(run[0]), int(run[-1]) + 1
        if stop > 0:
            yield column, max(start, 0) + self.first_row, stop + self.first_row


def split(data: pd.DataFrame, reference: pd.DataFrame | None, settings: Settings) -> Split:
    notes, own = [], range(0)
    if data.empty:
        raise InputError("The data has no rows. Give a table with readings.")
    if reference is None:
        if not settings.reference_rows and settings.uses_default_detector:
            settings = replace(settings, reference_rows=0, reference_start=0)
        elif not settings.reference_rows:
            rows = max(int(USUAL_REFERENCE_SHARE * len(data)), 1)
            settings = replace(settings, reference_rows=rows)
            notes.append(
                f"No reference was given, so {rows:,} rows from row {settings.reference_start:,} "
                "on are trusted. An attack within them would be learnt as normal."
            )
        own = _own_rows(len(data), settings)
        reference = data.iloc[own.start : own.stop]
    elif settings.reference_rows or settings.reference_start:
        settings = replace(settings, reference_rows=None, reference_start=0)
        notes.append("A separate reference was given, so reference_rows has no effect.")
    if isinstance(data.index, pd.DatetimeIndex) and not data.index.is_monotonic_increasing:
        notes.append("The times are not in order. Rows are scanned in the order given.")

    trusted = _normal_rows(len(data), settings)
    trusted[own.start : own.stop] = False
    origins = np.concatenate([own or np.full(len(reference), -1, int), np.flatnonzero(trusted)])
    if trusted.any():
        reference = pd.concat([reference, data[trusted]])
    trusted[own.start : own.stop] = True
    if trusted.all():
        raise InputError("Every row is trusted, so none is left to test. Trust fewer rows.")
    first_row = int(trusted.argmin())
    query = data.to_numpy(float)[first_row:]
    if trusted[first_row:].any():
        query = np.where(trusted[first_row:, None], np.nan, query)
    return Split(data, reference, query, first_row, origins, settings, notes)


def _own_rows(rows: int, settings: Settings) -> range:
    start = settings.reference_start
    stop = start + (settings.reference_rows or 0)
    if stop > rows:
        raise InputError(
            f"The reference would end at row {stop:,}, and the data has {rows:,} rows. "
            "Lower reference_rows or reference_start."
        )
    return range(start, stop)


def _normal_rows(rows: int, settings: Settings) -> np.ndarray:
    normal = np.zeros(rows, bool)
    for start, stop in settings.normal:
        if start >= rows:
            raise InputError(
                f"A stretch marked as normal starts at row {start:,}, and the data has {rows:,} "
                "rows. Remove that mark."
            )
        normal[start:stop] = True
    return normal
