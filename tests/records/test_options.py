import json

import pandas as pd
import pytest

from fsviz.errors import InputError
from fsviz.records import ReadOptions, name_key
from tests.records.files import CLEAN, read_text, rows


def test_options_survive_json():
    options = ReadOptions(sensors=["a", 7], header_line=0, time_columns="", label_column="")
    assert options.to_dict() == {
        "header_line": 0,
        "time_columns": (),
        "sensors": ("a", "7"),
        "label_column": "",
    }
    assert ReadOptions.from_dict(json.loads(json.dumps(options.to_dict()))) == options


@pytest.mark.parametrize(
    "overrides",
    [
        {"colour": "red"},
        {"header_line": -1},
        {"header_line": "2"},
        {"header_line": 900},
        {"header_line": 5, "data_line": 2},
        {"decimal": "dot"},
        {"encoding": "klingon"},
        {"encoding": "zlib"},
        {"separator": "::"},
        {"time_format": "sundial"},
        {"time_format": "%Q"},
        {"timezone": "Mars/Olympus"},
        {"timezone": "../zone"},
        {"missing": ["many"]},
        {"sensors": ["c"]},
        {"sensors": []},
        {"value_column": "a"},
        {"interval": "-5s"},
    ],
    ids=str,
)
def test_bad_option_is_refused(overrides):
    with pytest.raises(InputError):
        read_text(CLEAN, **overrides)


@pytest.mark.parametrize(
    "text",
    [
        "Title\nDate;Time;a;b;Label\n" + rows("{t:%d/%m/%y};{t:%H:%M};{a};{b};0").replace(".", ","),
        "ts,tag,value\n" + rows("{epoch},a,{a}\n{epoch}.5,b,-9999\n{epoch}.7,c,{b}"),
        rows("{a} {b}"),
    ],
    ids=["wide", "long", "bare"],
)
def test_confirming_every_guess_changes_nothing(text):
    guessed = read_text(text)
    confirmed = read_text(text, **{each.option: each.value for each in guessed.guesses})
    pd.testing.assert_frame_equal(confirmed.frame, guessed.frame)
    assert not any(each.doubtful for each in confirmed.guesses)


def test_names_match_across_spaces_and_case():
    assert name_key(" Flow\N{NO-BREAK SPACE}Rate ") == name_key("flowrate")
    assert name_key(7) == name_key("7") != name_key("07")
