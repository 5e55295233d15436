"""Files that were joined, or that hold more than one table."""

import numpy as np
import pytest

from tests.records.files import CLEAN, A, assert_is_the_table, noted, read_text, rows

LINES = CLEAN.splitlines(keepends=True)
SWAPPED = rows("{t},{b},{a}").splitlines(keepends=True)
SHAPES = {
    "columns change places": "".join([*LINES[:16], "Time,B,A\n", *SWAPPED[15:]]),
    "exports overlap": "".join(LINES[:21] + LINES[11:]),
    "a header per sensor": "time,a\n" + rows("{t},{a}") + "time,b\n" + rows("{t},{b}"),
    "a title per sensor": "a\ntime,value\n" + rows("{t},{a}") + "b\ntime,value\n" + rows("{t},{b}"),
    "events below": CLEAN + "\nTime,Event\n2024-03-05 22:03:11,Door open\n",
    "daily means below": CLEAN + "\nSummary\nDate,Mean a,Mean b\n2024-03-05,1.5,2.5\n",
    "a sum in the margin": "time,a,b,\n" + rows("{t},{a},{b},").replace(",\n", ",7.5\n", 1),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_gives_one_table(shape):
    assert_is_the_table(read_text(SHAPES[shape]))


def test_a_column_that_is_replaced_becomes_two():
    record = read_text("".join([*LINES[:16], "time,c,a\n", *SWAPPED[15:]]))
    np.testing.assert_array_equal(record.frame["a"], A)
    assert record.frame.count().to_dict() == {"a": 30, "b": 15, "c": 15}
    assert noted(record, "Other columns begin on line 17")


def test_rows_that_repeat_without_a_step_back_are_kept():
    assert read_text("".join(LINES[:3] + LINES[2:])).rows == 31


def test_overlap_is_kept_in_the_files_order():
    assert read_text(SHAPES["exports overlap"], row_order="file").rows == 40
