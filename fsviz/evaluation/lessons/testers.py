"""The two tests that the lessons pit against an attacker, and how often each catches one."""

from collections.abc import Collection
from typing import NamedTuple, TypeAlias

import numpy as np

import fsviz
from fsviz.evaluation.estimates import Estimate, share
from fsviz.evaluation.lessons.grades import ALPHA, CHANCE_ALARM, Grade, grade_alarm, p_value
from fsviz.models import build_model
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.types import Floats

MARGINAL, CONDITIONAL = "Marginal test", "Conditional test"
TRIALS = 200

_CLEAN_PAIRINGS = 4
_MODELS = {MARGINAL: "marginal", CONDITIONAL: "gaussian"}
_LOOKS_AT = {MARGINAL: "The sensor alone", CONDITIONAL: "Given the others"}

# The share of attacks that each test caught.
CatchRates: TypeAlias = dict[str, Estimate]


class Samples(NamedTuple):
    """Each is (rows, sensors)."""

    reference: Floats
    query: Floats


def halves(record: Record) -> Samples:
    return Samples(*np.split(record.frame.to_numpy(), 2))


def grade_tests(
    samples: Samples, column: int, *, attacked: bool = True, blind: Collection[str] = ()
) -> dict[str, Grade]:
    """Each test's answer to "is this sensor lying in the query?".

    The `blind` tests have nothing to go on, so an alarm of theirs earns no credit.
    """
    grades = {}
    for test, model in _MODELS.items():
        verdict = fsviz.compare(
            *samples, model=model, bootstrap="simple", sensor=column, alpha=ALPHA
        )
        detail = f"{_LOOKS_AT[test]}: {p_value(verdict.p_values[column])}"
        grades[test] = grade_alarm(test, alarmed=verdict.detected, attacked=attacked, detail=detail)
        if verdict.detected and test in blind:
            grades[test] = Grade(test, CHANCE_ALARM, False, detail)
    return grades


def catch_rates(samples: Samples, column: int) -> CatchRates:
    """Cut long samples into `TRIALS` pairs, and count those that score above `ALPHA`'s threshold.

    A simulation has clean rows to spare, so pairs of them stand in for a bootstrap in each trial.
    """
    references, queries = (rows.reshape(TRIALS, -1, rows.shape[1]) for rows in samples)
    others = [np.roll(references, shift + 1, axis=0) for shift in range(_CLEAN_PAIRINGS)]
    rates = {}
    for test, name in _MODELS.items():
        model = build_model(Settings(model=name))
        fitted = model.fit(references)
        attacked, *clean = (
            model.scores(fitted, model.fit(rows))[:, column] for rows in (queries, *others)
        )
        rates[test] = share(int((attacked > np.quantile(clean, 1 - ALPHA)).sum()), TRIALS)
    return rates
