"""Many files are one record."""

import gzip
import hashlib
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsviz.errors import InputError
from fsviz.records import File, limits, read
from tests.records.files import (
    CLEAN,
    ROWS,
    TABLE,
    TIMES,
    A,
    B,
    assert_is_the_table,
    guess,
    noted,
    workbook,
    zipped,
)


def csv(table, **options):
    return table.to_csv(index=False, **options)


def lone(name, rows=slice(None), header="value"):
    return csv(TABLE[["time", name]].set_axis(["time", header], axis="columns")[rows])


def read_files(files, **overrides):
    contents = (each.encode() if isinstance(each, str) else each for each in files.values())
    return read([*map(File, files, contents)], **overrides)


def left_out(record):
    return {file.name: file.left_out for file in record.files if file.left_out}


EARLY, LATE = slice(15), slice(15, None)
LONG = TABLE.melt("time", var_name="tag").sort_values("time", kind="stable")
SETS = {
    "periods": {"jan.csv": csv(TABLE[EARLY]), "feb.csv": csv(TABLE[LATE])},
    "periods out of order": {"1.csv": csv(TABLE[LATE]), "2.csv": csv(TABLE[EARLY])},
    "each newest first": {"1.csv": csv(TABLE[EARLY][::-1]), "2.csv": csv(TABLE[LATE][::-1])},
    "overlapping": {"1.csv": csv(TABLE[:18]), "2.csv": csv(TABLE[12:])},
    "a file twice": {"log.csv": CLEAN, "log (1).csv": CLEAN},
    "a part of another": {"all.csv": CLEAN, "some.csv": csv(TABLE[5:9])},
    "one fills the other's gap": {
        "log.csv": csv(TABLE.drop(range(8, 20))),
        "gap.csv": csv(TABLE[8:20]),
    },
    "columns change places": {
        "1.csv": csv(TABLE[EARLY]),
        "2.csv": csv(TABLE[LATE][["time", "b", "a"]].rename(columns=str.upper)),
    },
    "other formats": {
        "1.csv.gz": gzip.compress(csv(TABLE[:8], sep=";", decimal=",").encode("utf-16")),
        "2.parquet": TABLE[5:16].to_parquet(),
        "3.json": TABLE[16:22].to_json(orient="records", date_format="iso"),
        "4.xlsx": workbook(Data=TABLE[22:]),
    },
    "titles with their dates": {
        "1.csv": "Exported 2024-03-05\n" + csv(TABLE[EARLY]),
        "2.csv": "Exported 2024-03-06\n" + csv(TABLE[LATE]),
    },
    "no line end at the end": {"1.csv": csv(TABLE[EARLY]).rstrip(), "2.csv": csv(TABLE[LATE])},
    "a sensor each": {"1.csv": lone("a", header="a"), "2.csv": lone("b", header="b")},
    "a lone value each": {"a.csv": lone("a"), "b.csv": lone("b")},
    "lone values with a unit": {
        "a.csv": lone("a", header="Value (bar)"),
        "b.csv": lone("b", header="Value (l/s)"),
    },
    "one header over other units of time": {
        f"{name}.csv": csv(pd.DataFrame({"time": TIMES.asi8 // size, "value": TABLE[name]}))
        for name, size in {"a": 10**6, "b": 10**3}.items()
    },
    "no header": {name + ".txt": lone(name).partition("\n")[2] for name in "ab"},
    **{
        f"lone values as {pattern}": {
            pattern.format(name, period): lone(name, rows)
            for name in "ab"
            for period, rows in zip(periods, (EARLY, LATE), strict=True)
        }
        for pattern, periods in {
            "{}_{}.csv": ("jan", "feb"),
            "{}-{}.csv": ("1", "2"),
            "{} {}.csv": ("2024-03-05", "2024-03-06"),
            "{1}/{0}.csv": ("2024-03", "2024-04"),
            "{}/{}.csv": ("20240305T2200", "20240306T0030"),
        }.items()
    },
    "long periods": {"1.csv": csv(LONG[:35]), "2.csv": csv(LONG[29:])},
    "a long file per tag": {
        f"{n}.csv": csv(rows) for n, (_, rows) in enumerate(LONG.groupby("tag"))
    },
    "long and wide": {"1.csv": csv(LONG[:30]), "2.csv": csv(TABLE[LATE])},
    "a shared sensor": {"1.csv": CLEAN, "2.csv": lone("b", header="b")},
    "dates in the names": {
        f"{day}.csv": csv(rows, date_format="%H:%M") for day, rows in TABLE.groupby(TIMES.date)
    },
}


@pytest.mark.parametrize("files", SETS)
def test_gives_the_table(files):
    record = read_files(SETS[files])
    assert_is_the_table(record)
    assert not left_out(record)
    assert not any(each.doubtful for each in record.guesses)


@settings(max_examples=15)
@given(st.lists(st.integers(1, ROWS - 1), max_size=4), st.integers(0, 3), st.randoms())
def test_any_cut_into_periods_and_sensors_gives_the_table(cuts, overlap, chance):
    edges, files = sorted({0, *cuts, ROWS}), []
    for start, stop in pairwise(edges):
        for names in chance.choice([["ab"], ["ba"], ["a", "b"]]):
            files.append(csv(TABLE[start : stop + overlap][["time", *names]]).encode())
    chance.shuffle(files)
    frame = read(files).frame[["a", "b"]]
    np.testing.assert_array_equal(frame, np.column_stack([A, B]))
    assert list(frame.index) == list(TIMES)


def test_list_folder_and_archive_agree_and_tell_what_came_from_where(tmp_path):
    files = {"day 9.csv": csv(TABLE[EARLY]), "day 10.csv": lone("a", LATE, "a")}
    for name, text in files.items():
        (tmp_path / name).write_bytes(text.encode())
    listed, folder = read([tmp_path / name for name in files]), read(tmp_path)
    assert (listed.name, folder.name) == ("day 9.csv and 1 other file", tmp_path.name)
    digests = sorted(hashlib.sha256(text.encode()).digest() for text in files.values())
    assert listed.sha256 == folder.sha256 == hashlib.sha256(b"".join(digests)).hexdigest()
    for record in (listed, folder, read(zipped(files))):
        np.testing.assert_array_equal(record.frame["b"], [*B[EARLY]] + [np.nan] * 15)
        assert [(each.name, each.rows, each.span, each.sensors) for each in record.files] == [
            ("day 9.csv", 15, (TIMES[0], TIMES[14]), ("a", "b")),
            ("day 10.csv", 15, (TIMES[15], TIMES[29]), ("a",)),
        ]


def test_each_file_that_is_left_out_is_named_with_the_reason():
    others = {
        "README.txt": ("Two sensors", "holds no readings"),
        ".DS_Store": ("x", "hidden"),
        "photo.png": (b"\x89PNG", "a picture"),
        "empty.csv": ("", "empty"),
        "header.csv": ("time,a,b\n", "no rows"),
        "tags.csv": ("tag,low,high\na,0,50\nb,0,10\n", "no times"),
        "events.csv": ("time,what\n2024-03-05 22:00,Door open\n", "No column of it is a sensor"),
        "torn.csv": (CLEAN.replace("2024-03-06", "2024-99-99"), "gives no time"),
        "cut.zip": (zipped({"x.csv": CLEAN})[:-9], "damaged"),
    }
    record = read(zipped(SETS["periods"] | {name: each[0] for name, each in others.items()}))
    assert_is_the_table(record)
    assert left_out(record).keys() == others.keys()
    for name, (_, reason) in others.items():
        assert reason in left_out(record)[name]
        assert noted(record, f"Left out {name!r}: {left_out(record)[name]}")
    assert guess(record, "member").doubtful


def test_files_that_all_fail_are_refused():
    with pytest.raises(InputError, match=r"None of the 2 files.*'jan.csv'.*no time zone"):
        read_files(SETS["periods"], timezone="Mars/Olympus")


@pytest.mark.parametrize("way", [1, -1], ids=["oldest first", "newest first"])
def test_file_given_first_wins_a_disagreement(way):
    late = TABLE[12:].assign(a=np.where(np.arange(12, ROWS) == 13, 7.77, A[12:]))
    assert_is_the_table(read_files({"1.csv": csv(TABLE[:18][::way]), "2.csv": csv(late[::way])}))


def test_disagreement_is_told_with_both_places():
    revised = TABLE[12:].assign(b=np.where(np.arange(12, ROWS) == 13, 7.77, B[12:]))
    record = read_files({"old.csv": csv(TABLE[:18]), "new.csv": csv(revised)})
    assert_is_the_table(record)
    assert guess(record, "shared_names").doubtful
    assert noted(record, "disagree on 1 reading of 'b'")
    assert noted(record, f"{B[13]} on line 15 of 'old.csv' and 7.77 on line 3 of 'new.csv'")


def test_a_blank_in_one_file_takes_the_others_reading():
    record = read_files({"1.csv": csv(TABLE[:18].mask(A[17] == TABLE)), "2.csv": csv(TABLE[12:])})
    assert_is_the_table(record)
    assert not noted(record, "disagree")


def test_repeated_stamps_in_an_overlap_count_as_often_as_in_one_file():
    table = TABLE.assign(time=TIMES[:10].repeat(3))
    frame = read_files({"1.csv": csv(table[:17]), "2.csv": csv(table[12:])}).frame
    np.testing.assert_array_equal(frame["a"], A)


def test_overlap_on_an_autumn_night_is_no_change_of_the_clocks():
    table = TABLE.assign(time=pd.date_range("2024-10-26 22:00", periods=ROWS, freq="10min"))
    frame = read_files({"1.csv": csv(table[:18]), "2.csv": csv(table[12:])}).frame
    assert list(frame.index) == list(table["time"])


def test_machines_with_the_same_columns_are_kept_apart():
    files = {"pump 1.csv": CLEAN, "pump 2.csv": csv(TABLE.assign(a=B, b=A))}
    record = read_files(files)
    assert list(record.frame) == ["pump 1 a", "pump 1 b", "pump 2 a", "pump 2 b"]
    np.testing.assert_array_equal(record.frame, np.column_stack([A, B, B, A]))
    assert guess(record, "shared_names").doubtful
    assert_is_the_table(merged := read_files(files, shared_names="merge"))
    assert noted(merged, "disagree on 60 readings")
    assert read_files(SETS["a file twice"] | files, member="pump 2.csv").frame["a"].tolist() == [*B]
    apart = read_files({"north.csv": CLEAN, "south.csv": CLEAN}, shared_names="separate")
    assert list(apart.frame) == ["north a", "north b", "south a", "south b"]


def test_numbered_lone_values_that_agree_are_still_two_sensors():
    record = read_files({"TT-101.csv": lone("a"), "TT-102.csv": lone("a")})
    assert list(record.frame) == ["TT-101", "TT-102"]


def test_another_unit_is_another_sensor():
    files = {
        "1.csv": csv(TABLE[EARLY]).replace("\n", "\n,°C,m\n", 1),
        "2.csv": csv(TABLE[LATE]).replace("\n", "\n,°F,m\n", 1),
    }
    assert read_files(files).frame.count().to_dict() == {"a": 15, "b": 30, "a [°F]": 15}


@pytest.mark.parametrize("last", [["time", "a", "b"], ["time", "b", "a"]], ids=["alike", "unlike"])
def test_days_that_are_ambiguous_alone_are_settled_by_the_rest(last):
    table = TABLE.assign(time=pd.date_range("2024-03-10", periods=ROWS, freq="4h"))
    days = [rows for _, rows in table.groupby(table["time"].dt.day)]
    days[0] = days[0][last]
    record = read([csv(rows, date_format="%m/%d/%Y %H:%M").encode() for rows in days])
    assert list(record.frame.index) == list(table["time"])
    assert not guess(record, "time_format").doubtful


def test_slower_file_is_held_between_its_readings():
    frame = read_files({"a.csv": lone("a"), "b.csv": lone("b", slice(None, None, 3))}).frame
    np.testing.assert_array_equal(frame["a"], A)
    np.testing.assert_array_equal(frame["b"], B[::3].repeat(3))


def test_steady_sensor_is_held_however_slow_it_is():
    fast = pd.DataFrame({"time": pd.date_range(TIMES[0], periods=600, freq="5s"), "a": [*A] * 20})
    frame = read_files({"fast.csv": csv(fast), "b.csv": lone("b", slice(5))}).frame
    np.testing.assert_array_equal(frame["b"], B[:5].repeat(120))


def test_faster_file_gives_its_readings_at_the_others_moments():
    slow = csv(TABLE[["time", "b"]].assign(c=A)[::3])
    frame = read_files({"slow.csv": slow, "a.csv": lone("a")}).frame
    np.testing.assert_array_equal(frame["a"], A[::3])


@pytest.mark.parametrize("states", [(0, 1, 0, 1), (3.5, 4.25, 2.75, 3.0)])
def test_file_logged_on_change_holds_each_reading_until_the_next(states):
    changes = TIMES[0] + pd.to_timedelta([-500, 25, 31, 245], "min")
    valve = csv(pd.DataFrame({"time": changes, "value": states}))
    frame = read_files({"log.csv": CLEAN, "valve.csv": valve}).frame
    assert list(frame.index) == list(TIMES)
    np.testing.assert_array_equal(frame["valve"], np.repeat(states, [3, 1, 21, 5]))


def test_zones_are_brought_together():
    berlin = TABLE.assign(time=TIMES.tz_localize("UTC").tz_convert("Europe/Berlin"))
    epochs = TABLE.assign(time=TIMES.asi8 // 10**6)
    record = read_files({"1.csv": csv(berlin[["time", "a"]]), "2.csv": csv(epochs[["time", "b"]])})
    assert list(record.frame.index) == list(berlin["time"])
    assert record.frame.count().tolist() == [ROWS, ROWS]
    unsure = read_files({"1.csv": csv(berlin[["time", "a"]]), "b.csv": lone("b")})
    assert guess(unsure, "timezone").doubtful


def test_files_without_times_follow_each_other_or_stand_side_by_side():
    years = {"2011.csv": csv(TABLE[EARLY][["a", "b"]]), "2012.csv": csv(TABLE[LATE][["b", "a"]])}
    assert_is_the_table(read_files(years), timed=False)
    beside = {name + ".txt": csv(TABLE[[name]], header=False) for name in "ab"}
    record = read_files(beside | {"c.txt": "1\n5\n2\n"})
    assert_is_the_table(record, timed=False)
    assert "another number of rows" in left_out(record)["c.txt"]


def test_labels_and_options_reach_across_files():
    labels = csv(pd.DataFrame({"time": TIMES, "attack": np.arange(ROWS) // 10 == 1}))
    record = read_files(SETS["a lone value each"] | {"truth.csv": labels}, sensors=["B"])
    assert list(record.frame) == ["b"]
    assert [(each.start_row, each.stop_row) for each in record.truth] == [(10, 20)]


def test_a_note_names_the_file_and_its_line():
    files = {"1.csv": csv(TABLE[EARLY]), "2.csv": csv(TABLE[LATE]).replace(f"{A[16]}", "Hot")}
    assert noted(read_files(files), "'Hot' on line 3 of '2.csv'")


@pytest.mark.parametrize(
    ("limit", "size", "cause"),
    [
        ("UPLOAD_BYTES", 1.5 * len(CLEAN), "upload is larger"),
        ("UNPACKED_BYTES", 1.5 * len(CLEAN), "GB unpacked"),
        ("ROWS", 50, "60 rows"),
        ("CELLS", 100, "180 cells"),
        ("COLUMNS", 3, "4 columns"),
        ("FILES", 1, "more than 1 files"),
    ],
)
def test_limits_hold_for_the_sum(monkeypatch, limit, size, cause):
    monkeypatch.setattr(limits, limit, int(size))
    files = {"1.csv": CLEAN, "2.csv": CLEAN.replace("a,b", "c,d")}
    assert read_files({"1.csv": CLEAN}).rows == ROWS
    with pytest.raises(InputError, match=cause):
        read_files(files) if limit == "UPLOAD_BYTES" else read(zipped(files))


def test_file_from_another_time_and_plant_is_pointed_out():
    other = csv(pd.DataFrame({"time": TIMES + pd.Timedelta("300D"), "c": A}))
    assert noted(read_files(SETS["periods"] | {"x.csv": other}), "or a time with 'x.csv'.")


def test_measurement_logged_on_change_is_not_held_for_ever():
    changes = TIMES[0] + pd.to_timedelta([0, 2, 3, 14, 17, 18, 31], "min")
    level = csv(pd.DataFrame({"time": changes, "value": A[:7]}))
    fast = csv(TABLE.assign(time=pd.date_range(TIMES[0], periods=ROWS, freq="3min")))
    frame = read_files({"log.csv": fast, "level.csv": level}).frame
    assert frame["level"].notna().tolist() == [True] * 24 + [False] * 6


def test_cut_off_line_names_its_file():
    files = {"1.csv": csv(TABLE[EARLY]) + "2024-03", "2.csv": csv(TABLE[LATE])}
    assert noted(read_files(files), "The last line of '1.csv' is cut off")


def test_runs_without_times_keep_their_rows_and_labels():
    run = csv(TABLE[["a", "b"]].assign(seconds=[*range(15)] * 2, attack=np.arange(ROWS) // 5 == 1))
    record = read_files({"1.csv": run, "2.csv": run})
    np.testing.assert_array_equal(record.frame["a"], [*A, *A])
    assert [(each.start_row, each.stop_row) for each in record.truth] == [(5, 10), (35, 40)]
