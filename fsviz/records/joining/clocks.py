"""Bringing the parts onto one clock, and leaving out those that cannot be."""

from collections import Counter
from datetime import UTC, tzinfo

import numpy as np
import pandas as pd

from fsviz.records.account import FILE_STRIDE, Account
from fsviz.records.columns.candidate import with_role
from fsviz.records.names import all_quoted, name_key
from fsviz.records.parts import Part
from fsviz.records.times.stamps import from_micros
from fsviz.types import Ints

_HAS = {
    "none": "no times",
    "time of day": "times without dates",
    "no year": "dates without years",
    "dates": "dates",
}


def on_one_clock(parts: list[Part], account: Account) -> tuple[list[Part], dict[int, str]]:
    """The parts whose kind of time holds the most readings, and why each other file is left out."""
    sizes = Counter[str]()
    for part in parts:
        sizes[part.clock.basis] += part.size
    basis = max(sizes, key=sizes.__getitem__)
    left_out = {
        number: f"It has {_HAS[part.clock.basis]} and the others have {_HAS[basis]}, "
        "so its rows cannot be placed."
        for part in parts
        if part.clock.basis != basis
        for number in part.files
    }
    parts = [part for part in parts if part.clock.basis == basis]
    return parts if basis == "none" else _in_one_zone(parts, account), left_out


def _in_one_zone(parts: list[Part], account: Account) -> list[Part]:
    zones = [part.clock.stamps.tz for part in parts if part.clock.stamps.tz]
    local = [part for part in parts if not part.clock.stamps.tz and not part.clock.in_utc]
    if local and len(local) < len(parts):
        files = all_quoted((account.files[number] for part in local for number in part.files), 3)
        zone = zones[0] if zones else UTC
        reason = f"The times in {files} name no zone, and were taken to be in {zone} as others are."
        account.settle("timezone", "", reason, doubtful=True)
    if not zones:
        return parts
    shared = zones[0] if len(set(map(str, zones))) == 1 else UTC

    def placed(part: Part) -> Part:
        own = UTC if part.clock.in_utc else zones[0]
        return part.restamped(lambda stamps, _: _localized(stamps, own).tz_convert(shared))

    return [placed(part) for part in parts]


def _localized(stamps: pd.DatetimeIndex, zone: tzinfo) -> pd.DatetimeIndex:
    if stamps.tz:
        return stamps
    return stamps.tz_localize(zone, np.ones(len(stamps), bool), nonexistent="shift_forward")


def line_up(
    parts: list[Part], names: list[dict[str, str]], account: Account
) -> tuple[list[Part | None], dict[int, str]]:
    """Without times, files of the same sensors follow each other, and others go row by row."""
    sensors = [
        {name_key(own[name]) for name in with_role(part.candidates, "sensor")}
        for part, own in zip(parts, names, strict=True)
    ]
    main = max(range(len(parts)), key=lambda place: parts[place].size)
    chain = [part for part, own in zip(parts, sensors, strict=True) if own & sensors[main]]
    chain = chain or [parts[main]]
    files = sorted(number for part in chain for number in part.files)
    if len(files) > 1:
        order = all_quoted((account.files[number] for number in files), 3)
        account.note(f"The files have no times, and follow each other in this order: {order}.")
    stride = max(int(np.ptp(part.clock.stamps.asi8)) for part in parts) + 1
    lined_up: list[Part | None] = []
    left_out: dict[int, str] = {}
    for part in parts:
        elapsed = (
            part.clock.columns and chain[0].clock.columns and len(files) == len(part.files) == 1
        )
        if part in chain:
            lined_up.append(_one_after_another(part, files, stride))
        elif elapsed or _shape(part) == [rows for each in chain for rows in _shape(each)]:
            if not elapsed:
                account.note(
                    "Files of different sensors have no times, and were joined row by row."
                )
            lined_up.append(_one_after_another(part, sorted(part.files), stride))
        else:
            lined_up.append(None)
            reason = "It has no times, other sensors and another number of rows than the rest."
            left_out |= dict.fromkeys(part.files, reason)
    return lined_up, left_out


def _shape(part: Part) -> list[tuple[int, bool]]:
    return [(extent.rows, bool(part.clock.columns)) for extent in part.files.values()]


def _one_after_another(part: Part, files: list[int], stride: int) -> Part:
    def shifted(stamps: pd.DatetimeIndex, lines: Ints) -> pd.DatetimeIndex:
        return from_micros(stamps.asi8 + np.searchsorted(files, lines // FILE_STRIDE) * stride)

    return part.restamped(shifted)
