"""A U-Net along time, shared by all channels, in which each also reads those it is tied to.

It is written once for any kind of array. Scans run it on NumPy's, and training on PyTorch's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from fsviz.detection.default.network.features import CONTEXT, FACTOR

Array: TypeAlias = Any

KINDS = ("decoupled", "inverted", "offset", "ramp", "gain", "noisy", "stuck", "shifted")
WIDTHS = (32, 64, 80, 80)  # at each time scale
# How many positions apart each convolution reads, at each scale: on the way down, and back up.
DOWN = ((1,), (1, 2), (1, 2), (1, 2, 4))
UP = ((1,), (1, 3), (1, 3))


@dataclass(frozen=True, eq=False)
class UNet:
    weights: Mapping[str, Array]  # a matrix for each layer, and "<layer> bias"

    def __call__(self, scales: Sequence[Array], usual: Array, ties: Array) -> Array:
        """Give (channels, blocks, outputs): the logit of a lie, and then one for each kind."""
        states, averages = list[Array](), list[Array]()
        for scale, inputs in enumerate(scales):
            state = self.linear(f"read {scale}", inputs)
            state = state + self.linear(f"usual {scale}", usual)[:, None]
            if states:
                finer = states[-1].reshape(*state.shape[:2], -1)
                state = state + self.linear(f"pool {scale}", finer)
            seen = inputs[..., :2].swapaxes(1, 2)  # in all rows, and in the reference's
            averages.append(seen / (seen.sum(-1)[..., None] + 0.1))
            states.append(self._stage(f"down {scale}", DOWN[scale], state, ties, averages[-1]))
        state = states.pop()
        for scale in reversed(range(len(UP))):
            finer = states[scale]
            state = finer + self.linear(f"spread {scale}", state).reshape(finer.shape)
            state = self._stage(f"up {scale}", UP[scale], state, ties, averages[scale])
        return self.linear("out", self.normalized(state))

    def _stage(
        self, name: str, reaches: Sequence[int], state: Array, ties: Array, averages: Array
    ) -> Array:
        channels, positions, width = state.shape
        for reach in reaches:
            padded = self.padded(self.normalized(state), reach)
            taps = [padded[:, at : at + positions] for at in (0, reach, 2 * reach)]
            mixed = self.linear(f"{name} along {reach}", self.joined(taps))
            state = state + self.linear(f"{name} along {reach} out", self.rectified(mixed))
        own = self.normalized(state)
        others = ties.reshape(-1, channels) @ own.reshape(channels, -1)
        mixed = self.linear(f"{name} across", self.joined([own, *others.reshape(-1, *own.shape)]))
        habit = self.linear(f"{name} habit", (averages @ own).reshape(channels, 1, 2 * width))
        return state + self.linear(f"{name} across out", self.rectified(mixed + habit))

    # These few operations are all that another kind of array has to replace.

    def linear(self, layer: str, inputs: Array) -> Array:
        outputs = inputs.reshape(-1, inputs.shape[-1]) @ self.weights[layer]
        outputs += self.weights[f"{layer} bias"]
        return outputs.reshape(*inputs.shape[:-1], -1)

    def normalized(self, state: Array) -> Array:
        centred = state - (state @ np.full(state.shape[-1], 1 / state.shape[-1], "f4"))[..., None]
        centred *= (np.vecdot(centred, centred)[..., None] / state.shape[-1] + 1e-5) ** -0.5
        return centred

    def rectified(self, state: Array) -> Array:
        return np.maximum(state, 0, out=state)

    def padded(self, state: Array, positions: int) -> Array:
        zeros = np.zeros_like(state[:, :1]).repeat(positions, axis=1)
        return np.concatenate([zeros, state, zeros], axis=1)

    def joined(self, parts: list[Array]) -> Array:
        return np.concatenate(parts, axis=-1)


def layer_shapes(features: int) -> dict[str, tuple[int, int]]:
    """Give the inputs and the outputs of each layer."""
    shapes = {"out": (WIDTHS[0], 1 + len(KINDS))}
    for scale, width in enumerate(WIDTHS):
        shapes[f"read {scale}"] = len(CONTEXT) + 2 * features, width
        shapes[f"usual {scale}"] = 2 * features, width
        if scale:
            shapes[f"pool {scale}"] = FACTOR * WIDTHS[scale - 1], width
            shapes[f"spread {scale - 1}"] = width, FACTOR * WIDTHS[scale - 1]
    for way, reaches_by_scale in {"down": DOWN, "up": UP}.items():
        for scale, reaches in enumerate(reaches_by_scale):
            name, width = f"{way} {scale}", WIDTHS[scale]
            mixers = {f"along {reach}": 3 for reach in reaches} | {"across": 4}
            shapes[f"{name} habit"] = 2 * width, width
            for mixer, parts in mixers.items():
                shapes[f"{name} {mixer}"] = parts * width, width
                shapes[f"{name} {mixer} out"] = width, width
    return shapes
