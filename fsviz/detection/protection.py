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
        explained, level, witnesses = 0.0, "none", []
        sensor = plant.copies.get(column, column)
        if tested[column] and sensor in plant.watched and (best := plant.best_coupling(sensor)):
            _, check = best
            explained = min(check.explained, 1.0)
            reached = (name for name, rows in LEVELS.items() if check.rows_to_alarm <= rows)
            level = next(reached, "none")
            if level != "none":
                witnesses = names[check.witnesses[:MOST_WITNESSES]].tolist()
        table.append((explained, level, witnesses))
    return pd.DataFrame(table, names, ["explained", "level", "witnesses"])
