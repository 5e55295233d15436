"""The demo: a pump sends cooling water through a heat exchanger and round a bypass."""

import numpy as np
import pandas as pd

from fsviz.records.record import Record
from fsviz.simulation.copula import autoregression
from fsviz.simulation.planting import plant_attack
from fsviz.types import Floats, Sensor

_DAY = 144  # rows, ten minutes apart
_ROWS = 28 * _DAY
_ATTACK_START = 18 * _DAY + 19
_ATTACK_ROWS = 2 * _DAY

DEMO_REFERENCE_ROWS = 14 * _DAY

# Tag: unit, the instrument's error, and the decimals that the historian keeps.
_INSTRUMENTS: dict[Sensor, tuple[str, float, int]] = {
    "ST-101": ("rpm", 5, 0),  # pump speed
    "IT-102": ("A", 0.4, 1),  # motor current
    "PT-201": ("bar", 0.02, 3),  # discharge pressure
    "ZT-202": ("%", 0.6, 1),  # exchanger valve
    "FT-203": ("m³/h", 0.7, 1),  # total flow
    "FT-204": ("m³/h", 0.6, 1),  # exchanger flow
    "FT-205": ("m³/h", 0.6, 1),  # bypass flow
    "TT-301": ("°C", 0.08, 2),  # supply water
    "TT-302": ("°C", 0.12, 2),  # exchanger outlet
    "TT-303": ("°C", 0.1, 2),  # return, where the bypass has joined
    "TT-304": ("°C", 0.2, 1),  # outside air
    "AT-401": ("pH", 0.02, 2),  # nothing else depends on it
}


def demo_plant(seed: int = 0, *, attacked: bool = True) -> Record:
    """Four weeks of a cooling loop. For two days, FT-204 replays the two days before."""
    rng = np.random.default_rng(seed)
    physics = _physics(rng)
    frame = pd.DataFrame(
        {
            tag: (physics[tag] + error * rng.standard_normal(_ROWS)).round(decimals)
            for tag, (_, error, decimals) in _INSTRUMENTS.items()
        },
        index=pd.date_range("2025-02-24", periods=_ROWS, freq="10min", name="time"),
    )
    units = {tag: unit for tag, (unit, _, _) in _INSTRUMENTS.items()}
    clean = Record(frame, units=units, name="Demo plant")
    if not attacked:
        return clean
    return plant_attack(clean, "replay", ["FT-204"], _ATTACK_START, _ATTACK_START + _ATTACK_ROWS)


def _physics(rng: np.random.Generator) -> dict[Sensor, Floats]:
    """What perfect instruments would read."""

    def wander(memory: float) -> Floats:
        return autoregression(rng.standard_normal(_ROWS), memory)

    def daily(peak_hour: float) -> Floats:
        return np.cos(2 * np.pi * (np.arange(_ROWS) / _DAY - peak_hour / 24))

    demand = daily(13) + 0.4 * wander(0.93)
    speed = 1 + 0.06 * demand + 0.015 * wander(0.8)  # as a share of the rated speed
    valve = 0.6 + 0.03 * demand + 0.025 * wander(0.85)
    bypass = 0.35 + 0.012 * wander(0.9)

    # The pump's curve meets the pipes', in which flow goes with the root of the pressure.
    pressure = 5.2 * speed**2 / (1 + 0.3 * (valve + bypass) ** 2)
    exchanger_flow, bypass_flow = (70 * opening * np.sqrt(pressure) for opening in (valve, bypass))
    flow = exchanger_flow + bypass_flow

    air = 9 + 4 * daily(15) + 1.2 * wander(0.97)
    supply = 15 + 0.4 * air + 0.15 * wander(0.9)
    kilowatts = 1100 + 160 * demand + 40 * wander(0.85)
    heat = kilowatts / 1.163  # in degrees times m³/h of water
    return {
        "ST-101": 1450 * speed,
        "IT-102": 12 + 0.062 * pressure * flow,
        "PT-201": pressure,
        "ZT-202": 100 * valve,
        "FT-203": flow,
        "FT-204": exchanger_flow,
        "FT-205": bypass_flow,
        "TT-301": supply,
        "TT-302": supply + heat / exchanger_flow,
        "TT-303": supply + heat / flow,
        "TT-304": air,
        "AT-401": 7.8 + 0.06 * wander(0.9),
    }
