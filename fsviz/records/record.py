"""A table of sensor readings, and what is known about it."""

from dataclasses import dataclass, field

import pandas as pd

from fsviz.types import Sensor


@dataclass(frozen=True)
class KnownAttack:
    """Ground truth: a half-open span of rows. A label column names no sensors."""

    sensors: tuple[Sensor, ...]
    start_row: int
    stop_row: int
    kind: str


@dataclass(frozen=True, eq=False)
class Record:
    """Readings, oldest row first: one float column per sensor, NaN where one is missing."""

    frame: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    units: dict[Sensor, str] = field(default_factory=dict)
    truth: tuple[KnownAttack, ...] = ()
    name: str = ""
    sha256: str = ""
