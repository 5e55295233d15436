"""The evidence about one sensor of a finished scan."""

from dataclasses import asdict

import pandas as pd

from fsviz.detection.results import ScanResult
from fsviz.detection.runs import shared_rows
from fsviz.detection.witness.expectation import expect
from fsviz.detection.witness.links import find_links
from fsviz.errors import InputError
from fsviz.records.names import listed, quoted
from fsviz.types import Sensor

BAND = 2  # deviations to either side


def expected_values(result: ScanResult, sensor: Sensor) -> pd.DataFrame:
    """For each row: `observed`, `expected` from the sensors not suspected then, `low` and `high`.

    About 95% of honest readings lie from `low` to `high`.
    """
    column, data, plant = _column(result, sensor), result.data.to_numpy(float), result._plant
    own = [slice(one.start_row, one.stop_row) for one in result.incidents if sensor in one.sensors]
    _, expected, spread = expect(plant, data, column, slice(0, len(data)), [], own)
    witnesses = plant.level_witnesses(column)
    for incident in result.incidents:
        rows = slice(incident.start_row, incident.stop_row)
        liars = _suspected(result, rows, sensor)
        if not set(liars).isdisjoint(witnesses):
            _, expected[rows], spread[rows] = expect(plant, data, column, rows, liars, own)
    table = {
        "observed": data[:, column],
        "expected": expected,
        "low": expected - BAND * spread,
        "high": expected + BAND * spread,
    }
    return pd.DataFrame(table, result.data.index)


def links(result: ScanResult, sensor: Sensor, start_row: int, stop_row: int) -> pd.DataFrame:
    """How closely each neighbour moved with the sensor, in the `reference` and in these rows."""
    rows, data = slice(start_row, stop_row), result.data.to_numpy(float)
    found = find_links(result._plant, data, _column(result, sensor), rows)
    table = pd.DataFrame(map(asdict, found), columns=["reference", "query", "broken"])
    table.index = result.data.columns[[link.neighbour for link in found]]
    return table.astype({"reference": float, "query": float, "broken": bool})


def _column(result: ScanResult, sensor: Sensor) -> int:
    names = result.data.columns
    if sensor not in names:
        raise InputError(f"The scan has no sensor {quoted(sensor)}. Choose from: {listed(names)}.")
    return names.get_loc(sensor)


def _suspected(result: ScanResult, rows: slice, sensor: Sensor) -> list[int]:
    """The other sensors blamed in these rows, bar those with which this one shares the doubt."""
    return [
        result.data.columns.get_loc(name)
        for one in result.incidents
        if shared_rows(rows.start, rows.stop, one.start_row, one.stop_row)
        and not (one.ambiguous and sensor in one.sensors)
        for name in one.sensors
        if name != sensor
    ]
