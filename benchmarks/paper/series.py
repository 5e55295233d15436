"""A window that slides along a simulated record, of which the last fifth is attacked."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from benchmarks.paper.trials import (
    SENSORS,
    STEP,
    Cell,
    Effort,
    correlation,
    marginal_attack,
    method,
    two_stages,
)
from fsviz.detection.windowed import scan
from fsviz.evaluation.metrics import Outcome
from fsviz.simulation.copula import draw

ROWS, ONSET = 10_000, 8000
INFORMATION = 0.5
WINDOWS = range(200, 1001, 100)


def trials(effort: Effort) -> Iterator[tuple[Cell, Outcome]]:
    records = product((1, 2, 3), WINDOWS, effort.graphs, range(effort.series))
    for seed, (count, window, graph, _) in enumerate(records):
        cell = Cell("series", "MB-SM", count, str(window))
        yield from ((cell, outcome) for outcome in record_trials(graph, count, window, seed))


def record_trials(graph: str, count: int, window: int, seed: int) -> list[Outcome]:
    """One trial for each window. It counts as attacked once all of its rows are."""
    rng, matrix = np.random.default_rng(seed), correlation(graph, INFORMATION, seed)
    reference, record = draw(matrix, window, rng), draw(matrix, ROWS, rng)
    columns = rng.choice(SENSORS, count, replace=False)
    record[ONSET:] = marginal_attack(record[ONSET:], columns, rng)
    settings = method("MB-SM", bootstrap="simple", window=window, step=STEP, budget=1, seed=seed)
    found = scan(reference, record, range(SENSORS), settings)

    ratios = found.scores / found.thresholds
    outcomes = [
        two_stages(each, columns.tolist() if start >= ONSET else [], count)
        for each, start in zip(ratios, found.windows[:, 0], strict=True)
    ]
    alarms = np.flatnonzero((ratios[found.windows[:, 1] > ONSET] > 1).any(axis=1))
    if len(alarms):  # a record has one delay, which its last window carries
        outcomes[-1] = replace(outcomes[-1], delay_rows=STEP * int(alarms[0]))
    return outcomes
