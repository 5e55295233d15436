"""What the Live page shows at one moment, whichever feed it comes from."""

import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from fsviz.feeds.health import Health
from fsviz.feeds.state import STATE_NAME, State
from fsviz.live.ledger import LiveIncident
from fsviz.live.monitor import Monitor
from fsviz.records import KnownAttack, Record
from fsviz.settings import Settings
from fsviz.types import Sensor
from fsviz.wording import counted, duration, listed

STALE = 60  # seconds without a sign of life, after which a watch counts as stopped
FAULTS = {
    "late": "late message",
    "repeated": "repeated message",
    "malformed": "malformed message",
    "half_written": "half-written line",
    "retained": "stale message",
    "unreadable": "unreadable file",
    "disconnections": "lost connection",
    "new_sensors": "new sensor",
}


@dataclass(frozen=True, eq=False)
class Picture:
    record: Record  # the last rows; its known attacks count from the first of them
    first: int  # the feed's row that they start with
    reference: Record | None
    incidents: list[LiveIncident]
    settings: Settings
    rows_wanted: int  # before it starts to test
    state: Literal["sound", "doubtful", "down"]
    health: str

    @classmethod
    def of(
        cls, monitor: Monitor, name: str, units: dict[Sensor, str], truth: tuple[KnownAttack, ...]
    ) -> "Picture":
        rows = monitor._scope.last()
        truth = tuple(
            replace(one, start_row=max(one.start_row - rows.first, 0), stop_row=stop - rows.first)
            for one in truth
            if max(one.start_row, rows.first) < (stop := min(one.stop_row, rows.span.stop))
        )
        record = Record(rows.data, units=units, truth=truth, name=name)
        reference = None if rows.reference is None else Record(rows.reference, name="Reference")
        scanned = monitor._schedule.last
        is_testing = scanned > monitor._scope.floor or bool(monitor._schedule.channels)
        # What was going on at the last scan is taken to go on, until the next one says otherwise.
        incidents = [
            replace(one, stop_row=rows.span.stop) if one.stop_row == scanned else one
            for one in monitor.incidents
        ]
        trouble = monitor._trouble and f"The last rows went untested. {monitor._trouble}"
        state: Literal["sound", "doubtful"] = "doubtful" if trouble else "sound"
        return cls(
            record,
            rows.first,
            reference,
            incidents,
            monitor.settings,
            0 if is_testing else max(monitor._schedule.due[0] - rows.span.stop, 1),
            state,
            trouble,
        )

    @property
    def rows(self) -> int:
        return self.first + self.record.rows

    @property
    def open(self) -> list[LiveIncident]:
        return [one for one in self.incidents if one.is_open]


def watched(folder: Path) -> Picture:
    """From the state that `fsviz watch` saves there. Nothing is written."""
    state, touched = State.load(folder), (folder / STATE_NAME).stat().st_mtime
    picture = Picture.of(state.monitor, state.source, state.units, ())
    health, age = state.health, time.time() - touched
    if age > STALE:
        trouble = f"fsviz watch has not been running for {duration(age)}."
    elif not health.is_connected:
        trouble = "The source cannot be reached."
    elif health.is_silent:
        trouble = f"No reading has come for {duration(time.time() - health.heard)}."
    else:
        is_sound = picture.state == "sound" and not health.silent_sensors
        words = f"{picture.health} {_tally(health)}".strip()
        return replace(picture, state="sound" if is_sound else "doubtful", health=words)
    return replace(picture, state="down", health=f"{trouble} {_tally(health)}")


def _tally(health: Health) -> str:
    counts = health.counts
    faults = [counted(counts[key], noun) for key, noun in FAULTS.items() if key in counts]
    silent = f"Silent: {listed(health.silent_sensors)}. " if health.silent_sensors else ""
    rows = counted(counts.get("rows", 0), "row")
    return f"{silent}{rows} so far, with {listed(faults, len(FAULTS)) or 'no bad message'}."
