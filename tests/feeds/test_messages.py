import json
import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsviz.detection.tables import MOST_SENSORS
from fsviz.feeds.health import Health
from fsviz.feeds.messages import Message, Remark, from_json
from fsviz.feeds.rows import RowBuilder

NOON = pd.Timestamp("2025-03-01 12:00Z").value // 1000
SECOND = 1_000_000


@pytest.mark.parametrize(
    "payload",
    [
        b'{"time": "2025-03-01T13:00:00+01:00", "a": 1.5, "b": true, "site": "north"}',
        b'{"ts": 1740830400, "readings": {"a": "1.5", "b": 1}}',
        b'{"Timestamp": 1740830400000, "a": 1.5, "b": 1, "tags": [1, 2]}',
    ],
)
def test_an_object_of_a_time_and_readings(payload):
    assert from_json(payload) == Message({"a": 1.5, "b": 1}, NOON, "UTC")


@pytest.mark.parametrize(
    "payload",
    [
        b"",
        b"\xff",
        b'{"a": 1',
        b'"on"',
        b"[1]",
        b"NaN",
        b'{"time": "02/03/25", "a": 1}',
        b"[" * 10**5,
    ],
    ids=lambda payload: payload[:10],
)
def test_anything_else_is_malformed(payload):
    assert from_json(payload).kind == "malformed"


LEAVES = st.none() | st.booleans() | st.integers() | st.floats() | st.text()
KEYS = st.sampled_from(["time", "value", "data", "a", ""])


@given(st.recursive(LEAVES, lambda inner: st.lists(inner) | st.dictionaries(KEYS, inner)))
def test_no_json_stops_a_feed(content):
    item = from_json(json.dumps(content).encode())
    if isinstance(item, Message):
        RowBuilder().add([item, item])
    else:
        assert item.kind == "malformed"


def built(*messages, form="part", **options):
    """From (second, readings): the rows by their seconds, and the kinds of fault."""
    builder = RowBuilder(**options)
    rows, faults = builder.add(
        Message(read, round(at * SECOND), None, form) for at, read in messages
    )
    rows = pd.concat([rows, builder.finish()])
    table = [(at.timestamp(), row.dropna().to_dict()) for at, row in rows.iterrows()]
    return table, [fault.kind for fault in faults]


def test_late_and_repeated_rows_are_counted_and_left_out():
    rows, faults = built(*((at, {"a": at}) for at in (1, 2, 2, 4, 3, 1, 5)), form="row")
    assert [at for at, _ in rows] == [1, 2, 4, 5]
    assert faults == ["repeated", "late", "repeated"]


def test_one_time_from_the_far_future_does_not_make_all_others_late():
    rows, faults = built(*((at, {"a": 0}) for at in (1, 2, 3, 10**9, 4, 5)), form="row")
    assert ([at for at, _ in rows][-2:], faults) == ([4, 5], [])


def test_parts_find_their_rows_though_the_feed_is_joined_in_mid_round():
    rounds = [
        (10 * n + place / 10, {name: n}) for n in range(5) for place, name in enumerate("abc")
    ]
    rows, _ = built(*rounds[2:])
    assert [row for _, row in rows[-2:]] == [dict.fromkeys("abc", n) for n in (3, 4)]


def test_a_value_that_is_sent_on_change_holds():
    rows, _ = built((1, {"a": 1}), (1, {"b": 7}), (2, {"a": 2}), (3, {"a": 3}), form="change")
    assert [row for _, row in rows] == [{"a": a, "b": 7} for a in (1, 2, 3)]


def test_an_interval_makes_one_row_of_its_last_readings():
    rows, _ = built(
        (1, {"a": 1}), (4, {"b": 2}), (9, {"a": 3}), (12, {"a": 4}), interval=10 * SECOND
    )
    assert rows == [(0, {"a": 3, "b": 2}), (10, {"a": 4})]


def test_a_flood_of_names_is_cut_off():
    rows, faults = built((1, {str(number): 0 for number in range(MOST_SENSORS + 9)}))
    assert (len(rows[0][1]), faults) == (MOST_SENSORS, ["malformed"])


@pytest.mark.parametrize("batch", [1, 7, 300])
def test_sensors_that_join_fall_silent_and_return_are_told_once(batch):
    frame = pd.DataFrame(1.0, range(300), ["steady", "silent", "new", "slow"])
    frame.loc[100:150, "silent"] = frame.loc[:200, "new"] = math.nan
    frame.loc[frame.index % 4 > 0, "slow"] = math.nan
    health = Health()
    told = [one for at in range(0, 300, batch) for one in health.rows(frame[at : at + batch])]
    assert [(one.health, one.sensor) for one in told] == [
        *(("sensor_silent", "silent"), ("sensor_back", "silent"), ("new_sensor", "new"))
    ]


def test_every_fault_is_counted_and_a_flood_of_them_is_told_once_a_minute():
    health = Health()
    told = [one for now in range(100, 200) for one in health.remark(Remark("late"), now)]
    assert (len(told), health.counts) == (2, {"late": 100})


def test_silence_is_judged_by_the_pace_of_the_feed():
    health = Health(heard=0)
    for now in range(0, 6000, 600):
        list(health.hear(True, now))
    assert not list(health.hear(False, 8000))
    told = [*health.hear(False, 12_000), *health.hear(False, 13_000), *health.hear(True, 14_000)]
    assert [one.health for one in told] == ["silent", "resumed"]
