"""A Record from a DataFrame, an Arrow table or an array that the caller already holds."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike
from pandas.api.types import infer_dtype, is_complex_dtype, is_numeric_dtype

from fsviz.errors import InputError
from fsviz.records.record import Record


def from_table(table: pd.DataFrame | ArrayLike) -> Record:
    """Keep the numeric columns under their own labels, and every row in its place.

    A table of finite float64 readings is not copied.
    """
    frame = _frame(table)
    if frame.columns.has_duplicates:
        twin = frame.columns[frame.columns.duplicated()][0]
        raise InputError(f"Two columns are named {twin!r}. Give each sensor its own name.")
    notes = []
    times = [name for name, column in frame.items() if _holds_times(column)]
    if _holds_times(frame.index):
        frame = frame.set_axis(_stamps(frame.index))
    elif times:
        frame = frame.drop(columns=times[0]).set_axis(_stamps(frame[times[0]]))
        notes.append(f"Column {times[0]!r} gives the time.")
    numbers = {name: _numbers(column) for name, column in frame.items()}
    if others := [name for name, column in numbers.items() if column is None]:
        notes.append(f"Left out, as they hold no numbers: {', '.join(map(repr, others))}.")
    if len(others) == len(numbers):
        raise InputError("The table has no numeric column. Give one column of numbers per sensor.")
    if (frame.dtypes != np.float64).any():
        kept = {name: column for name, column in numbers.items() if column is not None}
        frame = pd.DataFrame(kept, index=frame.index, copy=False)
    if infinite := sum(int(np.isinf(column.to_numpy()).sum()) for _, column in frame.items()):
        frame = frame.replace([np.inf, -np.inf], np.nan)
        notes.append(f"Infinite readings count as missing ({infinite:,}).")
    return Record(frame, notes)


def _holds_times(cells: pd.Series | pd.Index) -> bool:
    return cells.dtype.kind == "M" or (
        cells.dtype == object and infer_dtype(cells) in ("datetime", "date")
    )


def _stamps(cells: pd.Series | pd.Index) -> pd.DatetimeIndex:
    """From NumPy's, Arrow's or Python's times. Several offsets become UTC."""
    if isinstance(cells, pd.DatetimeIndex):
        return cells
    if isinstance(cells.dtype, pd.ArrowDtype):
        return pd.DatetimeIndex(pa.array(cells).to_pandas(date_as_object=False), name=cells.name)
    try:
        return pd.DatetimeIndex(cells)
    except ValueError:
        return pd.DatetimeIndex(pd.to_datetime(cells, utc=True, errors="coerce"))


def _frame(table: pd.DataFrame | ArrayLike) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    if hasattr(table, "__arrow_c_stream__") and not isinstance(table, pd.Series):
        with suppress(pa.ArrowException, TypeError):  # such as a single column
            return pa.table(table).to_pandas(date_as_object=False)
    try:
        array: np.ndarray = np.ma.filled(np.ma.asarray(table, dtype=float), np.nan)
    except (TypeError, ValueError):
        raise InputError(
            f"This {type(table).__name__} is not a table of numbers. "
            "Give a Record, a DataFrame, an Arrow table, a 2-D array or a path."
        ) from None
    if array.ndim != 2:
        raise InputError(
            f"The array has shape {array.shape}. Give it one row per moment, one column per sensor."
        )
    return pd.DataFrame(np.asarray(array), copy=False)


def _numbers(column: pd.Series) -> np.ndarray | None:
    if column.dtype == object and infer_dtype(column) == "decimal":
        return column.to_numpy(dtype=np.float64, na_value=np.nan)
    if column.dtype == object:  # numbers beside None or pd.NA
        column = column.convert_dtypes()
    if not is_numeric_dtype(column) or is_complex_dtype(column):
        return None
    return column.to_numpy(dtype=np.float64, na_value=np.nan)
