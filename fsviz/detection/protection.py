"""How well the other sensors can vouch for each one."""

import pandas as pd

from fsviz.detection.witness.plant import Plant
from fsviz.types import Mask

# The most rows for which a replay may run unseen at each level.
LEVELS = {"strong": 150, "weak": 2000}
MOST_WITNESSES = 8


def protection_table(plant: Plant, names: pd.Index, tested: Mask) -> pd.DataFrame:
    """Per sensor: the share of its movements `explained` by its `witnesses`, and a `level`."""
    table = []
    for column in range(len(names)):
        sensor = plant.copies.get(column, column)
        watched = tested[column] and sensor in plant.watched
        explained, level, witnesses = _protection(plant, sensor) if watched else (0.0, "none", [])
        table.append((min(explained, 1.0), level, names[witnesses[:MOST_WITNESSES]].tolist()))
    return pd.DataFrame(table, names, ["explained", "level", "witnesses"])


def _protection(plant: Plant, sensor: int) -> tuple[float, str, list[int]]:
    if best := plant.best_coupling(sensor):
        _, check = best
        for level, rows in LEVELS.items():
            if check.rows_to_alarm <= rows:
                return check.explained, level, check.witnesses
    # A close coupling protects nothing either, if the reference is too short to rely on it.
    return max((check.explained for _, check in plant.couplings(sensor)), default=0.0), "none", []
