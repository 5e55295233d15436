"""Copies of a record, with attacks planted in its clean rows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records import Record
from fsviz.simulation import plant_attack
from fsviz.types import Ints, Mask, Sensor

_MOST_IN_A_COPY = 4
_DRAWS_FOR_AN_ATTACK = 20


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The attacks to plant."""

    rows: int  # how long each lasts
    kinds: tuple[str, ...] = ("marginal", "replay")  # taken in turn
    attacked: int = 1  # sensors in each attack
    targets: tuple[Sensor, ...] = ()  # drawn from these; from all when empty
    strength: float = 1
    reads: int = 1
    seed: int = 0


def attacks_per_copy(clean: Mask, plan: Plan) -> int:
    """Several, where they can stand well apart: one scan of a long record then serves them all."""
    return int(np.clip(len(_onsets(clean, plan.rows)) // (4 * plan.rows), 1, _MOST_IN_A_COPY))


def attacked_copy(frame: pd.DataFrame, clean: Mask, plan: Plan, number: int) -> Record:
    """The same arguments give the same copy. Its `truth` holds the planted attacks alone."""
    if not plan.kinds:
        raise InputError("There is no attack to plant. Choose at least one kind.")
    onsets, count = _onsets(clean, plan.rows), attacks_per_copy(clean, plan)
    if not len(onsets):
        raise InputError(
            f"The tested rows have no clean stretch of {plan.rows:,} rows to plant an attack in. "
            "Choose shorter attacks."
        )
    rng = np.random.default_rng([plan.seed, number])
    # Every other share of the record stays empty, to keep the attacks apart.
    shares = np.array_split(onsets, 2 * count)[number % 2 :: 2] if count > 1 else [onsets]
    record = Record(frame)
    for turn, share in enumerate(shares, number):
        record = _plant(record, plan.kinds[turn % len(plan.kinds)], share, plan, rng)
    return record


def _onsets(clean: Mask, rows: int) -> Ints:
    running = np.cumulative_sum(clean, include_initial=True)
    return np.flatnonzero(running[rows:] - running[:-rows] == rows)


def _plant(record: Record, kind: str, onsets: Ints, plan: Plan, rng: np.random.Generator) -> Record:
    for _ in range(_DRAWS_FOR_AN_ATTACK):
        start = int(rng.choice(onsets))
        try:
            return plant_attack(
                record,
                kind,
                _draw_sensors(record.frame.iloc[start : start + plan.rows], plan, rng),
                start,
                start + plan.rows,
                strength=plan.strength,
                reads=plan.reads,
                seed=int(rng.integers(2**32)),
            )
        except InputError as error:
            refusal = error
    raise InputError(
        f"No attack could be planted on {plan.attacked} of the sensors that move in the clean "
        "rows. Attack fewer sensors or others, or choose another kind of attack."
    ) from refusal


def _draw_sensors(rows: pd.DataFrame, plan: Plan, rng: np.random.Generator) -> list[Sensor]:
    """Sensors that move in these rows, or none if there are too few."""
    moving = rows.columns[rows.max() > rows.min()]
    allowed = [name for name in moving if not plan.targets or name in plan.targets]
    if len(allowed) < plan.attacked:
        return []
    return [allowed[each] for each in rng.choice(len(allowed), plan.attacked, replace=False)]
