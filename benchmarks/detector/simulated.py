"""Trials whose truth is known because they are generated."""

from collections.abc import Iterator

import numpy as np

import fsviz
from fsviz.evaluation.metrics import Outcome, summarize
from fsviz.records import Record, from_table
from fsviz.simulation import GRAPHS, demo_plant, plant_attack, simulate
from fsviz.simulation.copula import autoregression

ROWS, SENSORS, DAY = 6000, 10, 144
PLANTS = ("white noise", "slow noise", "creeping calibration", "demo")
# Each attack, its strength, and the kind that its incident should have.
ATTACKS = (
    ("offset", 1.5, "offset"),
    ("gain", 1, "gain"),
    ("ramp", 1.5, "ramp"),
    ("noise", 1, "noisy"),
    ("stuck", 1, "stuck"),
    ("flip", 1, "inverted"),
    ("replay", 1, "replayed"),
)


def two_samples(trials: int) -> Iterator[str]:
    """The paper's simulation: half the trials are clean, and the count is not given."""
    for attacked, information in ((1, 0.05), (3, 0.2), (3, 0.05)):
        outcomes = [_two_samples(seed, attacked, information) for seed in range(trials)]
        found = summarize(outcomes)
        yield (
            f"{attacked} attacked, MI {information}: "
            f"precision {found.localization_precision.value:.2f}, "
            f"recall {found.localization_recall.value:.2f}, "
            f"false alarms {found.false_alarms.value:.3f}"
        )


def _two_samples(seed: int, attacked: int, information: float) -> Outcome:
    graph = list(GRAPHS)[seed // 2 % len(GRAPHS)]
    record = simulate(
        graph=graph, mutual_information=information, rows=2000, attack="none", seed=seed
    )
    names = np.random.default_rng(seed).permutation(record.frame.columns).tolist()
    truth = names[:attacked] if seed % 2 else []
    if truth:
        record = plant_attack(record, "marginal", truth, 1000, seed=seed)
    verdict = fsviz.compare(record.frame[:1000], record.frame[1000:])
    return Outcome(attacked=truth, detected=verdict.detected, named=verdict.suspects)


def clean_plants(trials: int) -> Iterator[str]:
    for kind in PLANTS:
        records = (_plant(kind, seed) for seed in range(trials))
        alarmed = sum(bool(fsviz.scan(r, reference_rows=r.rows // 2).incidents) for r in records)
        yield f"{kind}: {alarmed} of {trials} records have an incident"


def attacked_plants(trials: int) -> Iterator[str]:
    for attack, strength, kind in ATTACKS:
        alone = rightly = 0
        for seed in range(trials):
            sensor, clean = seed % SENSORS, _plant(PLANTS[seed % 2], seed)
            record = plant_attack(clean, attack, sensor, 4000, 4600, strength=strength, seed=seed)
            incidents = fsviz.scan(record, reference_rows=ROWS // 2).incidents
            alone += {name for incident in incidents for name in incident.sensors} == {sensor}
            rightly += [incident.kind for incident in incidents] == [kind]
        yield f"{attack}: named alone in {alone} of {trials}, as one {kind} incident in {rightly}"


def _plant(kind: str, seed: int) -> Record:
    """Three hidden AR(0.95) causes and a daily cycle, read by ten noisy sensors."""
    if kind == "demo":
        return demo_plant(seed, attacked=False)
    rng = np.random.default_rng(seed)
    causes = autoregression(rng.standard_normal((ROWS, 3)), 0.95)
    angles = 2 * np.pi * np.arange(ROWS)[:, None] / DAY + rng.uniform(0, 1, SENSORS)
    noise = autoregression(rng.standard_normal((ROWS, SENSORS)), 0.95 * (kind == "slow noise"))
    readings = causes @ rng.standard_normal((3, SENSORS)) + np.sin(angles) + 0.3 * noise
    if kind == "creeping calibration":
        readings += 0.01 * rng.standard_normal((ROWS, SENSORS)).cumsum(axis=0)
    return from_table(readings)
