"""The options of a scan, spelled the same in Python, on the command line and in saved files."""

from dataclasses import dataclass

from fsviz.types import Sensor


@dataclass(frozen=True, kw_only=True)
class Settings:
    model: str = "auto"
    divergence: str = "auto"
    bootstrap: str = "auto"
    window: int | None = None
    step: int | None = None
    alpha: float = 0.05
    budget: int | None = None
    neighbors: int = 100
    layers: int = 2
    baseline: str = "fixed"
    differences: int = 0
    yeo_johnson: bool = False
    sensor: Sensor | None = None
    seed: int = 0
    reference_rows: int | None = None
    reference_start: int = 0
    exclude: tuple[Sensor, ...] = ()
    normal: tuple[tuple[int, int], ...] = ()
