import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from fsviz.errors import InputError
from fsviz.records import from_table
from tests.records.files import TABLE, TIMES, A, assert_is_the_table, noted

DECIMALS = [Decimal(str(each)) for each in A]


def test_floats_are_not_copied():
    array = np.random.default_rng(0).normal(size=(50, 3))
    for table in (array, pd.DataFrame(array, copy=False)):
        frame = from_table(table).frame
        assert list(frame) == [0, 1, 2]
        assert np.shares_memory(frame.to_numpy(), array)


def test_labels_and_rows_stay_as_they_are():
    table = pd.DataFrame(
        {
            7: pd.array([1, None, 3]),
            " On ": [True, None, False],
            "site": "north",
            "at": TIMES[[2, 0, 1]],
        }
    )
    record = from_table(table)
    assert list(record.frame) == [7, " On "]
    assert list(record.frame.index) == list(table["at"])
    np.testing.assert_array_equal(record.frame, [[1, 1], [np.nan, np.nan], [3, 0]])
    assert noted(record, "'site'")


def test_infinities_are_missing_and_the_callers_array_is_untouched():
    array = np.array([[1, np.inf], [-np.inf, 2]])
    record = from_table(array)
    np.testing.assert_array_equal(record.frame, [[1, np.nan], [np.nan, 2]])
    assert noted(record, "Infinite")
    assert np.isinf(array).sum() == 2


def test_masked_readings_are_missing():
    frame = from_table(np.ma.masked_equal([[1, -9], [3, 4]], -9)).frame
    np.testing.assert_array_equal(frame, [[1, np.nan], [3, 4]])


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (np.zeros(5), r"shape \(5,\)"),
        ([["a", "b"]], "not a table of numbers"),
        (pd.DataFrame({"site": ["north"]}), "no numeric column"),
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), "Two columns are named 'a'"),
    ],
)
def test_refusals(table, cause):
    with pytest.raises(InputError, match=cause):
        from_table(table)


@pytest.mark.parametrize(
    "table",
    [
        pa.Table.from_pandas(TABLE),
        pa.Table.from_pandas(TABLE.set_index("time")),
        pa.RecordBatch.from_pandas(TABLE),
        TABLE.convert_dtypes(dtype_backend="pyarrow"),
        TABLE.convert_dtypes(dtype_backend="pyarrow").set_index("time"),
        TABLE.astype({"time": object}).assign(a=DECIMALS, id=[uuid.UUID(int=7)] * len(TABLE)),
        TABLE.assign(a=pd.array(DECIMALS, pd.ArrowDtype(pa.decimal128(6, 2)))),
    ],
    ids=["Arrow", "indexed", "batch", "Arrow types", "Arrow index", "objects", "Arrow decimals"],
)
def test_tables_from_a_database(table):
    record = from_table(table)
    assert isinstance(record.frame.index, pd.DatetimeIndex)
    assert_is_the_table(record)
