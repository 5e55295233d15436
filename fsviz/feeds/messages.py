"""What a source delivers: readings, and remarks on whatever else came."""

import json
import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, Literal, NamedTuple, TypeAlias

import pandas as pd

Counted = Literal["late", "repeated", "malformed", "half_written", "retained", "unreadable"]

MOST_BYTES, LONGEST_NAME = 1_000_000, 200
TIME_KEYS = ("time", "timestamp", "ts", "t", "datetime", "date", "@timestamp")
WRAPPERS = ("readings", "values", "data", "fields")  # objects whose own name says nothing


class Message(NamedTuple):
    readings: dict[str, float]
    time: int | None = None  # microseconds since 1970; None in a file without times
    zone: str | None = None  # with none, the time is as a wall clock shows it
    form: Literal["row", "part", "arrival", "change"] = "part"
    # A row stands alone, and a part shares one with others. An arrival is a part whose time is our
    # own. A change is a part whose values hold until the next.


class Remark(NamedTuple):
    kind: Counted | Literal["connected", "disconnected", "doubt"]
    detail: str = ""


Item: TypeAlias = Message | Remark


def from_json(payload: bytes | bytearray, name: Callable[[str], str] = str) -> Item:
    """An object of a time and readings, or one number. `name` gives the sensor for each key."""
    try:
        content = json.loads(payload) if len(payload) <= MOST_BYTES else None
        fields = dict(content) if isinstance(content, dict) else {"value": content}
        clock = next((key for key in fields if key.lower() in TIME_KEYS), None)
        stamp = _stamp(fields.pop(clock)) if clock else None
        readings = {name(key): value for key, value in _numbers(fields)}
    except (ValueError, OverflowError, RecursionError):
        return Remark("malformed", "A message is no JSON, or its time cannot be read.")
    if not any(map(math.isfinite, readings.values())):
        return Remark("malformed", "A message holds no reading.")
    if max(map(len, readings)) > LONGEST_NAME:
        return Remark("malformed", f"A sensor's name is longer than {LONGEST_NAME} characters.")
    if stamp is None:
        return Message(readings, time.time_ns() // 1000, "UTC", "arrival")
    return Message(readings, microseconds(stamp), None if stamp.tz is None else "UTC")


def microseconds(stamp: pd.Timestamp) -> int:
    return stamp.value // 1000


def _stamp(written: Any) -> pd.Timestamp:
    """ISO 8601, or a count since 1970 in whichever unit puts it before the year 5000."""
    if isinstance(written, str) and not written.replace(".", "", 1).isdecimal():
        stamp = pd.to_datetime(written, format="ISO8601")
    elif isinstance(written, str | int | float):
        seconds = float(written)
        while 1e11 < seconds < 1e20:
            seconds /= 1000
        stamp = pd.Timestamp(round(seconds * 1e6), unit="us", tz="UTC")
    else:
        raise ValueError
    if stamp is pd.NaT:
        raise ValueError
    return stamp.as_unit("ns")


def _numbers(fields: dict[str, Any], path: str = "") -> Iterator[tuple[str, float]]:
    for key, value in fields.items():
        if isinstance(value, dict):
            yield from _numbers(value, path if key in WRAPPERS else f"{path}{key}/")
        elif value is None:
            yield path + key, math.nan
        elif not isinstance(value, list):
            with suppress(ValueError):
                yield path + key, float(value)
