"""Real records to learn from, and how to make many plants out of few."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from fsviz.detection.default.checks.faults import find_faults
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.scaling import Scale
from fsviz.errors import InputError
from fsviz.records import read
from fsviz.training.chance import Chance
from fsviz.types import Floats

SUFFIXES = (".csv", ".dat", ".parquet", ".xlsx")  # of the files that are taken from a folder
FEWEST_ROWS, FEWEST_SENSORS = 500, 3
MOST_ROWS, MOST_CELLS, MOST_SENSORS = 20_000, 150_000, 40  # in a scene


def files(paths: Iterable[Path]) -> dict[str, Path]:
    """Give the files, and those in the folders, by their names without the endings."""
    found: dict[str, Path] = {}
    for path in paths:
        inside = (file for file in sorted(path.glob("*")) if file.suffix in SUFFIXES)
        found |= {file.stem: file for file in (inside if path.is_dir() else [path])}
    return found


def table_in(file: Path) -> Floats:
    table = read(file).frame.dropna(axis=1, how="all").to_numpy(float, copy=True)
    if len(table) < FEWEST_ROWS or table.shape[1] < FEWEST_SENSORS:
        raise InputError(
            f"{file} is too small to learn from. Give records of at least "
            f"{FEWEST_ROWS} rows and {FEWEST_SENSORS} sensors."
        )
    return table


def load(file: Path) -> Floats:
    """Leave out the readings that fail a check, so that no fault is taught as honest."""
    table = table_in(file)
    channels = Channels.of(table)
    for spell in find_faults(channels, channels.series(table), 0):
        table[spell.rows, channels.sensors[spell.channel]] = np.nan
    return table


def varied(record: Floats, chance: Chance) -> Floats:
    """Give it as another logger might have kept it: thinned, cut short, narrower, or backwards."""
    every = int(chance.choice([1, 1, 1, 2, 3, 4, 6]).clip(max=max(len(record) // 1500, 1)))
    rows = min(len(record) // every, MOST_ROWS)
    shortest = min(rows, 400 if chance.happens(0.2) else 2500)
    span = chance.span(len(record) // every, shortest, rows)
    most = min(record.shape[1], MOST_CELLS // (span.stop - span.start), MOST_SENSORS)
    count = most if chance.happens(0.6) else chance.integers(min(FEWEST_SENSORS, most), most + 1)
    first = chance.integers(record.shape[1])  # adjacent columns tend to be related
    beside = (first + np.arange(count)) % record.shape[1]
    sensors = beside if chance.happens(0.6) else chance.permutation(record.shape[1])[:count]
    blocks = record[span.start * every : span.stop * every, sensors].reshape(-1, every, count)
    table = blocks.mean(axis=1) if chance.happens(0.4) else blocks[:, 0].copy()
    if chance.happens(0.25):
        _other_instruments(table, chance)
    return table[:: 1 if chance.happens(0.7) else -1]


def _other_instruments(table: Floats, chance: Chance) -> None:
    """Let some sensors be noisier or coarser, or read a mix of two quantities."""
    spreads = Scale.of(table.T).spread[:, 0]
    for sensor in np.flatnonzero(chance.random(len(spreads)) < 0.4):
        other, spread = chance.integers(len(spreads)), spreads[sensor]
        if chance.happens(0.4):
            table[:, sensor] += chance.normal(0, 0.6) * table[:, other] * spread / spreads[other]
        table[:, sensor] += chance.normal(0, spread * chance.scale(0.003, 0.2), len(table))
        step = spread * chance.scale(0.002, 0.3)
        table[:, sensor] = np.round(table[:, sensor] / step) * step
