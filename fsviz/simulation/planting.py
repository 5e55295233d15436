"""Plant an attack in any record, to ask "would I have caught this?"."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.record import KnownAttack, Record
from fsviz.simulation.attacks import ATTACKS
from fsviz.simulation.scene import Scene
from fsviz.types import Floats, Sensor

_MOST_DECIMALS = 6


def plant_attack(
    record: Record,
    kind: str,
    sensors: Sensor | Iterable[Sensor],
    start_row: int,
    stop_row: int | None = None,
    *,
    strength: float = 1,
    reads: int = 1,
    lag: int | None = None,
    seed: int = 0,
) -> Record:
    """A copy of `record` in which `sensors` lie in rows [start_row, stop_row), with its truth.

    `strength` is in standard deviations of each sensor: the size of an offset, of noise, and of
    a ramp on average. A gain multiplies by `1 + strength`. `reads` is how many other sensors the
    conditional attacker sees, and `lag` how many rows back a replay starts.
    """
    frame = record.frame
    names = [sensors] if isinstance(sensors, str | int) else list(dict.fromkeys(sensors))
    rows = slice(start_row, len(frame) if stop_row is None else stop_row)
    if kind not in ATTACKS:
        raise InputError(f"There is no attack called {kind!r}. Use {', '.join(ATTACKS)}.")
    if not math.isfinite(strength):
        raise InputError(f"An attack's strength cannot be {strength}. Give a finite number.")
    _check_target(frame, names, rows)

    readings = frame.to_numpy(dtype=float, copy=True)
    scene = Scene(
        readings=np.where(np.isfinite(readings), readings, np.nan),
        columns=[frame.columns.get_loc(name) for name in names],
        rows=rows,
        strength=strength,
        reads=reads,
        lag=_replay_lag(frame.index, rows) if lag is None else lag,
        rng=np.random.default_rng([seed, 2]),
    )
    for column, forged in zip(scene.columns, ATTACKS[kind].forge(scene).T, strict=True):
        readings[rows, column] = _disguised(forged, scene.readings[:, column], rows, scene.rng)
    if np.array_equal(readings[rows, scene.columns], scene.honest, equal_nan=True):
        raise InputError(
            f"This {kind} attack would change no reading. "
            "Choose a sensor that moves in these rows, or another attack."
        )
    return replace(
        record,
        frame=pd.DataFrame(readings, index=frame.index, columns=frame.columns, copy=False),
        truth=(*record.truth, KnownAttack(tuple(names), rows.start, rows.stop, kind)),
        notes=[
            *record.notes,
            f"Planted on purpose: {ATTACKS[kind].label.lower()} on "
            f"{', '.join(map(str, names))}, rows {rows.start:,} to {rows.stop - 1:,}.",
        ],
        sha256="",  # these are no longer the readings of the file
    )


def _check_target(frame: pd.DataFrame, names: list[Sensor], rows: slice) -> None:
    if not names:
        raise InputError("An attack needs a sensor. Choose at least one.")
    if not 0 <= rows.start < rows.stop <= len(frame):
        raise InputError(
            f"An attack cannot run from row {rows.start:,} to row {rows.stop:,}. "
            f"Choose a stretch within the record's {len(frame):,} rows."
        )
    for name in names:
        if name not in frame.columns:
            raise InputError(f"The record has no sensor {name!r}. Choose one of its columns.")
        if not np.isfinite(frame[name].iloc[rows]).any():
            raise InputError(
                f"{name!r} has no readings in these rows. Choose another sensor or stretch."
            )


def _replay_lag(index: pd.Index, rows: slice) -> int:
    """Far enough back to cover the attack, in whole days where the record allows."""
    length, day = rows.stop - rows.start, 1
    if isinstance(index, pd.DatetimeIndex) and index[rows.start] - index[0] >= pd.Timedelta(days=1):
        day = rows.start - int(index.searchsorted(index[rows.start] - pd.Timedelta(days=1)))
        day = max(day, 1)
    return day * min(math.ceil(length / day), rows.start // day)


def _disguised(forged: Floats, readings: Floats, rows: slice, rng: np.random.Generator) -> Floats:
    """Give a forgery the sensor's own gaps, states and decimals, so that only the lie differs."""
    honest = readings[rows]
    forged = pd.Series(forged).ffill().bfill().to_numpy()
    forged = np.where(np.isnan(forged) | np.isnan(honest), honest, forged)
    levels = np.unique(readings[np.isfinite(readings)])
    if len(levels) == 2:  # an on/off tag: the harder the push, the likelier the other state
        flipped = rng.random(len(honest)) < np.abs(forged - honest) / np.ptp(levels)
        return np.where(flipped, np.where(honest == levels[0], levels[1], levels[0]), honest)
    for decimals in range(_MOST_DECIMALS + 1):
        if len(levels) > 1 and np.array_equal(levels.round(decimals), levels):
            return forged.round(decimals)
    return forged
