"""The result as CSV tables, in which no cell and no header runs as a spreadsheet formula."""

import codecs
import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from fsviz.case.investigation import Investigation
from fsviz.case.result_json import incident_fields
from fsviz.case.strict_json import plain
from fsviz.charts.text import visible
from fsviz.detection.evidence import expected_values
from fsviz.types import Mask, Sensor

INCIDENT_COLUMNS = (
    *("incident", "sensors", "kind", "start", "end", "start_row", "stop_row", "alarm_row"),
    *("severity", "effect", "unit", "ambiguous", "broken_links", "loop_source", "loop_start"),
    *("loop_end", "sentence", "note", "confidence", "evidence", "id", "status"),
)

# Where a formula would begin. A spreadsheet set to semicolons starts a new cell after each,
# and some take the full-width signs for the plain ones.
_FORMULA = re.compile(r'(^|;)(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])')


def incidents_csv(investigation: Investigation) -> bytes:
    rows = [
        incident_row(number, plain(incident_fields(investigation, incident)))
        for number, incident in enumerate(investigation.result.incidents, 1)
    ]
    table = pd.DataFrame(rows, columns=INCIDENT_COLUMNS)
    return spreadsheet([table[name] for name in INCIDENT_COLUMNS])


def incident_row(number: int, fields: dict[str, Any]) -> dict[str, Any]:
    """From an incident as the JSON result has it."""
    row = fields | {f"loop_{key}": value for key, value in (fields["loop"] or {}).items()}
    row |= {key: ", ".join(map(str, row[key])) for key in ("sensors", "broken_links")}
    return row | {"incident": number, "evidence": " ".join(fields["evidence"])}


def scores_csv(investigation: Investigation) -> bytes:
    """One row per window, and for each sensor its score and the threshold that it is held to."""
    result = investigation.result
    columns = [labels(result.scores.index), result.windows["start_row"], result.windows["stop_row"]]
    for sensor, scores in result.scores.items():
        threshold = np.full(len(scores), result.thresholds[sensor])
        columns += [scores, pd.Series(threshold, name=f"{sensor} threshold")]
    return spreadsheet(columns)


def expected_csv(investigation: Investigation) -> bytes:
    """The record as read; beside each suspect, what it should have read and when it was blamed."""
    frame, suspects = investigation.record.frame, investigation.suspects
    columns = [labels(frame.index)]
    for sensor, readings in frame.items():
        columns.append(readings)
        if sensor in suspects:
            expected = expected_values(investigation.result, sensor)
            columns += [expected[part].rename(f"{sensor} {part}") for part in _BAND]
            columns.append(pd.Series(_blamed(investigation, sensor), name=f"{sensor} suspect"))
    return spreadsheet(columns)


_BAND = ("expected", "low", "high")


def _blamed(investigation: Investigation, sensor: Sensor) -> Mask:
    rows = np.zeros(len(investigation.result.data), dtype=bool)
    for incident in investigation.result.incidents:
        if sensor in incident.sensors:
            rows[incident.start_row : incident.stop_row] = True
    return rows


def labels(index: pd.Index) -> pd.Series:
    """An index as a table's first column."""
    return pd.Series(index, name="time" if isinstance(index, pd.DatetimeIndex) else "row")


def disarmed(text: object) -> str:
    """Text on one line, with an apostrophe before whatever a spreadsheet would run."""
    return _FORMULA.sub(r"\1'", visible(" ".join(str(text).splitlines())))


def csv_bytes(columns: Sequence[pd.Series]) -> bytes:
    """Named columns of one length, side by side. Arrow writes many times faster than pandas."""
    names = [disarmed(column.name) for column in columns]
    table = pa.Table.from_arrays([_cells(column) for column in columns], names)
    content = io.BytesIO()
    csv.write_csv(table, content)
    return content.getvalue()


def _cells(column: pd.Series) -> pa.Array:
    if pd.api.types.is_datetime64_any_dtype(column):
        column = column.astype(str)
    elif not pd.api.types.is_numeric_dtype(column):
        column = column.map(disarmed, na_action="ignore")
    return pa.array(column, from_pandas=True)


def spreadsheet(columns: Sequence[pd.Series]) -> bytes:
    # Without the mark, Excel reads °C as Â°C.
    return codecs.BOM_UTF8 + csv_bytes(columns)
