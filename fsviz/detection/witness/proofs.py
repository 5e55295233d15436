"""Lies that a sensor's own values prove, with no witness: loops, freezes and wakings."""

from dataclasses import replace

from fsviz.detection.witness.loops import repeats
from fsviz.detection.witness.plant import Plant
from fsviz.detection.witness.stillness import freezes, usual_hold, wakings
from fsviz.detection.witness.suspicion import Suspicion
from fsviz.types import Floats, Ints


def find_proofs(
    plant: Plant, data: Floats, origins: Ints | None
) -> tuple[list[Suspicion], list[str]]:
    """The proofs, and notes on what looked like one."""
    loops: list[Suspicion] = []
    others: list[Suspicion] = []
    hold = usual_hold(plant.reference, plant.watched)
    for sensor in plant.watched:
        trusted, readings = plant.reference[:, sensor], data[:, sensor].copy()
        loops += repeats(sensor, trusted, readings)
        others += freezes(sensor, trusted, readings, hold)
    for sensor, constant in plant.constants.items():
        others += wakings(sensor, constant, data[:, sensor])
    if origins is not None:
        loops = [loop for loop in loops if not _is_the_original(loop, origins)]
    lag = _overlap(loops, plant, len(data))
    notes = ["The reference and the data share some rows, which cannot disagree."] if lag else []
    proofs = [loop for loop in loops if loop.lag != lag] + others
    return [_with_witnesses(proof, plant) for proof in proofs], notes


def _is_the_original(loop: Suspicion, origins: Ints) -> bool:
    """Whether the trusted rows that it equals came later, so that they are the copy."""
    source = loop.start - loop.lag + len(origins)
    return 0 <= source < len(origins) and origins[source] > loop.start


def _with_witnesses(proof: Suspicion, plant: Plant) -> Suspicion:
    watched = proof.sensor in plant.watched
    return replace(proof, witnesses=frozenset(plant.witnesses(proof.sensor))) if watched else proof


def _overlap(loops: list[Suspicion], plant: Plant, rows: int) -> int:
    """The lag at which the two records are exports of the same rows, or 0.

    Then most sensors repeat the reference at once, from the start of one record to the end of one.
    A whole plant played back for a while in the middle of the data is an incident.
    """
    for lag in {loop.lag for loop in loops}:
        start, stop = max(lag - len(plant.reference), 0), min(lag, rows)
        repeated = sum(loop.rows for loop in loops if loop.lag == lag and loop.start < stop)
        if repeated > 0.4 * (stop - start) * len(plant.watched) and _spans(loops, lag, start, stop):
            return lag
    return 0


def _spans(loops: list[Suspicion], lag: int, start: int, stop: int) -> bool:
    same = [loop for loop in loops if loop.lag == lag]
    first, last = min(loop.start for loop in same), max(loop.stop for loop in same)
    return abs(first - start) <= 2 and abs(last - stop) <= 2
