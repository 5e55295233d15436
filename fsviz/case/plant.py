"""What a case needs of the plant that a scan has learnt: to store it, and to ask it in part."""

import numpy as np
import pandas as pd

from fsviz.case.typed import typed
from fsviz.detection.default.explaining.plant import Plant
from fsviz.detection.default.signals.channels import Channels, Form
from fsviz.detection.incidents import plant_of
from fsviz.detection.results import ScanResult
from fsviz.detection.split import Split
from fsviz.storage import Document
from fsviz.types import Sensor


def plant_fields(result: ScanResult) -> Document:
    """The rest of it follows from the readings, when it is first asked for."""
    channels = result._plant._sections.channels
    return {
        "channels": list(zip(channels.sensors.tolist(), channels.forms, strict=True)),
        "copies": list(channels.copies.items()),
        "suspected": np.array(result._plant._suspected, np.int64).reshape(-1, 3),
    }


def restored_plant(fields: Document, rows: Split) -> Plant:
    forms = typed(list[tuple[int, Form]], fields["channels"], "channels")
    copies = dict(typed(list[tuple[int, int]], fields["copies"], "copies"))
    sensors = np.array([sensor for sensor, _ in forms], int)
    suspected = [
        (int(sensor), int(start), int(stop)) for sensor, start, stop in fields["suspected"]
    ]
    if max([*sensors, *copies, *copies.values()], default=0) >= rows.data.shape[1]:
        raise ValueError
    return plant_of(rows, suspected, Channels(sensors, [form for _, form in forms], copies))


def rows_at_once(result: ScanResult) -> int:
    """How many rows' expected values come from one fit."""
    sections = result._plant._sections
    return sections.spans[0].stop if len(sections.channels) else len(result.data)


def expected_within(result: ScanResult, sensor: Sensor, start: int, stop: int) -> pd.DataFrame:
    """`expected_values`, worked out for these rows alone and blank in the others."""
    column, band = result.data.columns.get_loc(sensor), np.full((3, len(result.data)), np.nan)
    band[:, start:stop] = result._plant.expected(column, slice(start, stop))[:3]
    table = dict(zip(("expected", "low", "high"), band, strict=True))
    observed = result.data.iloc[:, column].to_numpy(float)
    return pd.DataFrame({"observed": observed} | table, result.data.index, copy=False)
