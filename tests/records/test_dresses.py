"""One table, written in many ways, always comes back as the same frame."""

import gzip
from datetime import datetime

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from fsviz.records import read
from tests.records.files import workbook, zipped

NAMES = ["Flow", "Temp °C", "Füllstand", "P-101", "level, tank 2", 'pipe 6"', "rh_%", "<b>x</b>"]
TIME_WRITERS = {
    "iso": lambda t: f"{t:%Y-%m-%d %H:%M:%S}",
    "iso with T": lambda t: f"{t:%Y-%m-%dT%H:%M:%S}.000",
    "day-first": lambda t: f"{t:%d/%m/%Y %H:%M}",
    "dotted, short year": lambda t: f"{t:%d.%m.%y %H:%M:%S}",
    "month-first": lambda t: f"{t.month}/{t.day}/{t.year} {t:%I:%M:%S %p}",
    "month's name": lambda t: f"{t:%d-%b-%Y %H:%M}",
    "compact": lambda t: f"{t:%Y%m%d%H%M%S}",
    "epoch seconds": lambda t: str(int(t.timestamp())),
    "epoch milliseconds": lambda t: str(int(t.timestamp()) * 1000),
    "spreadsheet": lambda t: f"{t.timestamp() / 86400 + 25569:.7f}",
}
PREAMBLES = ["", "Plant export\n", "# logger 7, firmware 1.2\n# started by hand\n\n", "sep={}\n"]
PACKERS = [bytes, gzip.compress, lambda content: zipped({"export.csv": content})]


@st.composite
def tables(draw):
    """The rows span two midnights, so that the clock settles day and month."""
    names = draw(st.lists(st.sampled_from(NAMES), min_size=2, max_size=5, unique=True))
    rows = draw(st.integers(20, 40))
    start = draw(st.datetimes(datetime(1995, 1, 1), datetime(2040, 1, 1)))
    step = draw(st.sampled_from(["3h", "170min", "6h"]))
    times = pd.date_range(pd.Timestamp(start).floor("min"), periods=rows, freq=step, unit="us")
    random = np.random.default_rng(draw(st.integers(0, 2**16)))
    scales = 10.0 ** random.integers(0, 5, len(names))
    values = (random.normal(1, 1, (rows, len(names))) * scales).round(2)
    values[random.random(values.shape) < draw(st.sampled_from([0, 0.1]))] = np.nan
    return pd.DataFrame(values, index=times, columns=names)


@st.composite
def texts(draw, table, long):
    separator = draw(st.sampled_from(",;\t|"))
    marks = draw(st.sampled_from([",.", ".,", " ,", "'."]))
    grouping = draw(st.sampled_from(["", ","]))
    missing = draw(st.sampled_from(["", "NAN", "null", "MM", "Bad", "unavailable", "#N/A"]))
    write_time = TIME_WRITERS[draw(st.sampled_from(sorted(TIME_WRITERS)))]
    padding, quote_all = draw(st.sampled_from(["", " "])), draw(st.booleans())

    def number(value):
        return (
            missing
            if np.isnan(value)
            else f"{value:{grouping}.2f}".translate(str.maketrans(",.", marks))
        )

    def field(text):
        needed = quote_all or separator in text or '"' in text
        return '"' + text.replace('"', '""') + '"' if needed else text

    if long:
        header = ["Timestamp", "Tag", "Value"]
        body = [[write_time(t), name, number(value)] for (t, name), value in table.stack().items()]
    else:
        header = ["Timestamp", *table]
        body = [[write_time(t), *map(number, row)] for t, row in table.iterrows()]
    if draw(st.booleans()):
        body.reverse()
    lines = [(separator + padding).join(map(field, row)) for row in [header, *body]]
    if draw(st.booleans()):
        lines = [line + separator for line in lines]
    if draw(st.booleans()):
        lines.insert(draw(st.integers(1, len(lines))), "")
    text = draw(st.sampled_from(PREAMBLES)).format(separator) + "\n".join(lines) + "\n"
    return text.replace("\n", draw(st.sampled_from(["\n", "\r\n", "\r"])))


def assert_same(record, table):
    pd.testing.assert_frame_equal(
        record.frame, table, check_freq=False, check_names=False, check_like=True
    )
    assert record.frame.index.is_monotonic_increasing


@settings(max_examples=60)
@given(tables(), st.booleans(), st.data())
def test_delimited_text(table, long, data):
    text = data.draw(texts(table, long))
    encoding = data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    pack = data.draw(st.sampled_from(PACKERS))
    assert_same(read(pack(text.encode(encoding))), table)


@settings(max_examples=20)
@given(tables(), st.booleans(), st.sampled_from(PACKERS), st.data())
def test_typed_containers(table, long, pack, data):
    flat = table.rename_axis("time").reset_index()
    flat = flat.melt("time") if long else flat
    writers = [
        flat.to_parquet,
        lambda: workbook(readings=flat),
        lambda: flat.to_json(orient="records", date_format="iso").encode(),
        lambda: flat.to_json(orient="records", date_format="iso", lines=True).encode(),
        lambda: flat.to_json(orient="split", date_format="iso").encode(),
    ]
    assert_same(read(pack(data.draw(st.sampled_from(writers))())), table)


@settings(max_examples=20)
@given(
    st.lists(st.tuples(*[st.floats(-90, 90, allow_subnormal=False)] * 2), min_size=1, max_size=9)
)
def test_floats_come_back_to_the_last_bit(pairs):
    text = "a,b\n" + "".join(f"{a!r},{b!r}\n" for a, b in pairs)
    np.testing.assert_array_equal(read(text.encode()).frame, pairs)
