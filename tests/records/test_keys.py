"""Tables with several keys, a row per machine, or several readings in a cell."""

import json

import numpy as np
import pytest

from tests.records.files import ROWS, TIMES, A, B, guess, read_text, roles, rows

C, D = (A + 30).round(2), (B + 70).round(2)
FOUR = np.column_stack([A, B, C, D])


def four(template):
    """`late` is seven seconds after `t`."""
    return "".join(
        template.format(t=t, late=f"{t:%F %H:%M}:07", epoch=t.timestamp(), a=a, b=b, c=c, d=d)
        + "\n"
        for t, (a, b, c, d) in zip(TIMES, FOUR, strict=True)
    )


KEYED = {
    "a row per machine": (
        "time,pump,flow,head\n" + four("{t},P1,{a},{b}\n{t},P2,{c},{d}"),
        "P1 flow,P1 head,P2 flow,P2 head",
    ),
    "one machine after another": (
        "turbine,time,flow,head\n" + four("1,{t},{a},{b}") + four("2,{t},{c},{d}"),
        "1 flow,1 head,2 flow,2 head",
    ),
    "machines polled in turn": (
        "time,pump,flow,head\n" + four("{t},P1,{a},{b}\n{late},P2,{c},{d}"),
        "P1 flow,P1 head,P2 flow,P2 head",
    ),
    "numbered machines polled in turn": (
        "time,inverter,flow,head\n" + four("{t},5,{a},{b}\n{late},6,{c},{d}"),
        "5 flow,5 head,6 flow,6 head",
    ),
    "with a position and a quality": (
        "time,station,height,flow,head,quality\n"
        + four("{t},N,12.5,{a},{b},Good\n{t},S,40.5,{c},{d},Good"),
        "N flow,N head,S flow,S head",
    ),
    "two keys with no telling names": (
        "when,line,what,reading\n"
        + four("{t},x,u,{a}\n{t},x,v,{b}\n{late},y,u,{c}\n{late},y,v,{d}"),
        "x u,x v,y u,y v",
    ),
    "a number as the second key": (
        "time,metric,press,value\n" + four("{t},u,1,{a}\n{t},v,1,{b}\n{t},u,2,{c}\n{t},v,2,{d}"),
        "u 1,v 1,u 2,v 2",
    ),
    "a register a row": (
        "ts,uid,id.orig_p,unit_id,func,register,new_val\n"
        + four(
            "{t},C1,5001,1,READ,40001,{a}\n{t},C1,5001,1,READ,40002,{b}\n"
            "{t},C1,5001,2,READ,40001,{c}\n{t},C1,5001,2,READ,40002,{d}"
        ),
        "1 40001,1 40002,2 40001,2 40002",
    ),
    "lists from two addresses": (
        "ts\tid.orig_p\taddress\tquantity\tvalues\n"
        + four(
            "{epoch}\t5001\t0\t2\t-\n{epoch}\t5001\t0\t2\t{a},{b}\n{epoch}\t5002\t100\t2\t{c},{d}"
        ),
        "0 values 1,0 values 2,100 values 1,100 values 2",
    ),
    "devices inside each record": (
        four(
            '{{"ts":{epoch},"pumps":[{{"id":"x","flow":{a},"head":{b}}},'
            '{{"id":"y","flow":{c},"head":{d}}}]}}'
        ),
        "pumps.x.flow,pumps.x.head,pumps.y.flow,pumps.y.head",
    ),
    "lists beside other fields": (
        four(
            '{{"ts":{epoch},"grid":{{"volts":{a},"phases":[{{"amps":{b}}},{{"amps":{c}}}]}},'
            '"extra":[{{"name":"fan","value":{d}}}]}}'
        ),
        "grid.volts,grid.phases.1.amps,grid.phases.2.amps,fan",
    ),
    **{
        f"a list as {cell}": ("time,data\n" + four("{t}," + cell), "data 1,data 2,data 3,data 4")
        for cell in (
            '"[{a}, {b}, {c}, {d}]"',
            "{a};{b};{c};{d}",
            "{a} {b} {c} {d}",
            "{a}|{b}|{c}|{d}",
        )
    },
}


@pytest.mark.parametrize("shape", KEYED)
def test_gives_a_sensor_per_key_and_reading(shape):
    text, names = KEYED[shape]
    frame = read_text(text).frame
    assert list(frame) == names.split(",")
    np.testing.assert_array_equal(frame, FOUR)
    assert list(frame.index) == list(TIMES)


def test_too_many_sensors_to_scan_leave_the_choice_to_the_user():
    lines = (
        f"{t},M{n},{n % 9 + row}.5,{n % 7 - row}.5\n"
        for row, t in enumerate(TIMES[:3])
        for n in range(260)
    )
    record = read_text("time,machine,up,down\n" + "".join(lines))
    assert record.frame.shape == (3, 260)
    assert guess(record, "value_column").doubtful


@pytest.mark.parametrize("name", ["running", "Mode", "weekday"])
def test_state_that_drives_the_readings_is_no_key(name):
    states = np.random.default_rng(1).integers(0, 2, 200) if name != "weekday" else [0, 1] * 100
    lines = (f"{n},{on},{100 * on + n % 3}.5,{n % 7}.5\n" for n, on in enumerate(states, 10**9))
    assert {"power", "x"} <= set(read_text(f"time,{name},power,x\n" + "".join(lines)).frame)


def test_noisy_whole_numbers_that_the_others_follow_are_no_key():
    counts = np.random.default_rng(0).integers(0, 12, 400)
    lines = (f"{10**9 + n},{count},{count * 2.5},{count / 7}\n" for n, count in enumerate(counts))
    assert list(read_text("time,x,y,z\n" + "".join(lines)).frame) == ["x", "y", "z"]


def test_sources_that_no_column_names_are_flagged():
    record = read_text("time,flow,head\n" + four("{t},{a},{b}\n{t},{c},{d}"))
    assert guess(record, "tag_columns").doubtful


def test_registers_that_look_like_one_large_number():
    registers = np.column_stack([A * 10, B * 10 + 300, C * 10]).round().astype(int)
    lines = (f"{t}\t{a},{b},{c}\n" for t, (a, b, c) in zip(TIMES, registers, strict=True))
    np.testing.assert_array_equal(read_text("time\tdata\n" + "".join(lines)).frame, registers)


@pytest.mark.parametrize("step", [7, 123_457, 3_456_789])
def test_large_number_is_no_list(step):
    totals = 201_402_603 + step * np.arange(ROWS) ** 2 // 9
    lines = (f"{t}\t{total:,}\t{a}\n" for t, total, a in zip(TIMES, totals, A, strict=True))
    assert read_text("time\ttotal\ta\n" + "".join(lines)).frame["total"].tolist() == list(totals)


def test_coils():
    frame = read_text("time\tvalues\n" + rows("{t}\tT,F,T").replace(",T\n", ",F\n", 2)).frame
    assert frame.sum().tolist() == [ROWS, 0, ROWS - 2]


def test_long_reply_in_each_record():
    text = "".join(
        json.dumps({"ts": str(t), "regs": [a + n for n in range(20)]}) + "\n"
        for t, a in zip(TIMES, A, strict=True)
    )
    assert read_text(text).frame.shape == (ROWS, 20)


@pytest.mark.parametrize("points", [3, ROWS])
@pytest.mark.parametrize("metrics", [["Flow"], ["Flow", "Head"]])
def test_metrics_as_two_lists_go_by_their_labels(metrics, points):
    stamps = [f"{t:%FT%T}Z" for t in TIMES[:points]]
    results = [
        {"Id": f"m{n}", "Label": name, "Timestamps": stamps, "Values": [*FOUR[:points, n]]}
        for n, name in enumerate(metrics)
    ]
    record = read_text(json.dumps({"MetricDataResults": results, "Messages": []}))
    assert list(record.frame) == metrics
    np.testing.assert_array_equal(record.frame, FOUR[:points, : len(metrics)])
    assert record.truth == ()


@pytest.mark.parametrize("good", [',"Good":true', ""])
def test_system_state_in_place_of_a_value(good):
    line = '{{"Timestamp":"{t}","Name":"TAG","Value":{TAG}' + good + "}}"
    text = rows("\n".join(line.replace("TAG", name) for name in "ab"))
    state = '{"Name":"Shutdown","Value":254,"IsSystem":true}' + good.replace("true", "false")
    record = read_text(text.replace(f":{A[2]}{good}}}", f":{state}}}"))
    np.testing.assert_array_equal(
        record.frame, np.column_stack([np.where(A[2] == A, np.nan, A), B])
    )
    assert roles(record)["Value.IsSystem"] == "quality"
