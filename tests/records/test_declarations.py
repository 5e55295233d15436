"""What a file says of its own columns: above the readings, or by the standard that it follows."""

import struct

import numpy as np
import pandas as pd
import pytest

from fsviz.errors import InputError
from fsviz.records import File, read
from tests.records.files import ROWS, A, B, assert_is_the_table, noted, read_text, rows

PLAIN = rows("{t},{a},{b}")
SHAPES = {
    "numbered columns": "Logger 7\nColumn 1: time\nColumn 2: a\nColumn 3: b\n" + PLAIN,
    "numbered from 0": "* Logger,7,up\n# name 0 = time\n# name 1 = a\n# name 2 = b\n*END*\n"
    + PLAIN,
    "channels after the time": "Channel 1,a,bar\nChannel 2,b,l/s\n\n" + PLAIN,
    "channels for a generic header": "CH1,a,bar\nCH2,b,l/s\nTime,CH1,CH2\n" + PLAIN,
    "a name a line": "3\ntime\na\nb\n" + PLAIN,
    "attributes": "@attribute time date\n@attribute a real\n@attribute b real\n@data\n" + PLAIN,
    "numbered remarks": "1. Calibrated\n2. Cleaned\n3. Checked\ntime,a,b\n" + PLAIN,
    "titles over a spaced header": "Plant\nExport\ntime a b\n" + rows("{t:%FT%T} {a} {b}"),
    "a label before the names": "#fields\tts\ta\tb\n#types\ttime\tdouble\tcount\n"
    + rows("{epoch}\t{a}\t{b}"),
    "a label with a colon": "#Version: 1.0\n#Fields: date time a b\n" + rows("{t} {a} {b}"),
    "a label and a sign": "fields = timestamp a b\n[DATA]\n" + rows("{t:%FT%T} {a} {b}"),
    "a commented first name": "#time,a,b,\n" + PLAIN,
    "no name for the row numbers": "time,a,b\n" + rows("{row},{t},{a},{b}"),
    "no name for row numbers before epochs": "time,a,b\n" + rows("{row},{epoch},{a},{b}"),
    "no name for the last": "n,time,a,b\n" + rows("{row},{t},{a},{b},x"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_gives_the_table(shape):
    assert_is_the_table(read_text(SHAPES[shape]))


def test_listed_channels_have_their_units_and_tell_files_apart():
    text = SHAPES["channels after the time"]
    assert read_text(text).units == {"a": "bar", "b": "l/s"}
    files = [text.replace(",a,", f",T{n},").encode() for n in (1, 2)]
    assert list(read(files).frame) == ["T1", "b", "T2"]


@pytest.mark.parametrize(
    ("line", "code", "missing"),
    [
        ("# Missing values are written as -1", -1, True),
        ("NODATA_value 0", 0, True),
        ("_FillValue = 21", 21, True),
        ("Missing values: 21", 21, False),
    ],
)
def test_declared_code(line, code, missing):
    text = f"{line}\ntime,a,b\n" + PLAIN.replace(f",{A[4]},", f",{code},")
    assert np.isnan(read_text(text).frame["a"].iloc[4]) == missing
    assert read_text(text, missing=()).frame["a"].iloc[4] == code


@pytest.mark.parametrize("minute", [0, 60])
def test_epw(minute):
    above = ["LOCATION,Town,,,,0,1.0,2.0,0,9", *["COMMENTS,0"] * 6, "DATA PERIODS,1,1,Data,Sunday"]
    light = [9999, 9999, *range(5000, 8000, 150)]
    lines = [
        f"2024,3,5,{hour},{minute},?9?9,{a},99.9,{50 + hour % 3},101300,0,0,300,{sun}"
        for hour, (a, sun) in enumerate(zip(A, light, strict=False), 1)
    ]
    record = read_text("\n".join([*above, *lines]) + "\n")
    assert record.span[0] == pd.Timestamp("2024-03-05 01:00")
    np.testing.assert_array_equal(record.frame["Dry bulb temperature"], A[:22])
    np.testing.assert_array_equal(record.frame.iloc[:, -1], [np.nan, np.nan, *light[2:]])
    assert "Dew point temperature" not in record.frame
    assert record.units["Station pressure"] == "Pa"


def relay_settings(kind, samples=ROWS):
    channels = [f"{n},{name},,,kV,0.01,0,0,-32767,32767,1,1,P" for n, name in enumerate("ab", 1)]
    start = "05/03/2024,22:00:00.000000"
    lines = ["Yard,7,1999", "2,2A,0D", *channels, "50", "1", f"{1 / 600},{samples}", start, start]
    return "\r\n".join([*lines, kind, "1", ""]).encode()


COUNTS = [(n, round(a * 100), round(b * 100)) for n, (a, b) in enumerate(zip(A, B, strict=True), 1)]
SAMPLES = {
    "ASCII": "".join(f"{n},0,{a},{b}\r\n" for n, a, b in COUNTS).encode(),
    "BINARY": b"".join(struct.pack("<IIhh", n, 0, a, b) for n, a, b in COUNTS),
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_comtrade_as_one_file_or_two(kind):
    whole = b"--- file type: CFG ---\r\n%s--- file type: DAT %s ---\r\n%s"
    one = read(whole % (relay_settings(kind), kind.encode(), SAMPLES[kind]))
    two = read([File("trip.CFG", relay_settings(kind, 40)), File("trip.DAT", SAMPLES[kind])])
    for record in (one, two):
        assert_is_the_table(record)
        assert record.units == {"a": "kV", "b": "kV"}
    assert noted(two, "cut off after 30 of its 40")


@pytest.mark.parametrize(("samples", "cause"), [(10**12, "rows, and the limit"), ("x", "damaged")])
def test_comtrade_that_cannot_be_read(samples, cause):
    with pytest.raises(InputError, match=cause):
        read([File("a.cfg", relay_settings("ASCII", samples)), File("a.dat", SAMPLES["ASCII"])])
