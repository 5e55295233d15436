"""A finished record, fed to a monitor as if it were live. Plain Python, no widgets."""

import warnings
from dataclasses import asdict, dataclass, field, replace

from fsviz.errors import InputError
from fsviz.live.monitor import CannotTestWarning, Monitor
from fsviz.records import KnownAttack, Record
from fsviz.settings import Settings
from fsviz.simulation import plant_attack
from fsviz.types import Sensor
from fsviz.ui.live.picture import Picture

HEAD_START = 100  # rows after the reference that are there from the first view
ATTACK_ROWS, ATTACK_STRENGTH = 288, 1.5


@dataclass(eq=False)
class Playback:
    honest: Record
    reference: Record | None
    settings: Settings
    is_running: bool = True
    played: int = field(init=False, default=0)
    record: Record = field(init=False)  # with the attacks
    _monitor: Monitor = field(init=False)

    def __post_init__(self) -> None:
        settings = self.settings
        self.record, self._monitor = self.honest, Monitor(self.reference, **asdict(settings))
        trusted = 0 if self.reference else settings.reference_start + (settings.reference_rows or 0)
        self.advance(trusted + HEAD_START)

    @property
    def has_ended(self) -> bool:
        return self.played == self.record.rows

    @property
    def attack(self) -> KnownAttack | None:
        """The one that was started here and is under way."""
        started = self.record.truth[len(self.honest.truth) :]
        return next((one for one in started if one.stop_row > self.played), None)

    def advance(self, rows: int) -> None:
        frame = self.record.frame.iloc[self.played : self.played + rows]
        self.played += len(frame)
        with warnings.catch_warnings(action="ignore", category=CannotTestWarning):
            self._monitor.update(frame)
            if self.has_ended:
                self._monitor.flush()
                self.is_running = False

    def start_attack(self, kind: str, sensor: Sensor) -> None:
        if self.has_ended:
            raise InputError("The record has ended. Start over to attack it.")
        rows = self.played, min(self.played + ATTACK_ROWS, self.record.rows)
        self.record = plant_attack(self.record, kind, sensor, *rows, strength=ATTACK_STRENGTH)
        self.is_running = True

    def stop_attack(self) -> None:
        if attack := self.attack:
            frame = self.record.frame.copy()
            frame.iloc[self.played :] = self.honest.frame.iloc[self.played :]
            truth = (*self.record.truth[:-1], replace(attack, stop_row=self.played))
            self.record = replace(self.record, frame=frame, truth=truth)

    def picture(self) -> Picture:
        record = self.record
        picture = Picture.of(self._monitor, record.name, record.units, record.truth)
        doing = (
            "Played to its end" if self.has_ended else "Playing" if self.is_running else "Paused"
        )
        progress = f"{doing}: row {self.played:,} of {record.rows:,}."
        return replace(picture, health=f"{progress} {picture.health}".strip())
