"""JSON that any parser takes and no terminal obeys: no NaN, and nothing but printable ASCII."""

import json
import math
from datetime import date
from typing import Any

import numpy as np
import pandas as pd


def strict_json(document: dict[str, Any]) -> str:
    return json.dumps(plain(document), indent=2, allow_nan=False) + "\n"


def plain(value: Any) -> Any:
    """A value in JSON's own types. Times are ISO 8601; what is not a finite number is null."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if value is None or value is pd.NaT or (isinstance(value, float) and not math.isfinite(value)):
        return None
    if isinstance(value, date):
        return value.isoformat()
    return value if isinstance(value, int | float) else str(value)
