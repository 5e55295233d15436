"""Numbers, missing readings, and what is no sensor."""

import numpy as np
import pytest

from fsviz.errors import InputError
from fsviz.records import KnownAttack
from tests.records.files import (
    CLEAN,
    ROWS,
    A,
    assert_is_the_table,
    guess,
    noted,
    read_text,
    roles,
    rows,
    with_column,
)

NAN = np.nan


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234,5", "-4,3E-02", "7"], [1234.5, -0.043, 7]),
        (["1,234.5", "12,34,567", "1'000"], [1234.5, 1234567, 1000]),
        (["1\N{NARROW NO-BREAK SPACE}234,5", "2,25"], [1234.5, 2.25]),
        (
            ["\N{MINUS SIGN}1.5", "+ 2", "3.5-", "(4.5)", "1.5D+02", "\uff11\uff12"],
            [-1.5, 2, -3.5, -4.5, 150, 12],
        ),
        (["950 W", "1.2 kW", "20 W"], [950, 1200, 20]),
        (["950", "1.2 K", "1.5 K", "2 Mil"], [950, 1200, 1500, 2e6]),
        (["998 K", "1.002 Mil", "2 Bil"], [998e3, 1.002e6, 2e9]),
        (["950k", "1.2M"], [950e3, 1.2e6]),
        (["293.1 K", "294 K", "295 K"], [293.1, 294, 295]),
        (["950 req/s", "900 req/s", "1.2K req/s"], [950, 900, 1200]),
        (["900 ms", "950 ms", "1.5 s", "2 mins"], [900, 950, 1500, 120_000]),
        (["1.5*", "2.5&", "3"], [1.5, 2.5, 3]),
        (["512 KiB", "1.5 MiB", "2 MiB"], [0.5, 1.5, 2]),
        (["$1.50", "-€2", "0x1F", "16#FF"], [1.5, -2, 31, 255]),
        (["t", "f", "null", "t"], [1, 0, NAN, 1]),
        ([f"{count} pcs" for count in (3, 1, 4, 5, 9)], [3, 1, 4, 5, 9]),
        (["45%", "50 %"], [45, 50]),
        (["ON", "off", "True", "FALSE", "Open", "1"], [1, 0, 1, 0, 1, 1]),
        (["1", "NAN", "null", "MM", "Bad", "unavailable", "", "#DIV/0!"], [1] + [NAN] * 7),
        (["1.5", "inf", "-Infinity", "1e999"], [1.5, NAN, NAN, NAN]),
        (["1.5", "Overrange", "2.5"], [1.5, NAN, 2.5]),
    ],
)
def test_spellings(cells, values):
    np.testing.assert_allclose(with_column(cells, separator="\t").frame["x"], values)


def test_stray_words_are_noted_with_their_line():
    record = with_column([*A[:9], *["Offline"] * 21])
    assert record.frame["x"].count() == 9
    assert noted(
        record, "21 words among its numbers, counted as missing (first: 'Offline' on line 11)"
    )


def test_a_word_far_down_a_column_of_numbers():
    record = read_text("a,b\n" + rows("{a},{b}") * 50 + "Bad,1.5\n")
    np.testing.assert_array_equal(record.frame["a"], [*A] * 50 + [NAN])


def test_ambiguous_comma_is_flagged_and_can_be_settled():
    text = "a;b\n1,234;2,500\n1,240;2,750\n"
    assert guess(read_text(text), "decimal").doubtful
    assert read_text(text).frame["a"].tolist() == [1.234, 1.24]
    assert read_text(text, decimal="point").frame["a"].tolist() == [1234, 1240]
    assert read_text("a,b\n1.234,2\n1.240,3\n", decimal="comma").frame["a"].tolist() == [1234, 1240]


def test_hundreds_beside_groups_of_three_mean_thousands():
    record = read_text("a;b\n987;1\n1.234;2\n2.500;4\n1.001;3\n")
    assert record.frame["a"].tolist() == [987, 1234, 2500, 1001]


@pytest.mark.parametrize(
    "code", [-200, -999, -9999, -999.9, 9999, 32767, -3276.8, -7777, 3.4028235e38, 99.0]
)
def test_codes_count_as_missing(code):
    cells = [*A[:10], code, code, *A[12:]]
    record = with_column(cells)
    assert np.flatnonzero(record.frame["x"].isna()).tolist() == [10, 11]
    assert noted(record, "2 readings of 'x'")
    assert with_column(cells, missing=()).frame["x"].iloc[10] == code


@pytest.mark.parametrize(
    "cells",
    [
        [-200, -200, -190.5, -150, 20],
        [99, 99, 97, 90, 95],
        [0, 9999, 9999, 5000, 8000],
        [0, 99, 99, 0],
        [0, 50, 100, -100, -100],
        [20, 21, 22, 999],
        [5, 6, 7, 5000, 5000],
    ],
)
def test_readings_that_only_look_like_codes_are_kept(cells):
    assert with_column(cells).frame["x"].tolist() == cells


def test_code_that_could_be_a_reading_is_flagged():
    assert guess(with_column([*A[:28], 99, 99]), "missing").doubtful
    assert not guess(with_column([*A[:28], -9999, -7777]), "missing").doubtful


@pytest.mark.parametrize(("good", "bad"), [("Good", "Bad - comm"), (192, 24)])
def test_reading_that_its_quality_column_calls_bad(good, bad):
    text = "time,a,a Status,b,b Status\n" + rows(f"{{t}},{{a}},{good},{{b}},{good}")
    frame = read_text(text.replace(f",{good},", f",{bad},", 1)).frame
    assert frame.count().to_dict() == {"a": ROWS - 1, "b": ROWS}
    assert np.isnan(frame["a"].iloc[0])


def test_codes_can_be_named():
    assert with_column([5, -1, 6], missing=[-1]).frame["x"].isna().tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("name", "cells", "role"),
    [
        ("RECORD", range(500, 560, 2), "counter"),
        ("Mode", ["Auto"] * 20 + ["Manual"] * 10, "text"),
        ("Wind", ["N", "SW", "E"] * 10, "text"),
        ("Temp_QC", [0, 1] * 15, "quality"),
        ("station_id", [44] * ROWS, "unused"),
        ("Time_ms", range(0, 3000, 100), "unused"),
        ("spare", [""] * ROWS, "empty"),
        ("ATT_FLAG", [0, 1] * 15, "label"),
        ("Pump fault", [0, 1] * 15, "sensor"),
        ("target", A, "sensor"),
        ("Target", [20, 22] * 15, "sensor"),
        ("Ts", A, "sensor"),
        ("Pump status", [0, 1] * 15, "sensor"),
        ("Batch ID", [7] * 20 + [8] * 10, "unused"),
        ("Station pressure", [1013] * ROWS, "sensor"),
        ("Run time", range(0, 300, 10), "sensor"),
        ("NO", A.round(), "sensor"),
        ("Setpoint", [7] * ROWS, "sensor"),
    ],
)
def test_roles(name, cells, role):
    record = with_column(cells, name)
    assert roles(record) == {"time": "time", "a": "sensor", name: role, "b": "sensor"}
    assert (name in record.frame) == (role == "sensor")


def test_other_columns_can_be_switched_on():
    record = with_column(["Manual", "Auto", "n/a", "Auto"], "Mode", sensors=["A", "mode"])
    np.testing.assert_array_equal(record.frame["Mode"], [1, 0, NAN, 0])
    assert roles(record) == {"time": "time", "a": "sensor", "Mode": "sensor", "b": "unused"}


@pytest.mark.parametrize(
    ("calm", "attack"), [(0, 1), (-999, 1), (1, -1), ("Normal", "Attack"), ("false", "true")]
)
def test_label_becomes_ground_truth(calm, attack):
    cells = [calm] * 4 + [attack] * 3 + [calm] * 22 + [attack]
    expected = (KnownAttack((), 4, 7, "labelled"), KnownAttack((), 29, 30, "labelled"))
    assert with_column(cells, "Label").truth == expected
    assert with_column(cells, "Label", label_column="").truth == ()
    chosen = with_column(cells, "drill", label_column="drill")
    assert chosen.truth == expected
    assert_is_the_table(chosen)


def test_event_rows_go_and_dropouts_stay():
    text = "time,a,b,Host connected\n" + rows("{t},{a},{b},")
    record = read_text(text + "2024-03-06 03:00:00,,,\n2024-03-06 03:04:11,,,Logged\n")
    assert record.rows == ROWS + 1
    assert record.columns[1].missing_share == pytest.approx(1 / 31)


@pytest.mark.parametrize(
    ("text", "why"),
    [("time,a\n" + rows("{t},{a}"), "only one sensor"), ("a,b\n1,2\n1,2\n", "ever changes")],
)
def test_nothing_to_test_is_said(text, why):
    record = read_text(text)
    assert why in record.nothing_to_test
    assert noted(record, why)


def test_file_without_sensors_is_refused():
    with pytest.raises(InputError, match="Nothing to test: no column is a sensor"):
        read_text("who,what\nAda,late\nBo,early\n")


def test_frame_is_the_users_to_change():
    frame = read_text(CLEAN).frame
    frame.iloc[0, 0] = 0.5
    assert frame["a"].iloc[0] == 0.5
