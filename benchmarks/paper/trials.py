"""What all the experiments share: the methods, the attack, and how a trial is judged."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from fsviz.detection.windowed.bootstrap import simple_bootstrap
from fsviz.detection.windowed.calibration import Calibration
from fsviz.evaluation.methods import PAPER_NAMES
from fsviz.evaluation.metrics import Outcome
from fsviz.settings import Settings
from fsviz.simulation import Simulation, network
from fsviz.types import Floats, Ints

SAMPLE_ROWS = 1000
SENSORS = 25
STEP = 50


class Effort(NamedTuple):
    graphs: tuple[str, ...]
    seeds: int  # networks for each graph and mutual information
    pairs: int  # of samples from each network; each is tried clean and attacked
    series: int  # records for each graph, window and number of attacked sensors
    real_step: int  # rows from one trial to the next in a real record


class Cell(NamedTuple):
    """One row of a table."""

    experiment: str
    method: str
    attacked: int
    setting: str  # the mutual information, the window or the record


def method(name: str, **options: Any) -> Settings:
    [(model, divergence)] = [pair for pair, known in PAPER_NAMES.items() if known == name]
    return Settings(model=model, divergence=divergence, **options)


def correlation(graph: str, information: float, seed: int) -> Floats:
    options = Simulation(graph=graph, sensors=SENSORS, mutual_information=information, seed=seed)
    return network(options).correlation


def marginal_attack(rows: Floats, columns: Ints, rng: np.random.Generator) -> Floats:
    forged = rows.copy()
    forged[:, columns] = rng.permutation(rows[:, columns])
    return forged


def calibrate(reference: Floats, query: Floats, settings: Settings) -> Calibration:
    """The simple bootstrap, on standardized samples."""
    pool, sizes = np.concatenate([reference, query]), (len(reference), len(query))
    return Calibration.fit(simple_bootstrap(pool, sizes, settings, ignore_progress))


def two_stages(ratios: Floats, attacked: Collection[int], budget: int) -> Outcome:
    """Detect if any score is over its threshold, and then name the top `budget` sensors."""
    detected = bool((ratios > 1).any())
    named = np.argsort(-ratios)[:budget].tolist() if detected else []
    return Outcome(attacked=list(attacked), detected=detected, named=named)


def ignore_progress(done: float) -> None:
    """The experiments report their progress by the table, not by the bootstrap."""
