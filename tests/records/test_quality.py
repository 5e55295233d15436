"""Flags that say whether a reading can be believed, and sensors that only look like flags."""

import numpy as np
import pandas as pd
import pytest

from tests.records.files import ROWS, TABLE, TIMES, A, B, guess, noted, read_text, roles

BAD = np.isin(np.arange(ROWS), [3, 4, 20])
FLAGS = [
    ("Quality", "Good", "Bad - comm"),
    ("Quality", "GOOD", "NOT CONNECTED"),
    ("Quality", "G", "B"),
    ("Quality", "Good (192)", "Bad (24)"),
    ("Quality", "Uncertain_NoCommunication", "Error_Stale"),
    ("Qualität", "gut", "schlecht"),
    ("Quality", 192, 24),
    ("Quality", 128, 28),
    ("Quality", 100, 0),
    ("Quality", 1, 0),
    ("Quality", "true", "false"),
    ("q", "true", "false"),
    ("QC", 1, 4),
    ("QC", 1.0, 0.25),
    ("PercentGood", 100, 12.5),
    ("Status", "StatusGood", "StatusBadNoCommunication"),
    ("Status", "{ok}", "{fault}"),
    ("Status", "OK", "FAULT"),
    ("Status", 192, 0),
    ("Status", "0x00000000", "0x80340000"),
    ("StatusCode", 0, -2144075776),
    ("status_code", 0x40900000, 0x808C0000),
    ("Valid", "TRUE", "FALSE"),
    ("IsValid", 1, 0),
    ("is_bad", 0, 1),
]


def read_table(table, **overrides):
    return read_text(table.to_csv(index=False), **overrides)


def assert_reads(record, a_is_bad=BAD, b_is_bad=False):
    assert list(record.frame) == ["a", "b"]
    expected = [np.where(a_is_bad, np.nan, A), np.where(b_is_bad, np.nan, B)]
    np.testing.assert_array_equal(record.frame, np.column_stack(expected))


@pytest.mark.parametrize(("name", "good", "bad"), FLAGS)
def test_flag_in_a_wide_and_in_a_long_table(name, good, bad):
    flags = np.where(BAD, bad, good)
    assert_reads(record := read_table(TABLE.assign(**{f"a {name}": flags})))
    assert noted(record, "Counted as missing: 3 readings")
    assert_reads(read_table(TABLE.melt("time").assign(**{name: [*flags, *[good] * ROWS]})))


@pytest.mark.parametrize(
    "header",
    [
        "a,Quality,b,Quality",
        "Quality,a,Quality,b",
        "a,b,a_Q,b_Q",
        "QC_a,QC_b,a,b",
        "a.Quality,a,b.Quality,b",
        "a,aStatus,b,bStatus",
    ],
)
def test_flag_finds_its_sensor_wherever_it_stands(header):
    readings, flags = iter([A, B]), iter([np.where(BAD, "Bad", "Good"), ["Good"] * ROWS])
    columns = [next(readings if name in "ab" else flags) for name in header.split(",")]
    table = pd.DataFrame(dict(enumerate([TIMES, *columns])))
    assert_reads(read_table(table.set_axis(["time", *header.split(",")], axis="columns")))


def test_one_flag_speaks_for_the_row_but_a_machines_status_does_not():
    assert_reads(read_table(TABLE.assign(Valid=~BAD)), BAD, BAD)
    assert_reads(read_table(TABLE.assign(Status=np.where(BAD, "Fault", "OK"))), False)
    assert_reads(read_table(TABLE.assign(Status=np.where(BAD, "Fault", "Good"))), False)


def test_quality_of_something_else_spoils_no_reading():
    grades = ["Good"] * 26 + ["Moderate", "Bad"] * 2
    assert_reads(read_table(TABLE.assign(**{"a b quality": grades})), False)
    assert_reads(read_table(TABLE.assign(Radio_Quality=np.where(BAD, "Bad", "Good"))), False)


def test_sensor_that_was_bad_throughout_takes_its_neighbours_scheme():
    record = read_table(TABLE.assign(a_quality=0, b_quality=192))
    assert_reads(record, True)


def test_flags_beside_a_time_column_per_sensor():
    table = pd.DataFrame({"t1": TIMES, "a": A, "a Quality": np.where(BAD, 0, 192)})
    assert_reads(read_table(table.assign(t2=TIMES, b=B, **{"b Quality": 192})))


def test_flag_that_is_a_tag_of_its_own():
    assert_reads(read_table(TABLE.assign(**{"a.Quality": np.where(BAD, 0, 192)}).melt("time")))


def test_sources_and_uncertainties_are_no_sensors():
    table = TABLE.assign(**{"a source": [1, 2] * 15, "a uncert (%)": A / 9, "b_unc": B / 7})
    assert_reads(read_table(table), False)


def test_a_makers_own_flags_are_asked_about():
    table = TABLE.assign(a_flag=np.where(BAD, 7, 0))
    assert_reads(record := read_table(table), False)
    asked = guess(record, "bad_flags")
    assert (asked.doubtful, asked.alternatives[0]) == (True, ("7",))
    assert_reads(read_table(table, bad_flags=["7"]))
    assert_reads(read_table(TABLE.assign(a_qc=np.where(BAD, "Bad", "Good")), bad_flags=""), False)


def test_nameless_flag_after_each_reading():
    table = pd.DataFrame(dict(enumerate([TIMES, A, 0 * BAD, B, 0 * BAD, A + B, 1 * BAD])))
    record = read_text(table.to_csv(index=False, header=False))
    assert list(record.frame) == ["column 2", "column 4", "column 6"]
    switches = table.copy()
    switches[[2, 4, 6]] = np.column_stack([np.arange(ROWS) % 3 == 0] * 3) * 1
    assert read_text(switches.to_csv(index=False, header=False)).frame.shape[1] == 6


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Air quality", [1, 2, 3] * 10),
        ("Air quality", A),
        ("Quality", A),
        ("a status", [0, 1] * 15),
        ("a OK", [1, 1, 0] * 10),
        ("Q", A),
        ("a Q", B),
        ("Good", range(900, 600, -10)),
        ("Heat source", [1, 2] * 15),
        ("Valve state", [0, 64, 128] * 10),
        ("Link quality", [100, 100, 70] * 10),
    ],
)
def test_sensor_that_is_named_like_a_flag(name, cells):
    record = read_table(TABLE.assign(**{name: cells}))
    assert roles(record)[name] == "sensor"
    assert not record.frame.isna().any(axis=None)


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("{} °C {{ok}}", "0 °C {{fault}}"),
        ("{} {{overridden}} @ 8", "{} {{alarm,down}} @ def"),
        ("{} (Good)", "{} (Bad)"),
        ("{}", "{} [BadSensorFailure]"),
    ],
)
def test_status_in_the_cell(good, bad):
    cells = [(bad if lost else good).format(a) for a, lost in zip(A, BAD, strict=True)]
    assert_reads(record := read_table(TABLE.assign(a=cells)))
    assert noted(record, "bad status")
    assert_reads(read_table(TABLE.assign(a=cells).melt("time")))
