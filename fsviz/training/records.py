"""Real records to learn from, and how to make many plants out of few."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from fsviz.errors import InputError
from fsviz.records import read
from fsviz.training.chance import Chance
from fsviz.types import Floats

SUFFIXES = (".csv", ".dat", ".parquet", ".xlsx")  # of the files that are taken from a folder
FEWEST_ROWS, FEWEST_SENSORS = 500, 3
MOST_CELLS, MOST_SENSORS = 130_000, 40  # in a scene


def load(paths: Iterable[Path]) -> dict[str, Floats]:
    """By the names of their files."""
    tables = {}
    for path in paths:
        inside = (file for file in sorted(path.glob("*")) if file.suffix in SUFFIXES)
        for file in inside if path.is_dir() else [path]:
            table = tables[file.stem] = read(file).frame.dropna(axis=1, how="all").to_numpy(float)
            if len(table) < FEWEST_ROWS or table.shape[1] < FEWEST_SENSORS:
                raise InputError(
                    f"{file} is too small to learn from. Give records of at least "
                    f"{FEWEST_ROWS} rows and {FEWEST_SENSORS} sensors."
                )
    return tables


def varied(record: Floats, chance: Chance) -> Floats:
    """As another logger might have kept it: thinned, cut short, narrower, or backwards."""
    every = int(chance.choice([1, 1, 1, 2, 3, 4, 6]).clip(max=max(len(record) // 1500, 1)))
    blocks = record[: len(record) // every * every].reshape(-1, every, record.shape[1])
    record = blocks.mean(axis=1) if chance.happens(0.5) else blocks[:, 0]
    shortest = min(len(record), 400 if chance.happens(0.2) else 3000)
    record = record[chance.span(len(record), shortest, 1.5 * len(record))]
    most = min(record.shape[1], MOST_CELLS // len(record), MOST_SENSORS)
    count = most if chance.happens(0.5) else chance.integers(min(FEWEST_SENSORS, most), most + 1)
    first = chance.integers(record.shape[1])  # adjacent columns tend to be related
    beside = (first + np.arange(count)) % record.shape[1]
    sensors = beside if chance.happens(0.5) else chance.permutation(record.shape[1])[:count]
    return record[:: 1 if chance.happens(0.65) else -1, sensors]
