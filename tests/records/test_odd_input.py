"""Whatever the bytes, the reader gives a sound Record or an InputError."""

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records import read


def read_soundly(content):
    """Also with one guess overridden, as a click on the Data page would."""
    if (record := _sound(content, {})) is not None:
        others = [{each.option: other} for each in record.guesses for other in each.alternatives]
        _sound(content, others[len(content) % len(others)])
    return record


def _sound(content, overrides):
    try:
        record = read(content, **overrides)
    except InputError:
        return None
    frame = record.frame
    assert not frame.empty
    assert frame.columns.is_unique
    assert (frame.dtypes == "float64").all()
    assert not np.isinf(frame.to_numpy()).any()
    assert not frame.index.hasnans
    assert frame.index.is_monotonic_increasing or "row_order" in overrides
    assert record.interval is None or record.interval >= pd.Timedelta(0)
    assert all(0 <= attack.start_row < attack.stop_row <= record.rows for attack in record.truth)
    assert all(0 <= column.missing_share <= 1 for column in record.columns)
    assert all(note.isprintable() for note in record.notes)
    return record
