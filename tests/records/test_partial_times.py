"""Times that the rows give only in part, or in an odd place."""

import io
from datetime import timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from fsviz.errors import InputError
from fsviz.records import read
from tests.records.files import (
    ROWS,
    TIMES,
    A,
    B,
    assert_is_the_table,
    guess,
    noted,
    read_text,
    rows,
    with_times,
)

HOUR = pd.Timedelta("1h")


def by_day(date_line, row):
    lines = rows(row).splitlines(keepends=True)
    first, second = (date_line.format(t=TIMES[place]) + "\n" for place in (0, 12))
    return "".join([first, *lines[:12], second, *lines[12:]])


SHAPES = {
    "spaces in the date": "time,a,b\n" + rows("{t:%d %m %Y %H:%M},{a},{b}"),
    "spaces all through": "time;a;b\n" + rows("{t:%Y %m %d %H %M %S};{a};{b}"),
    "HHMM under a zone's name": "Year,DOY,MST,a,b\n" + rows("{t:%Y,%j},{t.hour}{t:%M},{a},{b}"),
    "HHMMSS under any name": "Date,When,a,b\n" + rows("{t:%F,%H%M%S},{a},{b}"),
    "year above": "Year: 2024\nMonth,Day,Hour,Minute,a,b\n" + rows("{t:%m,%d,%H,%M},{a},{b}"),
    "day of the year, year above": "Year,2024\nDOY,HHMM,a,b\n" + rows("{t:%j,%H%M},{a},{b}"),
    "no year, start above": "Start: 2024-03-05\ntime,a,b\n" + rows("{t:%b %d %T},{a},{b}"),
    "date and time apart, no year": "Year: 2024\nDate,Time,a,b\n" + rows("{t:%b %d,%T},{a},{b}"),
    "Polish parts": "Rok,Miesiąc,Dzień,Godzina,Minuta,a,b\n" + rows("{t:%Y,%m,%d,%H,%M},{a},{b}"),
    "date above": "Exported: 2025-01-01\nDate: 2024-03-05\ntime,a,b\n" + rows("{t:%T},{a},{b}"),
    "date above HHMMSS": "Date,2024-03-05\nTime,a,b\n" + rows("{t:%H%M%S},{a},{b}"),
    "start above a stopwatch": "Start time;2024-03-05;22:00:00\nTime [min];a;b\n"
    + rows("{row}0;{a};{b}"),
    "bare date lines": "time,a,b\n" + by_day("{t:%F}", "{t:%H:%M},{a},{b}"),
    "padded date lines": "time;a;b\n" + by_day("{t:%d.%m.%Y};;", "{t:%T};{a};{b}"),
    "date beside a label": "time,a,b\n" + by_day("Date:,{t:%F},", "{t:%T},{a},{b}"),
    "commented date lines": "time a b\n" + by_day("# --- {t:%d %b %Y} ---", "{t:%T} {a} {b}"),
    "packed date lines": "Time a b\n" + by_day("Date (DDMMYY): {t:%d%m%y}", "{t:%H%M%S} {a} {b}*"),
    "each stamp above its row": "a,b\n" + rows("{t}\n{a},{b}"),
    "each stamp above its tags": "tag,value\n" + rows("[{t}]\na,{a}\nb,{b}"),
    "a clock that begins blank": "GPS,time,a,b\n"
    + rows("{t},{t},{a},{b}").replace("2024-03-05 22:00:00,", ",", 1),
    "a clock that begins unset": "GPS,epoch,a,b\n"
    + rows("{t},{epoch},{a},{b}").replace("2024-03-05 22", "1980-01-06 00"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_gives_the_table(shape):
    assert_is_the_table(read_text(SHAPES[shape]))


@pytest.mark.parametrize(
    "text",
    [
        "time,a,b\n" + rows("{t:%T},{a},{b}"),
        "time,a,b\n" + rows("{t:%m/%d %H:%M},{a},{b}"),
        "time,a,b\n" + rows("{t:%d.%m.} {t:%T},{a},{b}"),
        "time,tag,value\n" + rows("{t:%T},a,{a}\n{t:%T},b,{b}"),
        "time,tag,value\n" + rows("{t:%T},a,{a}") + rows("{t:%T},b,{b}"),
        "time,what,value\n" + rows("{t:%T},a,{a}") + rows("{t:%T},b,{b}"),
    ],
    ids=["clock", "no year", "no year, day first", "long", "long by tag", "long by any name"],
)
def test_missing_beginning_is_said_and_can_be_given(text):
    record = read_text(text)
    np.testing.assert_array_equal(record.frame, np.column_stack([A, B]))
    assert record.span[1] - record.span[0] == TIMES[-1] - TIMES[0]
    assert noted(record, "Set start_date")
    order = {"time_format": "month-first"} if "/" in text else {}
    assert_is_the_table(read_text(text, start_date="2024-03-05", **order))
    with pytest.raises(InputError, match="no date"):
        read_text(text, start_date="soon")


def test_stopwatch_goes_by_rows_unless_its_start_is_known():
    text = "Exported: 2025-01-01 10:00\nTime (s),a,b\n" + "".join(
        f"{600 * row},{a},{b}\n" for row, (a, b) in enumerate(zip(A, B, strict=True))
    )
    assert_is_the_table(read_text(text), timed=False)
    assert_is_the_table(read_text(text, start_date="2024-03-05 22:00"))


def test_hours_under_any_name_beside_a_date():
    starts = pd.date_range("2024-03-05", periods=ROWS, freq="h")
    record = with_times([f"{t:%F},{t.hour + 1}" for t in starts], name="Date,HE")
    assert list(record.frame.index) == list(starts + HOUR)


def test_working_hours_are_days_apart():
    shifts = [pd.Timestamp(1970, 1, day, hour) for day in (1, 2, 3) for hour in range(8, 18)]
    assert list(with_times([f"{each:%H:%M}" for each in shifts]).frame.index) == shifts


@pytest.mark.parametrize("start", ["2023-12-31 12:00", "2024-02-28 12:00", "2023-02-28 12:00"])
def test_dates_without_a_year_run_on_over_its_end_and_leap_days(start):
    ends = pd.date_range(start, periods=ROWS, freq="2h")
    stamps = [f" {end - HOUR:%m/%d}  {(end - HOUR).hour + 1:02}:00:00" for end in ends]
    index = with_times(stamps).frame.index
    assert list(index.strftime("%m-%d %H")) == list(ends.strftime("%m-%d %H"))
    assert set(index.diff()[1:]) == {2 * HOUR}


def test_hour_of_a_syslog_stamp_is_no_year():
    index = with_times(TIMES.strftime("%b %e %T")).frame.index
    assert list(index.strftime("%m-%d %T")) == list(TIMES.strftime("%m-%d %T"))


def test_year_in_the_header_with_a_flag_after_each_reading():
    text = "90001\t2024\t1000\t0\t9300\t0\n" + rows("{t:%j}\t{t.hour}{t:%M}\t{a}\t11\t{b}\t11")
    assert_is_the_table(read_text(text), ["1000", "9300"])


def test_unit_and_cycle_numbers_are_no_day_and_clock():
    lines = (f"{unit} {cycle} {cycle % 7}.5\n" for unit in (1, 2) for cycle in range(1, 130))
    assert read_text("".join(lines)).span is None


def test_typical_year_keeps_its_order():
    days = pd.date_range("2001-01-25", periods=ROWS, freq="2D")
    stamps = [day.replace(year={1: 1999, 2: 1988, 3: 2005}[day.month]) for day in days]
    frame = with_times(stamps).frame
    np.testing.assert_array_equal(frame["a"], A)
    assert list(frame.index) == [day.replace(year=1999) for day in days]


@pytest.mark.parametrize(
    ("letters", "zone", "hour"),
    [
        ("CST", "Asia/Shanghai", 22),
        ("BST", "Asia/Dhaka", 22),
        ("IST", "Asia/Kolkata", 22),
        ("CST", "America/New_York", 23),
        ("UTC", "Asia/Shanghai", 6),
    ],
)
def test_given_zone_settles_what_letters_mean(letters, zone, hour):
    assert with_times([f"{t} {letters}" for t in TIMES], timezone=zone).span[0].hour == hour


def test_pattern_keeps_one_offset_and_takes_the_hour_24():
    stamps = ["05|03|2024 23:00 +0100", "05|03|2024 24:00 +0100", "06|03|2024 01:00 +0100"]
    index = with_times(stamps, time_format="%d|%m|%Y %H:%M %z", separator="comma").frame.index
    assert [str(each) for each in index[1:]] == [f"2024-03-06 0{n}:00:00+01:00" for n in (0, 1)]


@pytest.mark.parametrize(("interval", "minutes"), [("0,5h", 30), ("1h 30min", 90), ("1,000s", 0)])
def test_interval_with_a_comma(interval, minutes):
    if minutes:
        assert with_times(TIMES, interval=interval).interval == pd.Timedelta(minutes=minutes)
    else:
        with pytest.raises(InputError, match="no length of time"):
            with_times(TIMES, interval=interval)


def sheet_of(header, columns, book=None, number_format=None):
    book = book or openpyxl.Workbook()
    book.active.append([*header, "a", "b"])
    for row in zip(*columns, A, B, strict=True):
        book.active.append(row)
        if number_format:
            book.active.cell(book.active.max_row, len(columns)).number_format = number_format
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_workbook_that_counts_from_1904():
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    days = (TIMES - pd.Timestamp("1904-01-01")) / pd.Timedelta(days=1)
    assert_is_the_table(record := read(sheet_of(["Time"], [days], book)))
    assert guess(record, "time_format").value == "spreadsheet-1904"


@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm:ss"])
def test_workbook_times_past_midnight(number_format):
    days = (TIMES - TIMES[0].normalize()) / timedelta(days=1)
    content = sheet_of(["Date", "Time"], [[TIMES[0].date()] * ROWS, days], None, number_format)
    assert_is_the_table(read(content))


def test_hidden_sheet_is_read_only_on_request():
    book = openpyxl.Workbook()
    hidden = book.create_sheet("Lookup")
    hidden.sheet_state = "hidden"
    for row in range(99):
        hidden.append([row % 7, row % 5, 2.5])
    content = sheet_of(["Time"], [TIMES], book)
    assert_is_the_table(read(content))
    assert read(content, sheet="Lookup").rows == 99
