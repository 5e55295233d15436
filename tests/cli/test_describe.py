import hashlib
import shlex
from pathlib import Path

import pytest

from fsviz.cli.flags import Several, joined
from fsviz.cli.reading import with_flags

LOGGER = """\
No;Date;Flow;Level;Remark
;;m³/h;m;
1;13.02.2025 00:00;1,5;7,25;start
2;13.02.2025 00:10;2,5;;
3;13.02.2025 00:20;1,0;7,5;valve
4;13.02.2025 00:30;3,5;7,0;stop
"""
EITHER_WAY = "time,a,b\n01/02/2025 10:00,1.5,2.1\n01/02/2025 11:00,2.5,1.7\n01/02/2025 12:00,2,3\n"


def test_a_description_has_rows_span_interval_columns_and_guesses(fsviz):
    status, out, _ = fsviz("describe -", stdin=LOGGER.encode())
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0
    assert "4 rows of 2 sensors, 13 Feb 2025 00:00 to 13 Feb 2025 00:30" in lines
    assert "Interval: 10 minutes" in lines
    assert {"Flow sensor m³/h 0%", "Level sensor m 25.0%", "No counter 0%"} <= set(lines)
    assert any(line.startswith("--decimal") and "comma" in line for line in lines)


def test_json_says_the_same(fsviz):
    Path("logger.csv").write_bytes(LOGGER.encode())
    told = fsviz("describe logger.csv --json").json
    assert told["format_version"] == 1
    assert told["sha256"] == hashlib.sha256(LOGGER.encode()).hexdigest()
    assert (told["rows"], told["start"], told["interval_seconds"]) == (
        4,
        "2025-02-13T00:00:00",
        600,
    )
    assert told["sensors"] == ["Flow", "Level"]
    assert {"name": "Level", "role": "sensor", "unit": "m", "missing_share": 0.25} in told[
        "columns"
    ]
    assert ("separator", "semicolon") in [
        (each["option"], each["value"]) for each in told["guesses"]
    ]


def test_a_guess_can_be_overridden_or_turned_off(fsviz):
    told = fsviz("describe - --json --sensors No,Flow --time-columns ''", LOGGER.encode()).json
    assert (told["sensors"], told["start"]) == (["No", "Flow"], None)


def test_a_doubt_comes_with_the_flag_that_settles_it(fsviz):
    Path("dates.csv").write_text(EITHER_WAY)
    doubt = " ".join(fsviz("describe dates.csv").out.split()).split("Check this:")[1]
    flag = doubt.split("try ")[1].split(".")[0]
    starts = {fsviz(f"describe dates.csv --json {each}").json["start"] for each in ("", flag)}
    assert starts == {"2025-01-02T10:00:00", "2025-02-01T10:00:00"}
    assert flag in fsviz("scan dates.csv --quiet").err


def test_a_file_with_nothing_to_test_says_so_once(fsviz):
    assert fsviz("describe -", b"level\n1.5\n2.5\n0.5\n").out.count("Nothing to test") == 1


def test_remedies_are_spelled_as_flags():
    message = "The sensors of this set differ. Set time_format, or set sheet."
    assert with_flags(message, "reference-") == (
        "The sensors of this set differ. Set --reference-time-format, or set --reference-sheet."
    )


@pytest.mark.parametrize("names", [[], ["a", "b"], ["Temp, °C", "RH, %"], ["a,b", "c"]])
def test_a_suggested_list_is_read_back_as_it_was(names):
    (pasted,) = shlex.split(shlex.quote(joined(names)))
    assert Several().convert(pasted, None, None) == names


def test_several_files_are_one_record(fsviz):
    told = fsviz("describe suspect.csv clean.csv --json").json
    assert told["rows"] == fsviz("describe plant.csv --json").json["rows"]
    assert [file["name"] for file in told["files"]] == ["suspect.csv", "clean.csv"]
    assert told["files"][1]["span"][0] == told["start"]
    Path("notes.csv").touch()
    out = " ".join(fsviz("describe clean.csv suspect.csv notes.csv").out.split())
    assert "clean.csv 2,016" in out
    assert "Left out 'notes.csv': The file is empty." in out
