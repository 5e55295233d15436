"""From a file to a Record."""

import hashlib
import io
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.options import ReadOptions
from fsviz.records.record import Column, Guess, KnownAttack, Record


def read(
    source: str | PathLike[str] | bytes | BinaryIO, *, name: str = "", **overrides: Any
) -> Record:
    """Read a comma-separated file of sensor readings."""
    ReadOptions.from_dict(overrides)
    try:
        if isinstance(source, str | PathLike):
            content, name = Path(source).read_bytes(), name or Path(source).name
        else:
            content = source if isinstance(source, bytes) else source.read()
        table = pd.read_csv(io.BytesIO(content)).rename(columns=str.strip)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read the file: {error}. Give a CSV file.") from None
    columns, guesses, truth = [], [], []
    first = table.columns[0]
    for pattern in ("ISO8601", "%d/%m/%y %H", "%d-%m-%Y %H:%M"):
        times = pd.to_datetime(table[first].astype(str), format=pattern, errors="coerce")
        if table[first].dtype == "str" and times.notna().all():
            table = table.drop(columns=first).set_index(times)
            columns.append(Column(first, "time", "", 0.0))
            guesses.append(Guess("time_columns", (first,), f"{first!r} gives the time.", ((),)))
            break
    for label in table.filter(regex="(?i)flag|label").columns:
        edges = np.flatnonzero(np.diff(table.pop(label) > 0, prepend=False, append=False))
        truth += [KnownAttack((), int(a), int(b), "labelled") for a, b in edges.reshape(-1, 2)]
        columns.append(Column(label, "label", "", 0.0))
    frame = table.select_dtypes("number").astype(float)
    columns += [Column(n, "sensor", "", share) for n, share in frame.isna().mean().items()]
    return Record(
        frame,
        [guess.reason for guess in guesses],
        truth=tuple(truth),
        name=name,
        sha256=hashlib.sha256(content).hexdigest(),
        columns=tuple(columns),
        guesses=tuple(guesses),
    )
