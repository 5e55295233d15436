"""How well the other sensors can vouch for each one."""

import numpy as np
import pandas as pd

from fsviz.detection.default.explaining.protection import protection_in
from fsviz.detection.findings import Protection, ScanFindings
from fsviz.types import Floats


def protection_table(found: ScanFindings, reference: Floats, names: pd.Index) -> pd.DataFrame:
    """Per sensor: the share of its movements `explained` by its `witnesses`, and a `level`."""
    known, table = found.protection or protection_in(reference), []
    for column, threshold in enumerate(found.thresholds):
        one = Protection() if np.isnan(threshold) else known.get(column, Protection())
        table.append((one.explained, one.level, names[list(one.witnesses)].tolist()))
    return pd.DataFrame(table, names, ["explained", "level", "witnesses"])
