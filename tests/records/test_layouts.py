"""Titles, headers, units, separators and ragged lines."""

import numpy as np
import pandas as pd
import pytest

from fsviz.errors import InputError
from fsviz.records import read
from fsviz.records.formats.text import blocks
from tests.records.files import (
    CLEAN,
    ROWS,
    TABLE,
    A,
    B,
    assert_is_the_table,
    guess,
    noted,
    read_text,
    rows,
)

PLAIN = rows("{t},{a},{b}")
TIMED = {
    "station line as wide as the header": "LOG5,North,77\ntime,a,b\nTS,°F,%\n,Avg,Smp\n" + PLAIN,
    "statistics above the header": "Export\n\nMEAN:,20.1,5.2\nSD:,1.0,0.9\n\ntime,a,b\n" + PLAIN,
    "annotations": "#group,false,true\n#datatype,dateTime,double\ntime,a,b\n" + PLAIN,
    "descriptions below the names": "Tag,a,b\nDescription,Feed flow,Head\nUnits,l/s,m\n" + PLAIN,
    "small table in the preamble": "Source,Id,Height,Zone,Version,Year made,Cells\n"
    "Sun,12,39.7,-7,3,2001,4\nYear,Month,Day,Hour,Minute,a,b\n"
    + rows("{t:%Y,%m,%d,%H,%M},{a},{b}"),
    "commented header": "#YY MM DD hh mm a b\n#yr mo dy hr mn m/s m\n"
    + rows("{t:%Y %m %d %H %M} {a} {b}"),
    "header one field short": "a,b\n" + PLAIN,
    "separator after the rows only": "time,a,b\n" + rows("{t},{a},{b},"),
    "spaces, one name for date and time": "timestamp a b\n" + rows("{t} {a:8} {b:8}"),
    "ruled table": "| time | a | b |\n|---|---|---|\n" + rows("| {t} | {a} | {b} |"),
    "declared separator": "sep=^\n" + CLEAN.replace(",", "^"),
    "footer": CLEAN + "\nMin,1,2\nAverage,2,3\n30 rows exported\n",
    "repeated header": CLEAN.replace("2024-03-06 00:00", "time,a,b\n# restart\n2024-03-06 00:00"),
    "empty rows and columns": ",,,,\n,time,a,,b\n" + rows(",{t},{a},,{b}\n,,,,"),
    "single quotes": "'time','a','b'\n" + rows("'{t}','{a}','{b}'"),
    "whole lines quoted": '"time,a,b"\n' + rows('"{t},{a},{b}"'),
    "line break in a field": "time,a,note,b\n" + rows('{t},{a},"two\nlines",{b}'),
    "inch marks": "time,a,pipe,b\n" + rows('{t},{a},6" main,{b}'),
    "stray quote": "time,a,b,note\n" + rows("{t},{a},{b},x").replace(",x", ',"x', 1),
    "text with other separators": "time,a,b,note\n" + rows("{t},{a},{b},pump; valve | 2"),
    "zero bytes after a power cut": CLEAN + "\0" * 512,
    "names parted otherwise": "time, a, b\n" + PLAIN.replace(",", "\t"),
    "names lined up with tabs": "time\t\ta\tb\n" + PLAIN.replace(",", "\t"),
    "milliseconds after a comma": "time,a,b\n" + rows("{t},000,{a},{b}"),
    "a printed frame": TABLE.to_string(),
    "names above the times": "a,,b,\n" + rows("{t},{a},{t},{b}"),
    "an epoch column per sensor": "time a,a,time b,b\n" + rows("{epoch},{a},{epoch},{b}"),
    "a date that is no clock": "time,a,serviced,b\n" + rows("{t},{a},2023-01-01 10:00:00,{b}"),
    "a row per sensor": TABLE.set_index("time").T.to_csv(),
    "a time column per sensor": "a time;a;b time;b\n" + rows("{t};{a};{t};{b}"),
}
UNTIMED = {
    "row names": '"a" "b"\n' + rows('"{row}" {a} {b}'),
    "seconds from the start": "# t a b\n" + rows("{row}.5 {a:e} {b:e}"),
    "limits above": "No,a,b\nMin,0,0\nMax,50,10\n" + rows("{row},{a},{b}"),
    "dashes for units": "a,b\n-,-\n" + rows("{a},{b}"),
    "settings above": "Serial,1234\nRate,10\n\na,b\n" + rows("{a},{b}"),
    "text lines and totals": "a,b\n" + rows("{a},{b}\na,b") + "Total,2\nEnd of report\n",
}


@pytest.mark.parametrize("layout", TIMED)
def test_layout_with_times(layout):
    assert_is_the_table(read_text(TIMED[layout]))


@pytest.mark.parametrize("layout", UNTIMED)
def test_layout_without_times(layout):
    assert_is_the_table(read_text(UNTIMED[layout]), timed=False)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("", ["column 2", "column 3"]),
        ("time, T , T\n", ["T", "T (2)"]),
        ("time,101,102\n", ["101", "102"]),
        (",Pump 1,Pump 2\ntime,flow,flow\n", ["Pump 1 flow", "Pump 2 flow"]),
        ('time,"Feed\nflow",b\n', ["Feed flow", "b"]),
    ],
)
def test_names(header, names):
    assert_is_the_table(read_text(header + PLAIN), names)


def test_aligned_names_may_hold_spaces():
    record = read_text("Date Time    Feed flow   Tank level\n" + rows("{t}  {a}  {b}"))
    assert_is_the_table(record, ["Feed flow", "Tank level"])


@pytest.mark.parametrize("names", [("70211", "65002"), ("0", "1"), ("10m", "Open")])
def test_numbers_unlike_the_readings_are_names(names):
    assert_is_the_table(read_text(",".join(names) + "\n" + rows("{a},{b}")), names, timed=False)


def test_blank_among_aligned_columns_shifts_nothing():
    text = "Date Time a b\n" + rows("{t} {a:8} {b:8}").replace(f"{A[3]:8}", " " * 8)
    np.testing.assert_array_equal(read_text(text).frame.iloc[3], [np.nan, B[3]])


def test_whole_numbers_like_the_readings_are_readings():
    assert read_text("21,5\n" + rows("{a},{b}")).rows == ROWS + 1


def test_a_word_in_the_first_row_does_not_cost_the_row():
    frame = read_text("a,b\nwarming up,4.5\n" + rows("{a},{b}")).frame
    np.testing.assert_array_equal(frame.iloc[0], [np.nan, 4.5])


def test_a_row_of_spelled_out_gaps_is_kept():
    assert read_text("a,b\n" + rows("{a},{b}") + "NaN,NaN\n1.5,2\n").rows == ROWS + 2


@pytest.mark.parametrize(
    ("header", "units"),
    [
        ("time,a,b\n,m3/h,[bar]\n", ["m3/h", "bar"]),
        ('time,Flow [l/s],"Temp, °C (logger 7)"\n', ["l/s", "°C"]),
        ("time,Pump A,CO(GT)\n", []),
    ],
)
def test_units(header, units):
    assert list(read_text(header + PLAIN).units.values()) == units


@pytest.mark.parametrize(
    "last", ["2024-03-06 0", "2024-03-06 03:00:00,20.1", "2024-03-06 03:00:00,20.10,5.", '"2024']
)
def test_cut_off_last_line_is_left_out(last):
    record = read_text("time,a,b\n" + rows("{t},{a:.2f},{b:.2f}") + last)
    assert_is_the_table(record)
    assert noted(record, "cut off")


def test_whole_last_line_needs_no_line_end():
    assert_is_the_table(read_text(CLEAN.rstrip()))


def test_ragged_lines_are_noted_by_number():
    lines = CLEAN.splitlines()
    lines[3], lines[6] = lines[3] + ",7,8", lines[6].rpartition(",")[0]
    record = read_text("\n".join(lines))
    np.testing.assert_array_equal(record.frame["a"], np.delete(A, 2))
    assert np.isnan(record.frame["b"].iloc[4])
    assert noted(record, "too many fields (first: line 4)")
    assert noted(record, "too few (first: line 7)")


def test_decimal_commas_between_commas_are_refused():
    with pytest.raises(InputError, match="3 names and the rows have 5 fields"):
        read_text("time,a,b\n" + PLAIN.replace(".", ","))


def test_columns_that_change_midway_are_refused():
    with pytest.raises(InputError, match="the first being line 1202"):
        read_text("time,a,b\n" + PLAIN * 40 + rows("{t},{a},{b},1") * 10)


@pytest.mark.parametrize("note", ["x", '"two\nlines"'])
def test_blocks_join_without_a_seam(monkeypatch, note):
    monkeypatch.setattr(blocks, "_BLOCK_BYTES", 100)
    assert_is_the_table(read_text("time,a,b,note\n" + rows("{t},{a},{b}," + note + "\n")))


def test_lines_can_be_set():
    text = "time,x,y\ntime,a,b\n2024-01-01,0,0\n" + PLAIN
    assert_is_the_table(read_text(text, header_line=2, data_line=4))
    assert list(read_text(text, header_line=1).frame) == ["x", "y"]
    frame = read_text("0,1\n" + rows("{a},{b}"), header_line=0).frame
    pd.testing.assert_series_equal(frame["column 2"], pd.Series([1, *B], name="column 2"))


def test_separator_can_be_set():
    assert_is_the_table(read_text(CLEAN.replace(",", "~"), separator="~"))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Größe °C", "Füllstand m³"]),
        ("cp1250", ["Ciśnienie", "Przepływ"]),
        ("cp1251", ["Температура", "Давление"]),
        ("cp1251", ["Темп", "Уровень"]),
        ("cp1252", ["Humidité", "Énergie m²"]),
        ("cp1252", ["Højde", "Strøm"]),
        ("cp1250", ["Wilgotność", "Napięcie"]),
        ("cp1250", ["Vnitřní teplota", "Otáčky"]),
        ("cp1250", ["Prąd", "Moc"]),
        ("cp1254", ["Bas\N{LATIN SMALL LETTER DOTLESS I}nç", "Güç"]),
        ("cp1257", ["Įtampa", "Srovė"]),
        ("cp1251", ["Напряжение", "Мощность"]),
        ("cp866", ["Температура", "Расход"]),
        ("cp1253", ["Υγρασία", "Ταχύτητα"]),
        ("cp1255", ["לחץ", "ספיקה"]),
        ("cp850", ["Höhe", "Lüfter"]),
        ("gbk", ["温度(℃)", "一号泵"]),
        ("cp932", ["温度(℃)", "湿度センサー"]),
    ],
)
def test_code_page_is_guessed_and_flagged(encoding, names):
    record = read(f"time,{','.join(names)}\n{PLAIN}".encode(encoding))
    assert_is_the_table(record, names)
    assert guess(record, "encoding").doubtful
    assert "utf-8" not in guess(record, "encoding").alternatives


def test_encoding_can_be_set():
    record = read(f"time,ő,ű\n{PLAIN}".encode("cp1250"), encoding="cp1250")
    assert_is_the_table(record, ["ő", "ű"])
    assert not guess(record, "encoding").doubtful


def test_three_whole_numbers_between_spaces_are_no_date():
    assert read_text("12 3 1000\n11 5 1020\n14 4 1003\n").frame.shape == (3, 3)
