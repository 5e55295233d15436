"""The ways to lie. Each returns the forged readings: (attacked rows, attacked sensors)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fsviz.errors import InputError
from fsviz.simulation.conditional import conditional_draw
from fsviz.simulation.scene import Scene
from fsviz.types import Floats


@dataclass(frozen=True)
class Attack:
    label: str
    help: str
    forge: Callable[[Scene], Floats]
    has_strength: bool = False


def _shuffle(scene: Scene) -> Floats:
    # Whole rows move, so the attacked sensors still agree among themselves.
    return scene.rng.permutation(scene.honest)


def _replay(scene: Scene) -> Floats:
    start, stop = scene.rows.start, scene.rows.stop
    if not 0 < scene.lag <= start:
        raise InputError(
            f"A replay from row {start:,} has no such earlier stretch to copy. "
            "Start it later, or copy from less far back."
        )
    return scene.held[start - scene.lag + np.arange(stop - start) % scene.lag]


def _offset(scene: Scene) -> Floats:
    return scene.honest + scene.push


def _gain(scene: Scene) -> Floats:
    return scene.honest + scene.strength * (scene.honest - scene.centre)


def _ramp(scene: Scene) -> Floats:
    rows = len(scene.honest)
    return scene.honest + np.outer(np.arange(1, rows + 1) * 2 / rows, scene.push)


def _noise(scene: Scene) -> Floats:
    return scene.honest + scene.push * scene.rng.standard_normal(scene.honest.shape)


def _stuck(scene: Scene) -> Floats:
    honest = scene.honest
    first = honest[np.isfinite(honest).argmax(axis=0), np.arange(honest.shape[1])]
    return np.tile(first, (len(honest), 1))


def _flip(scene: Scene) -> Floats:
    return 2 * scene.centre - scene.honest


ATTACKS = {
    "marginal": Attack(
        "Marginal attack", "The sensors' own readings, in a shuffled order.", _shuffle
    ),
    "replay": Attack(
        "Replay", "An earlier stretch on a loop, from the same time of day if possible.", _replay
    ),
    "offset": Attack("Offset", "Readings are too high by a fixed amount.", _offset, True),
    "gain": Attack("Gain", "Swings around the usual level are magnified.", _gain, True),
    "ramp": Attack("Ramp", "An offset that grows from nothing.", _ramp, True),
    "noise": Attack("Noise", "Random error is added to each reading.", _noise, True),
    "stuck": Attack("Stuck", "The sensor repeats one reading.", _stuck),
    "flip": Attack("Sign flip", "Readings are mirrored around the usual level.", _flip),
    "conditional": Attack(
        "Conditional attack",
        "Forged readings that agree with the other sensors that the attacker can read.",
        conditional_draw,
    ),
}
