"""An attack to plant before scanning, in a form that can be saved."""

from dataclasses import asdict, dataclass

from fsviz.records import Record
from fsviz.simulation import plant_attack
from fsviz.types import Sensor


@dataclass(frozen=True)
class PlantedAttack:
    """The arguments of `plant_attack`."""

    kind: str
    sensors: tuple[Sensor, ...]
    start_row: int
    stop_row: int | None = None
    strength: float = 1
    reads: int = 1
    lag: int | None = None
    seed: int = 0

    def plant_in(self, record: Record) -> Record:
        return plant_attack(record, **asdict(self))
