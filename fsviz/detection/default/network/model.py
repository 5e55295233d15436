"""The trained network as plain numbers, with its recipe. `fsviz.training` makes the file."""

import json
import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import expit

from fsviz.detection.default.network.passes import input_names
from fsviz.detection.default.network.unet import UNet, layer_shapes
from fsviz.errors import InputError

FILE = Path(__file__).with_name("weights.npz")
# At this alpha, and in up to so many readings, a finding needs this score, in logits.
USUAL_ALPHA, USUAL_READINGS, USUAL_THRESHOLD = 0.05, 250_000, 3.0


@dataclass(frozen=True, eq=False)
class Model:
    network: UNet
    calibration: tuple[float, float]  # slope and intercept, from a score to the log odds seen
    recipe: dict[str, Any]  # the arguments of its training

    def confidence(self, score: float) -> float:
        return float(expit(self.calibration[0] * score + self.calibration[1]))

    def save(self, path: Path) -> None:
        about = {"inputs": input_names(), "calibration": self.calibration, "recipe": self.recipe}
        layers = {name: one.astype(np.float16) for name, one in self.network.weights.items()}
        np.savez_compressed(path, about=json.dumps(about), allow_pickle=False, **layers)

    @classmethod
    def load(cls, path: Path) -> "Model":
        with np.load(path, allow_pickle=False) as arrays:
            about = json.loads(arrays["about"].item())
            weights = {name: arrays[name].astype(np.float32) for name in arrays if name != "about"}
        shapes = layer_shapes(len(names := input_names()))
        expected = shapes | {f"{layer} bias": shape[1:] for layer, shape in shapes.items()}
        found = {name: one.shape for name, one in weights.items() if np.isfinite(one).all()}
        if tuple(about["inputs"]) != names or found != expected:
            raise InputError(
                f"The weights in {path} do not fit this version of the detector. "
                "Install fsviz again, or make new ones with python -m fsviz.training."
            )
        return cls(UNet(weights), tuple(about["calibration"]), about["recipe"])


@cache
def shipped_model() -> Model:
    return Model.load(FILE)


def threshold(alpha: float, readings: int) -> float:
    """Give the score that a finding needs. It rises more slowly than the chances of a false one."""
    chances = max(readings / USUAL_READINGS, 1) * USUAL_ALPHA / alpha
    return USUAL_THRESHOLD + math.log(chances) / 2
