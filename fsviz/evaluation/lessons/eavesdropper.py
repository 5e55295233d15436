"""Lesson 4: an attacker who reads the neighbours can forge values that agree with them."""

from dataclasses import asdict, dataclass, replace

import numpy as np

from fsviz.evaluation.lessons.grades import ALPHA, Grade
from fsviz.evaluation.lessons.testers import (
    CONDITIONAL,
    MARGINAL,
    TRIALS,
    CatchRates,
    Samples,
    catch_rates,
    grade_tests,
    halves,
)
from fsviz.models.gaussian import fit_moments
from fsviz.records import Record
from fsviz.simulation import Network, Simulation, network, plant_attack, simulate
from fsviz.simulation.conditional import most_telling, normal_scores

_ROWS = 200
_GRID = Simulation(sensors=9, mutual_information=0.45, marginals="normal", attack="none")

TARGET = _GRID.middle
READS = range(7)


@dataclass(frozen=True, eq=False)
class Eavesdropping:
    network: Network
    read: list[int]  # the columns that the attacker sees
    samples: Samples  # two columns: what the others predict of the target, and the target
    grades: list[Grade]
    finding: str


def rates_by_reads() -> dict[int, CatchRates]:
    honest = _honest(_ROWS * TRIALS, 0)
    return {reads: catch_rates(_attacked(honest, reads, 0), TARGET) for reads in READS}


def eavesdrop(reads: int, rates: CatchRates, seed: int) -> Eavesdropping:
    """One conditional attack on the middle of a grid. `rates` are those of many like it."""
    honest, grid = _honest(_ROWS, seed), network(_GRID)
    samples = _attacked(honest, reads, seed)
    read = most_telling(normal_scores(honest.frame.to_numpy()), [TARGET], reads)
    model = fit_moments(samples.reference)
    against_prediction = Samples(
        *(np.c_[model.conditional(rows, TARGET)[0], rows[:, TARGET]] for rows in samples)
    )
    neighbours = {sum(edge) - TARGET for edge in grid.edges if TARGET in edge}
    blind = list(rates) if neighbours <= set(read) else [MARGINAL]
    return Eavesdropping(
        grid,
        read,
        against_prediction,
        list(grade_tests(samples, TARGET, blind=blind).values()),
        _finding(reads, len(neighbours), rates[CONDITIONAL].value),
    )


def _honest(rows: int, seed: int) -> Record:
    return simulate(**asdict(replace(_GRID, rows=2 * rows, seed=seed)))


def _attacked(honest: Record, reads: int, seed: int) -> Samples:
    name, onset = _GRID.names[TARGET], honest.rows // 2
    return halves(plant_attack(honest, "conditional", name, onset, reads=reads, seed=seed))


def _finding(reads: int, neighbours: int, rate: float) -> str:
    if reads == 0:
        return (
            "Reading no other sensor, the attacker can only match the marginal, and the "
            f"conditional test catches {rate:.0%} of such attacks. Now let the attacker read some."
        )
    if reads < neighbours:
        return (
            f"The forged values agree with the {reads} of {neighbours} neighbours that the "
            "attacker reads. Only the unread ones can give the lie away, and the conditional test "
            f"catches {rate:.0%} of such attacks."
        )
    return (
        f"The attacker reads all {neighbours} neighbours, and so knows all that the test knows. "
        f"It “catches” {rate:.0%} of such attacks: its {ALPHA:.0%} of false alarms, give or take "
        "chance. Only a witness that the attacker cannot read would help."
    )
