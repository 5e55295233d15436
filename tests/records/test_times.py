import numpy as np
import pandas as pd
import pytest

from fsviz.errors import InputError
from tests.records.files import (
    CLEAN,
    ROWS,
    TIMES,
    A,
    assert_is_the_table,
    guess,
    noted,
    read_text,
    roles,
    rows,
    with_times,
)

WRITTEN = [
    ("when", "{t:%a %b %d %H:%M:%S} CET {t:%Y}"),
    ("when", "{t:%a %b %d %Y %H:%M:%S} GMT+0100 (Central European Standard Time)"),
    ("when", '"{t:%B %d, %Y at %I:%M%p}"'),
    ("when", "{t:%d%b%Y:%H:%M:%S}"),
    ("when", "{t:%d}. März {t:%Y %H:%M} Uhr"),
    ("when", "{t:%Y}年{t.month}月{t.day}日 {t:%H:%M}"),
    ("when", "{t:%H:%M:%S %d/%m/%Y}"),
    ("when", "{t:%y/%m/%d %H:%M}"),
    ("when", "{t:%Y%m%dT%H%M%S}Z"),
    ("when", "{t:%Y%m%d%H%M}"),
    ("when", "{t:%d.%m.%Y %H:%M} - {t:%d.%m.%Y %H}:59"),
    ("when", "[{t}]"),
    ("when", "DT#{t:%F-%T}"),
    ("when", '="{t}"'),
    ("when", "{t:%FT%T}-05:00 New_York"),
    ("when", "{t:%Y/%m/%d(%a) %H時%M分}"),
    ("when", "{t.day} de marzo de {t:%Y %T}"),
    ("when", "{epoch}"),
    ("time", "/Date({epoch}000)/"),
    ("Date,Time", "{t:%F},{t.hour}:{t.minute}:{t.second}.000"),
    ("Date,Time", "{t:%F} 00:00:00,1899-12-30 {t:%T}"),
    ("Date,Heure", "{t:%F},{t:%Hh%M}"),
    ("Date,Time,AM/PM", "{t:%F,%I:%M,%p}"),
    ("Year,Month,Day,Time", "{t:%Y,%b,%d,%H:%M}"),
    ("time,header.stamp", "{t},{epoch}"),
    ("time", "{t:%F %I:%M}"),
    ("time", "{epoch}000000000"),
    ("Date,Time", "{t:%m/%d/%Y},{t:%I:%M %p}"),
    ("Time,Date", "{t:%H.%M.%S},{t:%d.%m.%y}"),
    ("Date,Time,ms", "{t:%Y/%m/%d},{t:%H:%M:%S},000"),
    ("Date,Time", "{t:%Y%m%d},{t:%H%M}"),
    ("date,hour,minute", "{t:%F},{t.hour},{t.minute}"),
    ("Year,DOY,HHMM", "{t:%Y,%j,%H%M}"),
    ("created_at,start,time", "2025-01-01 00:00:{row:02},2024-01-01,{t}"),
]


@pytest.mark.parametrize(("header", "template"), WRITTEN)
def test_written_forms(header, template):
    assert_is_the_table(read_text(f"{header},a,b\n" + rows(template + ",{a},{b}")))


def test_nameless_parts_are_known_by_their_ranges():
    assert_is_the_table(read_text(rows("{t:%Y %m %d %H %M} {a} {b}")), ["column 6", "column 7"])


def test_nameless_day_of_the_year_behind_a_station():
    frame = read_text(rows("101,{t:%Y,%j,%H%M},{a},{b}")).frame
    assert list(frame.index) == list(TIMES)


def test_half_of_the_day_may_come_first():
    stamps = [f"{t:%F} {'上午' if t.hour < 12 else '下午'}{t:%I:%M:%S}" for t in TIMES]
    assert_is_the_table(with_times(stamps))


@pytest.mark.parametrize(
    ("origin", "per_second"),
    [(62_135_596_800, 10**7), (11_644_473_600, 10**7), (2_082_844_800, 1)],
    ids=[".NET", "Windows", "1904"],
)
def test_other_epochs(origin, per_second):
    assert_is_the_table(with_times([(int(t.timestamp()) + origin) * per_second for t in TIMES]))


def test_numbers_that_may_be_days_or_seconds_are_flagged():
    assert guess(with_times(range(43_200, 43_230)), "time_format").doubtful
    assert not guess(with_times(range(43_200, 43_230), name="Date"), "time_format").doubtful
    assert with_times(range(30_000, 33_000, 100)).span is None


def test_days_and_months_that_a_spreadsheet_swapped():
    days = pd.date_range("2024-03-01", periods=ROWS)
    stamps = [f"{day:%Y-%d-%m}" if day.day <= 12 else f"{day:%d/%m/%Y}" for day in days]
    assert list(with_times(stamps).frame.index) == list(days)


@pytest.mark.parametrize("zero", ["1970-01-01 00:00:03", "0001-01-01 00:00:00", "1899-12-30"])
def test_row_from_a_clock_that_was_never_set(zero):
    record = read_text(f"{CLEAN}{zero},1,2\n")
    assert_is_the_table(record)
    assert noted(record, "on line 32")


def test_unreadable_time_beside_a_date_is_flagged():
    record = read_text("Date,Time,a,b\n" + rows("{t:%F},{t:%M:%S}.0,{a},{b}"))
    assert guess(record, "time_columns").doubtful
    assert list(record.frame) == ["a", "b"]


def test_fractions_of_a_second_and_the_hour_24():
    stamps = ["2024-03-05 23:59:59.25", "2024-03-05 24:00:00", '"2024-03-06 00:00:00,125"']
    seconds = (with_times(stamps).frame.index - pd.Timestamp("2024-03-06")).total_seconds()
    assert list(seconds) == [-0.75, 0, 0.125]


@pytest.mark.parametrize("pattern", ["%d/%m/%Y", "%m/%d/%Y"])
def test_first_days_of_months_are_not_days_of_january(pattern):
    months = pd.date_range("2020-01-01", periods=ROWS, freq="MS")
    assert list(with_times(months.strftime(pattern)).frame.index) == list(months)


def test_single_day_is_flagged_and_can_be_settled():
    stamps = [f"03/04/2024 10:{minute:02}" for minute in range(ROWS)]
    record = with_times(stamps)
    assert guess(record, "time_format").doubtful
    assert noted(record, "month-first fits as well. If that is wrong, set time_format.")
    assert record.span[0].month == 4
    assert with_times(stamps, time_format="month-first").span[0].month == 3
    named = with_times(stamps, name="Date (MM/DD/YYYY)")
    assert named.span[0].month == 3
    assert not guess(named, "time_format").doubtful


def test_two_orders_in_one_column_are_refused():
    stamps = ["13/01/2024"] * 10 + ["01/14/2024"] * 5
    with pytest.raises(InputError, match="'01/14/2024' on line 12"):
        with_times(stamps)


def test_one_broken_stamp_costs_one_row():
    record = read_text(CLEAN.replace("03-05 22:20", "02-30 22:20"))
    np.testing.assert_array_equal(record.frame["a"], np.delete(A, 2))
    assert noted(record, "on line 4")


def test_unknown_form_is_flagged_and_takes_a_pattern():
    stamps = TIMES.strftime("day %j of %Y %Hh%M")
    assert guess(with_times(stamps), "time_columns").doubtful
    assert_is_the_table(with_times(stamps, time_format="day %j of %Y %Hh%M"))


def test_time_columns_can_be_chosen_or_declined():
    text = "sent,taken,a,b\n" + rows("2025-01-01 00:00:{row:02},{t},{a},{b}")
    assert ("taken",) in guess(read_text(text), "time_columns").alternatives
    assert_is_the_table(read_text(text, time_columns="Taken"))
    assert_is_the_table(read_text(text, time_columns=()), timed=False)
    with pytest.raises(InputError, match="'a' holds no time"):
        read_text(text, time_columns="a")


def test_readings_the_size_of_epochs_are_no_time():
    record = read_text("a,b\n" + "".join(f"{1.5e9 + 1000 * a},{45000 + a}\n" for a in A))
    assert roles(record) == {"a": "sensor", "b": "sensor"}


def test_clock_without_a_date_runs_past_midnight():
    record = with_times(TIMES.strftime("%H:%M:%S"))
    assert set(record.frame.index.diff()[1:]) == {pd.Timedelta("10min")}


def test_newest_first_keeps_the_order_within_a_stamp():
    record = with_times(TIMES[:15].repeat(2)[::-1])
    np.testing.assert_array_equal(record.frame["a"], A[::-1])
    assert record.interval == pd.Timedelta("5min")
    assert noted(record, "newest first")


def test_rows_out_of_order_are_sorted_unless_declined():
    stamps = [*TIMES[10:], *TIMES[:10]]
    np.testing.assert_array_equal(with_times(stamps).frame["a"], np.roll(A, 10))
    np.testing.assert_array_equal(with_times(stamps, row_order="file").frame["a"], A)


def test_gaps_are_noted_and_not_filled():
    record = with_times(TIMES.delete(slice(5, 15)))
    assert record.rows == ROWS - 10
    assert noted(record, "from 2024-03-05 22:40:00 to 2024-03-06 00:30:00")


@pytest.mark.parametrize("step", ["10min", "30min", "1h"])
@pytest.mark.parametrize("start", ["2024-03-31 00:00", "2024-10-27 00:00"])
def test_daylight_saving(start, step):
    instants = pd.date_range(start, periods=ROWS, freq=step, tz="Europe/Berlin")
    assert list(with_times(instants).frame.index) == list(instants)
    on_the_wall = instants.tz_localize(None)
    assert list(with_times(on_the_wall, timezone="Europe/Berlin").frame.index) == list(instants)
    frame = with_times(on_the_wall).frame
    np.testing.assert_array_equal(frame["a"], A)
    assert frame.index.is_monotonic_increasing
    assert abs(frame.index - on_the_wall).max() < pd.Timedelta("1h")


def test_epochs_are_shown_in_the_given_zone():
    record = with_times([int(time.timestamp()) for time in TIMES], timezone="Asia/Tokyo")
    assert record.span[0] == pd.Timestamp("2024-03-06 07:00+09:00")
