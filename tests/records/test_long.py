"""One reading per row, and sensors that report at their own moments."""

import numpy as np
import pandas as pd
import pytest

from fsviz.errors import InputError
from tests.records.files import (
    CLEAN,
    ROWS,
    TIMES,
    A,
    B,
    assert_is_the_table,
    guess,
    noted,
    read_text,
    roles,
    rows,
)

LONG = "time,tag,value\n" + rows("{t},a,{a}\n{t},b,{b}")
SHAPES = {
    "by time": LONG,
    "by tag": "Series,Time,Value\n" + rows("a,{t},{a}") + rows("b,{t},{b}"),
    "no header": rows("{t};a;{a}\n{t};b;{b}"),
    "other names": "when,what,how much\n" + rows("{t},a,{a}\n{t},b,{b}"),
    "seconds apart": "time,tag,value\n" + rows("{t:%F %H:%M}:03,a,{a}\n{t:%F %H:%M}:41,b,{b}"),
    "wide, seconds apart": "time,a,b\n" + rows("{t:%F %H:%M}:03,{a},\n{t:%F %H:%M}:41,,{b}"),
    "with descriptions": "unit,site,parameter,time,value\n"
    + rows("ppm,N,a,{t},{a}\n°C,N,b,{t},{b}"),
    "with a marker": LONG + "2024-03-05 22:13:07,$STOP$,0\n2024-03-05 22:14:07,Restart,1\n",
    "with a text tag": LONG + rows("{t},mode,Auto"),
    "tag on its first row only": "tag,time,value\na" + rows(",{t},{a}") + "b" + rows(",{t},{b}"),
    "a value column per type": "time,tag,intvalue,floatvalue\n" + rows("{t},a,{a},\n{t},b,,{b}"),
    "codes before the value": "county,time,tag,ppm\n" + rows("73,{t},a,{a}\n73,{t},b,{b}"),
    "spelled two ways": LONG.replace(",a,", ", A ,", 3).replace(",b,", ",b.,", 1),
}


def long_file(**reports):
    """Each tag reports 1, 2, 3 and so on, at the given seconds."""
    lines = [
        f"{TIMES[0] + pd.Timedelta(seconds=second)},{tag},{1.5 * count}\n"
        for tag, seconds in reports.items()
        for count, second in enumerate(seconds, 1)
    ]
    return "time,tag,value\n" + "".join(lines)


def counts(record, tag):
    return (record.frame[tag].fillna(0) / 1.5).tolist()


@pytest.mark.parametrize("shape", SHAPES)
def test_gives_the_wide_table(shape):
    assert_is_the_table(read_text(SHAPES[shape]))


def test_roles_and_units_are_told():
    record = read_text(SHAPES["with descriptions"])
    assert record.units == {"a": "ppm", "b": "°C"}
    assert list(roles(record).values()) == [
        "text",
        "text",
        "tag",
        "time",
        "value",
        "sensor",
        "sensor",
    ]


def test_numbered_tags():
    record = read_text("sensor_id,ts,value\n" + rows("7,{epoch},{a}\n9,{epoch},{b}"))
    assert_is_the_table(record, ["7", "9"])


@pytest.mark.parametrize("name", ["machineID", "Turbine"])
def test_numbered_sources(name):
    record = read_text(f"time,{name},power\n" + rows("{t},7,{a}\n{t},9,{b}"))
    assert_is_the_table(record, ["7", "9"])


@pytest.mark.parametrize("column", [["N", "S", "E"] * 10, [0, 1, 2] * 10], ids=["wind", "tick"])
def test_column_that_only_alternates_names_no_sensors(column):
    stamps = TIMES if column[0] == "N" else TIMES[:10].repeat(3)
    lines = (f"{t},{x},{row**1.5}\n" for row, (t, x) in enumerate(zip(stamps, column, strict=True)))
    assert read_text("time,x,speed\n" + "".join(lines)).frame["speed"].count() == ROWS


def test_two_columns_name_a_sensor_only_if_one_does_not():
    together = "time,room,field,value\n" + rows("{t},in,T,{a}\n{t},out,T,{b}\n{t},in,RH,{b}")
    assert list(read_text(together).frame) == ["in T", "out T", "in RH"]
    moved = "time,room,field,value\n" + rows("{t},in,a,{a}\n{t},in,b,{b}").replace(
        ",in,", ",out,", 20
    )
    assert_is_the_table(read_text(moved))


def test_user_picks_among_value_columns():
    text = "time,device,temp,humidity\n" + rows("{t},a,{b},{a}\n{t},b,{a},{b}")
    choice = guess(read_text(text), "value_column")
    assert (choice.value, choice.alternatives) == ("", ("temp", "humidity"))
    assert_is_the_table(read_text(text, value_column="humidity"))


def test_pivot_can_be_declined_and_tags_chosen():
    assert read_text(LONG, tag_columns=()).frame.shape == (2 * ROWS, 1)
    assert list(read_text(LONG, sensors=["b"]).frame) == ["b"]


def test_readings_that_share_a_stamp_are_paired_in_order():
    record = read_text(long_file(a=[0, 0, 0, 1, 1], b=[0, 0, 0, 1, 1]))
    assert counts(record, "a") == counts(record, "b") == [1, 2, 3, 4, 5]


def test_bad_quality_is_missing():
    text = "time,tag,value,quality\n" + rows("{t},a,{a},Good\n{t},b,{b},Good").replace(
        "Good", "Bad", 1
    )
    np.testing.assert_array_equal(read_text(text).frame, np.column_stack([[np.nan, *A[1:]], B]))


def test_label_follows_the_pivot():
    lines = rows("{t},a,{a},0\n{t},b,{b},0").splitlines()
    lines[6:10] = [line[:-1] + "1" for line in lines[6:10]]
    (attack,) = read_text("\n".join(["time,tag,value,attack", *lines])).truth
    assert (attack.start_row, attack.stop_row) == (3, 5)


def test_slow_tag_is_held_but_not_across_a_gap():
    every = range(0, 170, 10)
    record = read_text(long_file(a=every, b=every, slow=[0, 20, 40, 120, 140, 160]))
    assert counts(record, "slow") == [1, 1, 2, 2, 3, 0, 0, 0, 0, 0, 0, 0, 4, 4, 5, 5, 6]
    assert noted(record, "Longer gaps stay missing")


def test_two_lonely_readings_are_not_joined():
    record = read_text(long_file(a=range(100), b=range(100), rare=[0, 99]))
    assert record.frame["rare"].count() == 2


def test_dropout_of_a_regular_tag_is_not_filled():
    record = read_text(long_file(a=range(6), b=range(6), c=[0, 1, 2, 4, 5]))
    assert counts(record, "c") == [1, 2, 3, 0, 4, 5]


def test_jitter_about_the_marks_does_not_skip_rows():
    record = read_text(long_file(a=[0, 59, 121, 179, 240, 301], b=[1, 61, 119, 181, 239, 300]))
    assert guess(record, "interval").value == "1min"
    assert counts(record, "a") == counts(record, "b") == [1, 2, 3, 4, 5, 6]


def test_years_between_bursts_cost_no_rows():
    seconds = np.array([*range(0, 100, 10), *range(10**8, 10**8 + 100, 10)])
    assert read_text(long_file(a=seconds, b=seconds + 3)).rows == 20


def test_interval_can_be_set_or_declined():
    for text in (LONG, CLEAN):
        np.testing.assert_array_equal(read_text(text, interval="30min").frame["a"], A[2::3])
    assert read_text(SHAPES["seconds apart"], interval="").rows == 2 * ROWS
    with pytest.raises(InputError, match="no length of time"):
        read_text(LONG, interval="10")
