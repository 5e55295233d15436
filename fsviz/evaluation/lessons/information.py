"""Lesson 3: the less two sensors know of each other, the harder an attack is to see."""

import math
from dataclasses import dataclass

from fsviz.evaluation.lessons.grades import ALPHA, Grade
from fsviz.evaluation.lessons.pair import TARGET, coupled_pair
from fsviz.evaluation.lessons.testers import (
    CONDITIONAL,
    MARGINAL,
    TRIALS,
    CatchRates,
    Samples,
    catch_rates,
    grade_tests,
)

INFORMATIONS = (0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.0)  # nats, from easy to impossible
SAMPLE_ROWS = (100, 300, 1000)


@dataclass(frozen=True, eq=False)
class Loosened:
    samples: Samples
    grades: list[Grade]
    finding: str


def rates_by_information(rows: int) -> dict[float, CatchRates]:
    return {
        information: catch_rates(coupled_pair("marginal", information, rows * TRIALS, 0), TARGET)
        for information in INFORMATIONS
    }


def loosen_pair(information: float, rows: int, rates: CatchRates, seed: int) -> Loosened:
    """One marginal attack. `rates` are those of many like it."""
    samples = coupled_pair("marginal", information, rows, seed)
    grades = grade_tests(samples, TARGET, blind=[MARGINAL] if information else list(rates))
    return Loosened(samples, list(grades.values()), _finding(information, rows, rates))


def _finding(information: float, rows: int, rates: CatchRates) -> str:
    rate = rates[CONDITIONAL].value
    if information == 0:
        return (
            "A says nothing about B, so the shuffled readings are as likely as the true ones. No "
            f"test can tell, with any number of rows: the {rate:.0%} that are “caught” are the "
            f"{ALPHA:.0%} of false alarms, give or take chance."
        )
    correlation = math.sqrt(1 - math.exp(-2 * information))
    outlook = "Now loosen the tie." if rate > 0.9 else "More rows would catch more, but later."
    return (
        f"At {information:g} nats, A and B have a correlation of {correlation:.2f}, and that is "
        f"all that a marginal attack breaks. With {rows:,} rows the conditional test catches "
        f"{rate:.0%} of such attacks. {outlook}"
    )
