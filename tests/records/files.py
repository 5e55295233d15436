"""One small table, and ways to write it and to look at what was read."""

import io
import zipfile

import numpy as np
import pandas as pd

from fsviz.records import read

ROWS = 30
TIMES = pd.date_range("2024-03-05 22:00", periods=ROWS, freq="10min", unit="us")
A, B = np.random.default_rng(0).normal([[20], [5]], 1, (2, ROWS)).round(2)
TABLE = pd.DataFrame({"time": TIMES, "a": A, "b": B})


def rows(template):
    """The table's rows, with `t`, `a`, `b`, `row` and `epoch` filled into a format string."""
    return "".join(
        template.format(t=t, a=a, b=b, row=row, epoch=int(t.timestamp())) + "\n"
        for row, (t, a, b) in enumerate(zip(TIMES, A, B, strict=True))
    )


CLEAN = "time,a,b\n" + rows("{t},{a},{b}")


def read_text(text, **overrides):
    return read(text.encode(), **overrides)


def with_times(stamps, name="time", **overrides):
    """Read two sensors beside the given stamps."""
    lines = (f"{stamp},{a},{b}\n" for stamp, a, b in zip(stamps, A, B, strict=False))
    return read_text(f"{name},a,b\n" + "".join(lines), **overrides)


def with_column(cells, name="x", separator=",", **overrides):
    """Read the given cells as a column between the two sensors."""
    lines = [("time", "a", name, "b"), *zip(TIMES, A, cells, B, strict=False)]
    return read_text("".join(separator.join(map(str, line)) + "\n" for line in lines), **overrides)


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(**sheets):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer) as writer:
        for name, table in sheets.items():
            table.to_excel(writer, sheet_name=name, index=False)
    return buffer.getvalue()


def assert_is_the_table(record, names=("a", "b"), timed=True):
    assert list(record.frame) == list(names)
    np.testing.assert_allclose(record.frame, np.column_stack([A, B]))
    if timed:
        assert list(record.frame.index.tz_localize(None)) == list(TIMES)
    else:
        assert record.frame.index.equals(pd.RangeIndex(ROWS))


def guess(record, option):
    return next(each for each in record.guesses if each.option == option)


def roles(record):
    return {column.name: column.role for column in record.columns}


def noted(record, words):
    return any(words in note for note in record.notes)
