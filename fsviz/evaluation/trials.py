"""Turn clean readings into trials: a reference, a clean stretch, and that stretch attacked."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.simulation import plant_attack
from fsviz.types import Sensor

_FEWEST_CLEAN_ROWS = 100
# A trial leaves some rows out, so that the next one can be cut elsewhere.
_USED_SHARE = 0.9
_ENOUGH_ATTACK_ROWS = 1000
# In lengths of the attack. The time bootstrap needs three windows of reference.
REFERENCE_PARTS, QUERY_PARTS = 3, 2
_PARTS = REFERENCE_PARTS + QUERY_PARTS
_DRAWS_FOR_AN_ATTACK = 20


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The attacks to plant. Each lasts for the second half of the stretch that is scanned."""

    kinds: tuple[str, ...] = ("marginal", "replay")  # taken in turn
    attacked: int = 1  # sensors in each attack
    targets: tuple[Sensor, ...] = ()  # drawn from these; from all when empty
    strength: float = 1
    reads: int = 1
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Trial:
    reference: pd.DataFrame
    clean: Record
    attacked: Record


def check_usable(clean: pd.DataFrame) -> None:
    if len(clean) < _FEWEST_CLEAN_ROWS:
        raise InputError(
            f"{len(clean):,} clean rows are too few to plant attacks in. "
            f"On the Data page, give a record or a reference of at least {_FEWEST_CLEAN_ROWS} rows."
        )
    if clean.shape[1] < 2:
        raise InputError("Attacks are planted among two or more sensors. Include more sensors.")


def for_trials(settings: Settings, clean_rows: int) -> Settings:
    """The settings less those that point into the user's own record, or would not fit a trial."""
    fits = (settings.window or 0) <= longest_window(clean_rows)
    return replace(
        settings,
        reference_rows=None,
        reference_start=0,
        normal=(),
        exclude=(),
        sensor=None,
        window=settings.window if fits else None,
        step=settings.step if fits else None,
    )


def longest_window(clean_rows: int) -> int:
    """The longest window that still fits before the attack, and again inside it."""
    return int(clean_rows * _USED_SHARE) // _PARTS


def attack_rows(clean_rows: int, window: int = 0) -> int:
    """How long the attacks last, given the longest window that has to fit."""
    return min(longest_window(clean_rows), max(_ENOUGH_ATTACK_ROWS, window))


def cut_trial(clean: pd.DataFrame, plan: Plan, number: int, length: int) -> Trial:
    """Trial `number`, with an attack of `length` rows. The same arguments give the same trial."""
    check_usable(clean)
    if not plan.kinds:
        raise InputError("There is no attack to plant. Choose at least one kind.")
    rng = np.random.default_rng([plan.seed, number])
    turn, kind = divmod(number, len(plan.kinds))
    for _ in range(_DRAWS_FOR_AN_ATTACK):
        first = rng.integers(len(clean) - _PARTS * length + 1)
        rows = clean.iloc[first : first + _PARTS * length]
        # Which comes first alternates, or a short record would be judged on a single stretch.
        if turn % 2:
            query, reference = _split(rows, QUERY_PARTS * length)
        else:
            reference, query = _split(rows, REFERENCE_PARTS * length)
        sensors = _draw_sensors([reference, query.iloc[length:]], plan, rng)
        try:
            attacked = plant_attack(
                Record(query),
                plan.kinds[kind],
                sensors,
                length,
                strength=plan.strength,
                reads=plan.reads,
                seed=int(rng.integers(2**32)),
            )
        except InputError as error:
            refusal = error
        else:
            return Trial(reference, Record(query), attacked)
    raise InputError(
        f"No attack could be planted on {plan.attacked} of the sensors that move in the clean "
        "rows. Attack fewer sensors or others, or choose another kind of attack."
    ) from refusal


def _split(rows: pd.DataFrame, at: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    return rows.iloc[:at], rows.iloc[at:]


def _draw_sensors(parts: list[pd.DataFrame], plan: Plan, rng: np.random.Generator) -> list[Sensor]:
    """Sensors that move in each of these parts, or none if there are too few."""
    moving = parts[0].columns[np.all([rows.max() > rows.min() for rows in parts], axis=0)]
    allowed = [name for name in moving if not plan.targets or name in plan.targets]
    if len(allowed) < plan.attacked:
        return []
    return [allowed[each] for each in rng.choice(len(allowed), plan.attacked, replace=False)]
