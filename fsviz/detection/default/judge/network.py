"""The judge: small neural networks, kept as plain numbers. `fsviz.training` makes them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from fsviz.types import Floats

# Its outputs are the log odds that a stretch overlaps a lie on that sensor by more than each of
# these, as intersection over union.
FITS = (0.33, 0.55, 0.8)
KINDS = ("decoupled", "inverted", "offset", "ramp", "gain", "noisy", "stuck", "shifted")
FILE = Path(__file__).with_name("weights.npz")
# At this alpha, and in up to so many readings, a finding needs these log odds.
USUAL_ALPHA, USUAL_READINGS, USUAL_THRESHOLD = 0.05, 250_000, 1.2


@dataclass(frozen=True, eq=False)
class Network:
    layers: list[Floats]  # each has its biases as its last row
    unseen: tuple[str, ...]  # the records, and any lies, that were left out of its training

    def __call__(self, table: Floats) -> Floats:
        for depth, layer in enumerate(self.layers):
            table = (np.maximum(table, 0) if depth else table) @ layer[:-1] + layer[-1]
        return table


@dataclass(frozen=True, eq=False)
class Judge:
    networks: list[Network]
    namer: Network  # which of `KINDS` a lie is
    calibration: tuple[float, float] = (1, 0)  # slope and intercept, from log odds to those seen
    context: tuple[float, float] = (0, 0)  # log odds for a stretch's length, and oddness elsewhere

    def __call__(self, table: Floats) -> Floats:
        """(stretches, outputs)"""
        return np.mean([network(table) for network in self.networks], axis=0)

    def confidence(self, odds: float) -> float:
        slope, intercept = self.calibration
        return float((1 + np.tanh((slope * odds + intercept) / 2)) / 2)

    def blind_to(self, record: str) -> "Judge":
        """Without the networks that were trained on that record."""
        blind = [network for network in self.networks if record in network.unseen]
        return replace(self, networks=blind or self.networks)

    def save(self, path: Path) -> None:
        arrays = {"calibration": np.array(self.calibration), "context": np.array(self.context)}
        for number, network in enumerate([self.namer, *self.networks]):
            arrays[f"{number}/unseen"] = np.array(network.unseen, str)
            for depth, layer in enumerate(network.layers):
                arrays[f"{number}/layer{depth}"] = layer.astype(np.float16)
        np.savez_compressed(path, allow_pickle=False, **arrays)

    @classmethod
    def load(cls, path: Path) -> "Judge":
        with np.load(path, allow_pickle=False) as arrays:
            networks = [
                Network(
                    [arrays[k].astype(np.float32) for k in arrays if k.startswith(f"{n}/layer")],
                    tuple(arrays[f"{n}/unseen"].tolist()),
                )
                for n in range(sum(key.endswith("/unseen") for key in arrays))
            ]
            fitted = (tuple(arrays[key].tolist()) for key in ("calibration", "context"))
            return cls(networks[1:], networks[0], *fitted)


def threshold(alpha: float, readings: int) -> float:
    """The log odds that a finding needs. It rises more slowly than the chances of a false one."""
    chances = max(readings / USUAL_READINGS, 1)
    return USUAL_THRESHOLD + math.log(USUAL_ALPHA / alpha) + math.log(chances) / 2


def current_judge() -> Judge:
    return _standing_in.get() or _shipped()


@contextmanager
def judged_by(judge: Judge) -> Iterator[None]:
    """Lets a benchmark scan a record with a judge that has not seen it."""
    token = _standing_in.set(judge)
    try:
        yield
    finally:
        _standing_in.reset(token)


_standing_in: ContextVar[Judge | None] = ContextVar("judge", default=None)


@cache
def _shipped() -> Judge:
    return Judge.load(FILE)
