"""From columns that may be sensors to the sensors' readings, on shared rows."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.records.account import Account
from fsviz.records.columns.candidate import Candidate, Candidates, with_role
from fsviz.records.columns.labels import known_attacks, settle_label
from fsviz.records.columns.roles import settle_sensors
from fsviz.records.columns.sentinels import blank_missing
from fsviz.records.layouts.grid import align, take_turns
from fsviz.records.layouts.holding import Reports
from fsviz.records.names import all_quoted
from fsviz.records.parts import Part, described
from fsviz.records.record import Column, Record
from fsviz.records.times.order import note_unevenness
from fsviz.types import Floats


def assemble(part: Part, account: Account) -> Record:
    candidates = part.candidates
    label = settle_label(candidates | part.beside, account)
    if label and label.name in candidates:
        candidates = candidates | {label.name: replace(candidates[label.name], role="label")}
    candidates = settle_sensors(candidates, account)
    sensors = with_role(candidates, "sensor")
    frame = _frame(sensors, part, account)
    truth = known_attacks(label, frame.index) if label else ()
    if part.clock.dated:
        frame.index = frame.index.rename(" ".join(part.clock.columns))
        note_unevenness(frame.index, account)
    else:
        frame.index = pd.RangeIndex(len(frame))
    return Record(
        frame,
        units={name: sensor.unit for name, sensor in sensors.items() if sensor.unit},
        truth=truth,
        columns=tuple(
            each
            if isinstance(each, Column)
            else described(candidates[each], frame.get(each, candidates[each].cells))
            for each in part.listing
        ),
    )


def _frame(sensors: Candidates, part: Part, account: Account) -> pd.DataFrame:
    readings, stamps = _readings(sensors, account), next(iter(sensors.values())).stamps
    if part.wide and all(sensor.stamps is stamps for sensor in sensors.values()):
        interval = account.options.interval
        if not (
            part.clock.columns and (take_turns(readings, stamps) if interval is None else interval)
        ):
            return pd.DataFrame(readings, index=stamps, copy=False)
    turns = part.wide and bool(part.clock.columns)
    reports = {name: _reports(sensors[name], each, turns) for name, each in readings.items()}
    return align(reports, account)


def _readings(sensors: Candidates, account: Account) -> dict[str, Floats]:
    for remark in dict.fromkeys(each for one in sensors.values() for each in one.numbers.remarks):
        names = [name for name, sensor in sensors.items() if remark in sensor.numbers.remarks]
        account.note(f"{remark}, in {all_quoted(names)}.")
    readings = blank_missing(
        {name: each.readings(account) for name, each in sensors.items()},
        {name: each.codes for name, each in sensors.items() if each.codes},
        account,
    )
    # Arrow lends its buffers read-only, and the frame is the user's to change.
    return {name: np.require(values, requirements="W") for name, values in readings.items()}


def _reports(sensor: Candidate, values: Floats, turns: bool) -> Reports:
    """In a wide table a blank cell is another sensor's turn, whereas "Bad" is a report."""
    stamps = sensor.stamps
    if turns and sensor.cells.hasnans and not sensor.is_empty:
        filled = sensor.cells.notna().to_numpy()
        stamps, values = stamps[filled], values[filled]
    if stamps.is_monotonic_increasing:
        return Reports(stamps, values)
    order = np.argsort(stamps.asi8, kind="stable")
    return Reports(stamps[order], values[order])
