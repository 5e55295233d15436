"""From messages, which come as they please, to rows in time order."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fsviz.detection.tables import MOST_SENSORS
from fsviz.feeds.messages import Message, Remark

NEW_ROW = 0.9  # of the usual time between a sensor's readings: a part this much later starts one
JITTER = 200_000  # microseconds; our own times of arrival are no better
LEAP = 1000  # times the usual time between readings: a step this long may be a clock's error
REMEMBERED = 500  # of the last rows' times


@dataclass(eq=False)
class RowBuilder:
    """A row ends when one of its sensors reports again, or at the end of its `interval`."""

    interval: int | None = None  # microseconds, as are all times here
    zone: str | None = None
    latest: dict[str, int] = field(default_factory=dict)  # each sensor's last time
    before_leap: int | None = None
    usual: float = 0  # between a sensor's readings
    recent: list[int] = field(default_factory=list)
    held: dict[str, float] = field(default_factory=dict)
    row: dict[str, float] = field(default_factory=dict)  # not yet ended
    row_time: int = 0

    def add(self, messages: Iterable[Message]) -> tuple[pd.DataFrame, list[Remark]]:
        """The rows that have ended, and what was wrong with any of the messages."""
        ended: list[tuple[int | None, dict[str, float]]] = []
        remarks: list[Remark] = []
        for message in messages:
            readings, time = self._within_limit(message.readings, remarks), message.time
            if time is None:
                ended.append((None, readings))
            elif fault := self._fault(readings, time, message.form):
                remarks.append(fault)
            elif readings:
                self.zone = self.zone if self.recent or self.row else message.zone
                ended += self._end_row() if self._starts_row(readings, time, message.form) else []
                self._enter(readings, time, message.form)
                ended += self._end_row() if message.form == "row" and not self.interval else []
        return self._frame(ended), remarks

    def finish(self) -> pd.DataFrame:
        """The row under way, for when no more of it is coming."""
        return self._frame(self._end_row())

    def _within_limit(self, readings: dict[str, float], remarks: list[Remark]) -> dict[str, float]:
        if readings.keys() <= self.latest.keys():
            return readings
        new = [name for name in readings if name not in self.latest]
        if len(self.latest) + len(new) > MOST_SENSORS:
            remarks.append(Remark("malformed", f"Sensors beyond {MOST_SENSORS} are left out."))
        self.latest |= dict.fromkeys(new[: MOST_SENSORS - len(self.latest)], -(2**63))
        return {name: value for name, value in readings.items() if name in self.latest}

    def _fault(self, readings: dict[str, float], time: int, form: str) -> Remark | None:
        last = max((self.latest[name] for name in readings), default=time - 1)
        if form == "arrival" or (time > last and not self._is_past(time)):
            return None
        if self.before_leap is not None and self.before_leap < time < last - LEAP * self.usual / 2:
            self.latest = dict.fromkeys(self.latest, self.before_leap)  # the leap was the error
            self.recent = [earlier for earlier in self.recent if earlier <= self.before_leap]
            self.row, self.before_leap = {}, None
            return None
        if time == last or time in self.recent:
            return Remark("repeated", "A message repeats the time of an earlier one.")
        return Remark("late", "A message came after later ones, and its row had been tested.")

    def _is_past(self, time: int) -> bool:
        return bool(self.recent) and time < self.recent[-1]

    def _starts_row(self, readings: dict[str, float], time: int, form: str) -> bool:
        if self.interval:
            return time // self.interval != self.row_time // self.interval
        is_timely = self.usual > (JITTER if form == "arrival" else 0)
        is_later = is_timely and time - self.row_time > NEW_ROW * self.usual
        return is_later or not self.row.keys().isdisjoint(readings)

    def _enter(self, readings: dict[str, float], time: int, form: str) -> None:
        if (last := max(self.latest[name] for name in readings)) > -(2**63) and time > last:
            if self.usual and time - last > LEAP * self.usual:
                self.before_leap = last
            # It falls at once and rises slowly, so that a pause or a slow sensor has little say.
            step = min(time - last, 2 * self.usual or math.inf)
            self.usual += (step - self.usual) * (0.1 if step > self.usual > 0 else 1)
        if not self.row:
            self.row_time = time - time % (self.interval or 1)
        self.row |= readings
        self.latest |= dict.fromkeys(readings, time)
        if form == "change":
            self.held |= readings

    def _end_row(self) -> list[tuple[int | None, dict[str, float]]]:
        if not self.row:
            return []
        self.recent.append(self.row_time)
        del self.recent[:-REMEMBERED]
        row, self.row = self.held | self.row, {}
        return [(self.row_time, row)]

    def _frame(self, rows: list[tuple[int | None, dict[str, float]]]) -> pd.DataFrame:
        frame = pd.DataFrame([row for _, row in rows], columns=list(self.latest), dtype=float)
        times = pd.DatetimeIndex(np.array([time for time, _ in rows], "datetime64[us]"))
        if times.hasnans:
            return frame
        return frame.set_axis(
            times.tz_localize("UTC").tz_convert(self.zone) if self.zone else times
        )
