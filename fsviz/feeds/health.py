"""How a feed is doing: what was counted, who is silent, and what of that is news."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from fsviz.detection.runs import true_runs
from fsviz.feeds.messages import Remark
from fsviz.wording import counted, duration

LEAST_SILENCE, USUAL_GAPS = 60, 10  # seconds; a feed or a sensor is silent after so many gaps
FEWEST_SILENT_ROWS = 20
REMIND_AFTER = 60  # seconds between two notices of one kind of fault


class Notice(NamedTuple):
    health: str  # what happened, in a word or two
    detail: str
    sensor: str | None = None


@dataclass(eq=False)
class Health:
    silence: float | None = None  # seconds without a reading that make an alert
    counts: dict[str, int] = field(default_factory=dict)
    is_connected: bool = True
    is_silent: bool = False
    heard: float = 0  # when the last reading came, in seconds since 1970
    gap: float = 0  # the usual time between deliveries
    sensors: dict[str, list[int]] = field(default_factory=dict)  # rows: known, read, since read
    silent_sensors: list[str] = field(default_factory=list)
    told: dict[str, float] = field(default_factory=dict)  # when each kind of fault last was

    @property
    def patience(self) -> float:
        return self.silence or max(LEAST_SILENCE, USUAL_GAPS * self.gap)

    def remark(self, remark: Remark, now: float) -> Iterator[Notice]:
        if remark.kind in ("connected", "disconnected"):
            was_connected, self.is_connected = self.is_connected, remark.kind == "connected"
            if not (was_connected or self.is_connected):
                return
            self._count("disconnections", was_connected and not self.is_connected)
        elif remark.kind != "doubt":
            self._count(remark.kind, 1)
            if now < self.told.get(remark.kind, 0) + REMIND_AFTER:
                return
            self.told[remark.kind] = now
        yield Notice(*remark)

    def hear(self, anything: bool, now: float) -> Iterator[Notice]:
        quiet = now - self.heard
        if anything:
            if self.is_silent:
                yield Notice("resumed", f"The feed is back after {duration(quiet)}.")
            # The longest of the last gaps: a feed may come in bursts.
            self.gap = max(0.99 * self.gap, min(quiet, self.patience))
            self.heard, self.is_silent = now, False
        elif not self.is_silent and quiet > self.patience:
            self.is_silent = True
            yield Notice("silent", f"The feed has sent no reading for {duration(quiet)}.")

    def rows(self, frame: pd.DataFrame) -> Iterator[Notice]:
        is_start = self.counts.get("rows", 0) < 2
        self._count("rows", len(frame))
        for sensor, missing in zip(frame, np.isnan(frame.to_numpy().T), strict=True):
            if sensor not in self.sensors and not missing.all():
                self.sensors[sensor] = [0, 0, 0]
                missing = missing[(first := missing.argmin()) :]
                if not is_start or first > 1:
                    self._count("new_sensors", 1)
                    yield Notice("new_sensor", f"{sensor} has joined the feed.", sensor)
            if sensor in self.sensors:
                yield from self._follow(sensor, missing)

    def _follow(self, sensor: str, missing: np.ndarray) -> Iterator[Notice]:
        known, read, since = self.sensors[sensor]
        for start, stop in true_runs(missing).tolist() if missing.any() else []:
            yield from self._back(sensor) if start else ()
            rows, before = stop - start + (0 if start else since), int((~missing[:start]).sum())
            usual = (known + stop - rows) / max(read + before, 1)
            if (
                rows >= max(FEWEST_SILENT_ROWS, USUAL_GAPS * usual)
                and sensor not in self.silent_sensors
            ):
                self.silent_sensors.append(sensor)
                self._count("silent_sensors", 1)
                words = f"{sensor} has had no reading for {counted(rows, 'row')}."
                yield Notice("sensor_silent", words, sensor)
        yield from () if missing[-1] else self._back(sensor)
        since = since + len(missing) if missing.all() else int(missing[::-1].argmin())
        self.sensors[sensor] = [known + len(missing), read + int((~missing).sum()), since]

    def _back(self, sensor: str) -> Iterator[Notice]:
        if sensor in self.silent_sensors:
            self.silent_sensors.remove(sensor)
            yield Notice("sensor_back", f"{sensor} is reporting again.", sensor)

    def _count(self, what: str, more: int) -> None:
        if more:
            self.counts[what] = self.counts.get(what, 0) + more
