"""Lesson 6: honest sensors drift, and a threshold has to allow for it without going deaf."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

import fsviz
from fsviz.detection.results import ScanResult
from fsviz.evaluation.lessons.grades import ALPHA, Grade
from fsviz.records import KnownAttack, Record
from fsviz.simulation import plant_attack, simulate

SIMPLE, TIME, DEFAULT = "Simple bootstrap", "Time bootstrap", "Default detector"
# In standard deviations of a steady sensor.
DRIFTS = {"None": 0.0, "Slight": 0.15, "Clear": 0.5, "Strong": 1.0}
REFERENCE_ROWS = 4000

_ROWS = 8000
_ATTACK_ROWS = (6000, 6800)
_STEP = 50
_DRIFT_PERIODS = (400, 1200)  # rows
_PAPER = {"model": "gaussian", "window": 200}
_METHODS: dict[str, dict[str, Any]] = {
    SIMPLE: _PAPER | {"bootstrap": "simple"},
    TIME: _PAPER | {"bootstrap": "time"},
    DEFAULT: {},
}
# Alpha is per window for the paper's method, and a few dozen windows vary widely around it.
_TOLERATED = 5 * ALPHA


@dataclass(frozen=True, eq=False)
class Watch:
    """What one method made of the record."""

    attacked: pd.Series  # the attacked sensor's score over its threshold, by each window's last row
    honest: pd.Series  # the highest such ratio among the others
    false_alarms: float  # the share of windows clear of the attack that crossed a threshold
    caught: bool  # the attacked sensor crossed its own in most windows of the attack

    @property
    def cries_wolf(self) -> bool:
        return self.false_alarms > _TOLERATED


@dataclass(frozen=True, eq=False)
class Drifting:
    record: Record
    watches: dict[str, Watch]
    grades: list[Grade]
    finding: str


def watch_drift(drift: float, seed: int) -> Drifting:
    record = _record(drift, seed)
    watches = {
        method: _watch(
            fsviz.scan(record, reference_rows=REFERENCE_ROWS, alpha=ALPHA, step=_STEP, **options),
            record.truth[0],
        )
        for method, options in _METHODS.items()
    }
    grades = [_grade(method, watch) for method, watch in watches.items()]
    return Drifting(record, watches, grades, _finding(drift, watches))


def _record(drift: float, seed: int) -> Record:
    """Each sensor wanders slowly on its own, as instruments and seasons do. One is replayed."""
    steady = simulate(
        sensors=9, mutual_information=0.3, marginals="normal", rows=_ROWS, attack="none", seed=seed
    )
    rng, sensors = np.random.default_rng([seed, 3]), steady.frame.shape[1]
    periods = rng.uniform(*_DRIFT_PERIODS, (2, 1, sensors))
    turns = np.arange(_ROWS)[:, None] / periods + rng.random(periods.shape)
    drifting = replace(steady, frame=steady.frame + drift * np.sin(2 * np.pi * turns).sum(axis=0))
    return plant_attack(drifting, "replay", steady.frame.columns[4], *_ATTACK_ROWS)


def _watch(result: ScanResult, attack: KnownAttack) -> Watch:
    ratios = result.scores / result.thresholds
    starts, stops = (result.windows[edge].to_numpy() for edge in ("start_row", "stop_row"))
    inside = (starts >= attack.start_row) & (stops <= attack.stop_row)
    clear = (stops <= attack.start_row) | (starts >= attack.stop_row)
    attacked = ratios[attack.sensors[0]]
    return Watch(
        attacked=attacked,
        honest=ratios.drop(columns=attack.sensors[0]).max(axis=1),
        false_alarms=float((ratios[clear].max(axis=1) > 1).mean()),
        caught=bool((attacked[inside] > 1).mean() > 0.5),
    )


def _grade(method: str, watch: Watch) -> Grade:
    detail = f"False alarms {watch.false_alarms:.0%} of the time"
    if watch.cries_wolf:
        outcome = "Always alarms" if watch.false_alarms > 0.9 else "Cries wolf"
        return Grade(method, outcome, False, detail)
    return Grade(method, "Caught" if watch.caught else "Deaf", watch.caught, detail)


def _finding(drift: float, watches: dict[str, Watch]) -> str:
    simple, time, default = (watches[method] for method in (SIMPLE, TIME, DEFAULT))
    if drift == 0 and all(watch.caught for watch in watches.values()):
        return "With steady sensors all three catch the replay. Now let the sensors drift."
    if simple.cries_wolf:
        shuffling = f"takes drift for an attack, {simple.false_alarms:.0%} of the time"
    else:
        shuffling = "is not yet upset"
    replay = "still clears it" if time.caught else "is lost beneath it"
    outcome = "catches the replay" if default.caught else "misses the replay here"
    if default.cries_wolf:
        outcome += ", among false alarms"
    return (
        f"The simple bootstrap learns its threshold from shuffled rows, and {shuffling}. The time "
        f"bootstrap raises its threshold to cover the drift, and the replay {replay}. The default "
        f"also asks if the sensors' quick movements still agree, and {outcome}."
    )
