"""Two samples of a simulated network: a fixed sensor, an unknown one, and several."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from benchmarks.paper.trials import (
    SAMPLE_ROWS,
    SENSORS,
    Cell,
    Effort,
    calibrate,
    correlation,
    marginal_attack,
    method,
    two_stages,
)
from fsviz.detection.windowed import feature_scores
from fsviz.detection.windowed.samples import prepare
from fsviz.evaluation.metrics import Outcome
from fsviz.simulation.copula import draw
from fsviz.types import Floats

INFORMATION = (0.2, 0.1, 0.05, 0.01)
MOST_ATTACKED = {"MB-SM": 5, "MB-KS": 5, "KNN-KS": 1, "Marginal-KS": 1}


def trials(effort: Effort) -> Iterator[tuple[Cell, Outcome]]:
    networks = product(INFORMATION, effort.graphs, range(effort.seeds))
    for name, (seed, (information, graph, _)) in product(MOST_ATTACKED, enumerate(networks)):
        yield from network_trials(name, graph, information, seed, effort.pairs)


def network_trials(
    name: str, graph: str, information: float, seed: int, pairs: int
) -> Iterator[tuple[Cell, Outcome]]:
    """One bootstrap of a clean pair sets the thresholds for all the pairs that follow."""
    settings, matrix = method(name, seed=seed), correlation(graph, information, seed)
    # Two streams, so that every method meets the same samples however many attacks it is given.
    source, attacker = np.random.default_rng(seed).spawn(2)

    def pair() -> tuple[Floats, Floats]:
        return draw(matrix, SAMPLE_ROWS, source), draw(matrix, SAMPLE_ROWS, source)

    first = prepare(*pair(), settings, whole=True)
    calibration = calibrate(first.reference, first.query, settings)
    together = calibration.thresholds(settings.alpha, np.full(SENSORS, True))
    alone = [calibration.thresholds(settings.alpha, one)[one][0] for one in np.eye(SENSORS) > 0]

    for rng in attacker.spawn(pairs):
        reference, query = pair()
        clean, targets = feature_scores(reference, query, settings), rng.permutation(SENSORS)
        for count in range(1, MOST_ATTACKED[name] + 1):
            columns = targets[:count]
            forged = feature_scores(reference, marginal_attack(query, columns, rng), settings)
            cell = Cell("single" if count == 1 else "multiple", name, count, str(information))
            for scores, attacked in ((clean, []), (forged, columns.tolist())):
                yield cell, two_stages(scores / together, attacked, count)
                if count == 1:
                    detected = bool(scores[targets[0]] > alone[targets[0]])
                    outcome = Outcome(attacked=attacked, detected=detected, named=())
                    yield cell._replace(experiment="fixed"), outcome
