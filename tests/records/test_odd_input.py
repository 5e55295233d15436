"""Whatever the bytes, the reader gives a sound Record or an InputError."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsviz.errors import InputError
from fsviz.records import read
from tests.records.files import CLEAN, A, B, rows
from tests.records.steps import STEPS

ODD_CELLS = ["", '"', "1e308", "-inf", "9999-12-31", "0001-01-01", "24:00", "1,5", "\0", "ON", "#"]


def read_soundly(content):
    """Also with one guess overridden, as a click on the Data page would."""
    if (record := _sound(content, {})) is not None:
        others = [{each.option: other} for each in record.guesses for other in each.alternatives]
        _sound(content, others[record.rows * len(record.notes) % len(others)])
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


@settings(max_examples=40)
@given(
    st.lists(st.lists(st.sampled_from([*ODD_CELLS, "1", "2.5", "time"]), max_size=4), max_size=6)
)
def test_any_grid_of_odd_cells(grid):
    read_soundly("\n".join(map(",".join, grid)).encode())


@pytest.mark.parametrize("cell", ODD_CELLS)
def test_one_odd_cell_is_refused_or_changes_no_other_reading(cell):
    lines = CLEAN.splitlines()
    lines[9] = lines[9].replace(f",{A[8]},", f",{cell},")
    if record := read_soundly("\n".join(lines).encode()):
        assert list(record.frame) == ["a", "b"]
        assert set(np.delete(B, 8)) <= set(record.frame["b"]) <= {*B}


def test_infinities_in_a_column_of_whole_numbers():
    assert read_soundly(("time,x,a\n" + rows("{t},inf,{a}").replace("inf", "1", 3)).encode())


@pytest.mark.parametrize("length", [1, 9, 12, 30, 37, 100, len(CLEAN) - 3])
def test_a_file_cut_off_anywhere_gives_no_reading_that_it_lacks(length):
    if record := read_soundly(CLEAN[:length].encode()):
        assert record.nothing_to_test or set(record.frame["a"].dropna()) <= {*A}


@pytest.mark.parametrize("step", STEPS)
@settings(max_examples=25)
@given(
    st.lists(st.sampled_from([*ODD_CELLS, *"\n\n,;{}[]: 12", "Date:", "{ok}", "Mil"]), max_size=20)
)
def test_any_odd_text_in_each_step(step, pieces):
    with suppress(InputError):
        STEPS[step]("".join(pieces).encode())
