"""The evidence about one sensor of a finished scan."""

from dataclasses import asdict

import pandas as pd

from fsviz.detection.results import ScanResult
from fsviz.errors import InputError
from fsviz.records.names import all_quoted, quoted
from fsviz.types import Sensor


def expected_values(result: ScanResult, sensor: Sensor) -> pd.DataFrame:
    """For each row: `observed`, `expected` from the sensors not suspected then, `low` and `high`.

    About 95% of honest readings lie from `low` to `high`.
    """
    column = _column(result, sensor)
    expected, low, high, _ = result._plant.expected(column, slice(0, len(result.data)))
    observed = result.data.iloc[:, column].to_numpy(float)
    table = {"observed": observed, "expected": expected, "low": low, "high": high}
    return pd.DataFrame(table, result.data.index)


def typical_gap(result: ScanResult, sensor: Sensor, start_row: int, stop_row: int) -> float:
    """Between read and expected, without sign; for an angle, the short way round."""
    return result._plant.effect(_column(result, sensor), slice(start_row, stop_row), "shifted")


def links(result: ScanResult, sensor: Sensor, start_row: int, stop_row: int) -> pd.DataFrame:
    """How closely each neighbour moves with the sensor: usually (`reference`), and here."""
    found = result._plant.links(_column(result, sensor), slice(start_row, stop_row))
    table = pd.DataFrame(map(asdict, found), columns=["reference", "query", "broken"])
    table.index = result.data.columns[[link.neighbour for link in found]]
    return table.astype({"reference": float, "query": float, "broken": bool})


def _column(result: ScanResult, sensor: Sensor) -> int:
    names = result.data.columns
    if sensor not in names:
        raise InputError(
            f"The scan has no sensor {quoted(sensor)}. Choose from: {all_quoted(names)}."
        )
    return names.get_loc(sensor)
