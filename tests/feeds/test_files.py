import pandas as pd
import pytest

from fsviz.feeds.messages import Message
from fsviz.feeds.sources.files import Files

HEADER = "time,a,b\n"


def rows(*minutes):
    return "".join(f"2025-03-01 12:{minute:02},{minute}.5,7\n" for minute in minutes)


def news(files):
    """The minute of each row, as sensor a has it, or the kind of each remark."""
    items = [item for delivery in files.news() for item in delivery]
    return [int(item.readings["a"]) if isinstance(item, Message) else item.kind for item in items]


def append(path, text):
    with path.open("a") as file:
        file.write(text)


@pytest.fixture
def log(tmp_path):
    (tmp_path / "log.csv").write_text(HEADER + rows(0, 1))
    return tmp_path / "log.csv"


@pytest.fixture
def files(log):
    files = Files(log, {})
    assert news(files) == [0, 1]
    return files


def test_a_line_counts_only_once_it_is_whole(files, log):
    append(log, "2025-03-01 12:02,2")
    assert news(files) == []
    append(log, "3.5,7\n")
    assert news(files) == [23]


def test_a_bad_line_costs_no_other(files, log):
    append(log, rows(2) + "2025-03-01 12:03,3\n" + rows(4) + "oops,1,2\n" + HEADER + rows(5))
    assert news(files) == [2, "malformed", 4, "malformed", 5]


@pytest.mark.parametrize("header", [HEADER, ""])
def test_a_rotated_file_is_finished_before_the_new_one(files, log, header):
    append(log, rows(2))
    log.rename(log.with_suffix(".1"))
    log.write_text(header + rows(3, 4))
    assert news(files) == [2, 3, 4]


def test_a_file_that_is_written_anew_is_read_anew(files, log):
    log.write_text(HEADER + rows(5, 6, 7))
    assert news(files) == [5, 6, 7]


def test_a_new_header_brings_a_new_sensor(files, log):
    append(log, rows(2) + "time,c,a,b\n2025-03-01 12:03,1,3.5,7\n")
    assert [item.readings for items in files.news() for item in items] == [
        *({"a": 2.5, "b": 7}, {"c": 1, "a": 3.5, "b": 7})
    ]


def test_the_layout_is_kept_from_line_to_line(tmp_path):
    log = tmp_path / "log.csv"
    log.write_bytes("Anlage 7\nZeit;a;Kühler\n13.03.2025 12:00;0,5;\n".encode("cp1252"))
    files = Files(log, {})
    assert news(files) == ["doubt", 0]  # about the encoding
    append(log, "01.04.2025 12:00;1,250;3\n")
    [[message]] = files.news()
    assert message.readings == {"a": 1.25, "Kühler": 3}
    assert message.time == pd.Timestamp("2025-04-01 12:00").value // 1000


def test_a_header_alone_waits_for_its_rows(log):
    log.write_text(HEADER)
    files = Files(log, {})
    assert news(files) == []
    append(log, rows(0))
    assert news(files) == [0]


def test_the_files_of_a_folder_come_in_the_order_of_their_times(tmp_path):
    (tmp_path / "feb.csv").write_text(HEADER + rows(2, 3))
    (tmp_path / "jan.csv").write_text(HEADER + rows(0, 1) + "2025-03")
    (tmp_path / ".hidden.csv").write_text(HEADER + rows(9))
    files = Files(tmp_path, {})
    assert news(files) == [0, 1, "half_written", 2, 3]
    (tmp_path / "mar.jsonl").write_text('{"time": "2025-03-01T12:04", "a": 4}\n')
    later = pd.DataFrame({"a": [5.5, 6.5], "b": 7.0}, pd.date_range("2025-03-02", periods=2))
    later.to_parquet(tmp_path / "apr.parquet")
    (tmp_path / "logo.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0")
    assert news(files) + news(files) == [4, 5, 6, "unreadable"]
    assert news(files) == []
