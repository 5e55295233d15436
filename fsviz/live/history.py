"""The last rows of a feed, in a fixed amount of memory."""

from dataclasses import dataclass, field
from datetime import timezone
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from fsviz.detection.tables import MOST_SENSORS
from fsviz.errors import InputError
from fsviz.records import name_key
from fsviz.storage import Document
from fsviz.types import Floats, Sensor

_NO_TIME = np.datetime64("NaT", "us")


@dataclass(eq=False)
class History:
    """Rows count from the first ever added. Sensors may join at any time."""

    kept: int  # rows, at least
    sensors: list[Sensor] = field(default_factory=list)
    first: int = 0
    stop: int = 0
    zone: str | None = None  # of the times, which are kept in UTC if they have one
    _readings: Floats = field(default_factory=lambda: np.empty((0, 0)))
    _times: np.ndarray = field(default_factory=lambda: np.empty(0, _NO_TIME.dtype))

    @classmethod
    def of(cls, frame: pd.DataFrame, first: int) -> "History":
        history = cls(len(frame), first=first, stop=first)
        history.add(*history.aligned(frame))
        return history

    def aligned(self, frame: pd.DataFrame) -> tuple[Floats, np.ndarray]:
        """Its readings in the order of `sensors`, which grows by those it lacks; and its times."""
        names, readings = frame.columns.tolist(), frame.to_numpy(float)
        if names != self.sensors:
            places = self._places(names, isinstance(frame.columns, pd.RangeIndex))
            wide = np.full((len(frame), len(self.sensors)), np.nan)
            wide[:, places], readings = readings, wide
        index = frame.index
        if not isinstance(index, pd.DatetimeIndex):
            return readings, np.full(len(frame), _NO_TIME)
        if index.tz is not None:
            self.zone = self.zone or zone_name(index)
            index = index.tz_convert(None)
        return readings, index.to_numpy().astype(_NO_TIME.dtype)

    def add(self, readings: Floats, times: np.ndarray) -> None:
        held, count = self.stop - self.first, len(readings)
        if held + count > len(self._times) or self._readings.shape[1] < len(self.sensors):
            self._make_room(max(count, self.kept // 4))
            held = self.stop - self.first
        self._readings[held : held + count], self._times[held : held + count] = readings, times
        self.stop += count

    def readings(self, start: int, stop: int | None = None) -> Floats:
        return self._readings[self._held(start, stop)]

    def frame(self, start: int = 0, stop: int | None = None) -> pd.DataFrame:
        """A copy, indexed by time if every row has one, and else by row."""
        held = self._held(start, stop)
        index = pd.DatetimeIndex(self._times[held], name="time")
        if index.hasnans:
            index = pd.RangeIndex(self.first + held.start, self.first + held.stop)
        elif self.zone:
            index = index.tz_localize("UTC").tz_convert(self.zone)
        frame = pd.DataFrame(self._readings[held], index, copy=True)
        return frame.reindex(columns=range(len(self.sensors))).set_axis(self.sensors, axis=1)

    def to_document(self) -> Document:
        held = self._held(self.stop - self.kept, None)
        return {
            "kept": self.kept,
            "sensors": self.sensors,
            "first": self.first + held.start,
            "zone": self.zone,
            "readings": self._readings[held],
            "times": self._times[held],
        }

    @classmethod
    def from_document(cls, saved: Document) -> "History":
        first, times = int(saved["first"]), saved["times"].astype(_NO_TIME.dtype)
        counts = int(saved["kept"]), list(saved["sensors"]), first, first + len(times)
        return cls(*counts, saved["zone"], saved["readings"].astype(float), times)

    def _held(self, start: int, stop: int | None) -> slice:
        start = min(max(start, self.first, self.stop - self.kept), self.stop)
        return slice(
            start - self.first, max(self.stop if stop is None else stop, start) - self.first
        )

    def _make_room(self, spare: int) -> None:
        held = self._held(0, None)
        count, width = held.stop - held.start, self._readings.shape[1]
        readings = np.full((count + spare, len(self.sensors)), np.nan)
        times = np.full(count + spare, _NO_TIME)
        readings[:count, :width], times[:count] = self._readings[held], self._times[held]
        self._readings, self._times, self.first = readings, times, self.first + held.start

    def _places(self, names: list[Sensor], by_position: bool) -> list[int]:
        """Equal names, else names that differ in spaces and letter case alone, else new places."""
        if by_position and len(names) == len(self.sensors):
            return list(range(len(names)))
        names = [name if isinstance(name, str | int) else str(name) for name in names]
        exact = {name: place for place, name in enumerate(self.sensors)}
        spare = {name_key(name): exact[name] for name in exact.keys() - set(names)}
        places = [exact[name] if name in exact else spare.pop(name_key(name), -1) for name in names]
        new = [name for name, place in zip(names, places, strict=True) if place < 0]
        if len(self.sensors) + len(new) > MOST_SENSORS:
            raise InputError(
                f"There are {len(self.sensors) + len(new):,} sensors, and at most {MOST_SENSORS} "
                "are watched at once. Watch one part of the plant at a time."
            )
        fresh = iter(range(len(self.sensors), MOST_SENSORS))
        self.sensors += new
        return [next(fresh) if place < 0 else place for place in places]


def zone_name(index: pd.DatetimeIndex) -> str:
    """One that can be looked up again; failing that, the offset."""
    if str(index.tz) in available_timezones() or not len(known := index.dropna()):
        return str(index.tz)
    return str(timezone(known[0].utcoffset()))
