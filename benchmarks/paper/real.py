"""Real records, in time order and shuffled. The first half of each is taken to be clean."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.paper.trials import (
    SAMPLE_ROWS,
    Cell,
    Effort,
    calibrate,
    ignore_progress,
    marginal_attack,
    method,
    two_stages,
)
from fsviz.detection.windowed.bootstrap import time_bootstrap
from fsviz.detection.windowed.calibration import Calibration
from fsviz.detection.windowed.samples import prepare
from fsviz.evaluation.metrics import Outcome
from fsviz.models import build_model
from fsviz.types import Floats

STATES = ["MI", "PA", "IL", "NY", "MA", "FL", "TX", "CA", "NJ", "NYC"]
METHODS = (("MB-SM", "simple"), ("MB-SM", "time"), ("Deep-SM", "time"))
FEWEST_ROWS = 8 * SAMPLE_ROWS


def _energy(path: Path) -> pd.DataFrame:
    return pd.read_csv(path).drop(columns=["date", "rv1", "rv2"])


def _covid(path: Path) -> pd.DataFrame:
    """Daily deaths at half-hour steps, over the days that give the paper's 10,000 rows."""
    table = pd.read_csv(path, thousands=",", parse_dates=["submission_date"])
    deaths = table.pivot(index="submission_date", columns="state", values="new_death")[STATES]
    return deaths.loc["2020-03-01":"2020-09-25"].resample("30min").interpolate("quadratic")


def _gas(path: Path) -> pd.DataFrame:
    """The first of the file's recordings."""
    table = pd.read_csv(path, sep=r"\s+")
    return table[table["id"] == table["id"].iloc[0]].drop(columns=["id", "time"])


RECORDS: dict[str, tuple[str, Callable[[Path], pd.DataFrame]]] = {
    "Energy": ("energydata_complete.csv", _energy),
    "COVID-19": ("*[Cc]ases_and_[Dd]eaths*.csv", _covid),
    "Gas": ("HT_Sensor_dataset.dat", _gas),
}


def load(name: str, folder: Path) -> Floats | None:
    """The record, from anywhere under `folder`. None if it is not there."""
    pattern, read = RECORDS[name]
    path = min(folder.rglob(pattern), default=None)
    if path is None:
        return None
    try:
        rows = read(path).to_numpy(float)
    except (KeyError, ValueError) as error:
        raise ValueError(f"{path} is not laid out like the {name} set: {error}") from None
    if len(rows) < FEWEST_ROWS:
        raise ValueError(f"{path} gives {len(rows):,} rows, and {FEWEST_ROWS:,} are needed.")
    return rows


def trials(records: dict[str, Floats], effort: Effort) -> Iterator[tuple[Cell, Outcome]]:
    for record, rows in records.items():
        orders = {"in order": rows, "shuffled": np.random.default_rng(0).permutation(rows)}
        for order, ordered in orders.items():
            for name, bootstrap in METHODS:
                cell = Cell("real", f"{name} {bootstrap}", 1, f"{record} {order}")
                for outcome in record_trials(ordered, name, bootstrap, effort.real_step):
                    yield cell, outcome


def record_trials(rows: Floats, name: str, bootstrap: str, step: int) -> Iterator[Outcome]:
    """Pairs of adjacent samples from the second half, each tried clean and attacked."""
    settings = method(name, baseline="preceding", differences=1, yeo_johnson=True)
    samples = prepare(rows[: len(rows) // 2], rows[len(rows) // 2 :], settings, whole=False)
    model, rng, sensors = build_model(settings), np.random.default_rng(1), len(samples.columns)
    if bootstrap == "time":
        draws = time_bootstrap(samples.reference, SAMPLE_ROWS, settings, ignore_progress)
        calibration = Calibration.fit(draws)
    for start in range(0, len(samples.query) - 2 * SAMPLE_ROWS + 1, step):
        reference, clean = np.split(samples.query[start : start + 2 * SAMPLE_ROWS], 2)
        column = rng.integers(sensors, size=1)
        for query, attacked in (
            (clean, []),
            (marginal_attack(clean, column, rng), column.tolist()),
        ):
            if bootstrap == "simple":
                calibration = calibrate(reference, query, replace(settings, seed=start))
            thresholds = calibration.thresholds(settings.alpha, np.full(sensors, True))
            yield two_stages(model.compare(reference, query) / thresholds, attacked, budget=1)
