"""Gradient descent on the U-Net. This is the only file that needs PyTorch."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.nn import functional

from fsviz.detection.default.network.features import CONTEXT
from fsviz.detection.default.network.unet import Array, UNet, layer_shapes
from fsviz.training.chance import Chance
from fsviz.training.examples import HONEST, Example

BATCH_BLOCKS = 10_240  # over all channels
RATE, WEIGHT_DECAY = 2.5e-3, 0.05
WARM_UP = 100  # steps
AVERAGED = 300  # about so many of the last steps make the weights that are used
KIND_WEIGHT = 0.15  # of its loss
PRIOR = -3.0  # the logit that the network starts with
SAVED = ("steps", "average", "earlier_average")


class TorchUNet(UNet):
    def linear(self, layer: str, inputs: Array) -> Array:
        matrix, bias = self.weights[layer], self.weights[f"{layer} bias"]
        return torch.addmm(bias, inputs.flatten(0, -2), matrix).unflatten(0, inputs.shape[:-1])

    def normalized(self, state: Array) -> Array:
        return functional.layer_norm(state, state.shape[-1:])

    def rectified(self, state: Array) -> Array:
        return functional.relu(state)

    def padded(self, state: Array, positions: int) -> Array:
        return functional.pad(state, (0, 0, positions, positions))

    def joined(self, parts: list[Array]) -> Array:
        return torch.cat(parts, -1)


class Trainer:
    def __init__(self, features: tuple[str, ...], seed: int) -> None:
        torch.set_num_threads(1)  # the other core makes scenes
        self._seed, self.steps = seed, 0
        self._is_signed = torch.tensor([name[0] == "±" for name in features])
        self.weights, chance = dict[str, torch.Tensor](), Chance(seed)
        for layer, shape in layer_shapes(len(features)).items():
            size = (0.2 if layer.endswith("out") else 0.8) / np.sqrt(shape[0])
            self.weights[layer] = torch.tensor(chance.normal(0, size, shape), dtype=torch.float32)
            self.weights[f"{layer} bias"] = torch.zeros(shape[1])
        self.weights["out bias"][0] = PRIOR
        self.average, self.earlier_average = _copy(self.weights), _copy(self.weights)
        hidden = {name for name, one in self.weights.items() if one.ndim == 2 and name != "out"}
        matrices = [one.requires_grad_() for name, one in self.weights.items() if name in hidden]
        rest = [one.requires_grad_() for name, one in self.weights.items() if name not in hidden]
        self._optimizers = [
            torch.optim.Muon(matrices, weight_decay=WEIGHT_DECAY, adjust_lr_fn="match_rms_adamw"),
            torch.optim.AdamW(rest, weight_decay=0, fused=True),
        ]

    @property
    def network(self) -> UNet:
        return UNet({name: one.numpy() for name, one in _copy(self.average).items()})

    @property
    def earlier_network(self) -> UNet:
        """It is the network as it was before it last learnt."""
        return UNet({name: one.numpy() for name, one in self.earlier_average.items()})

    def learn(self, examples: list[Example], repeats: int, done: float) -> float:
        """Learn with a share `done` of all training behind, and give the loss at first sight."""
        self.earlier_average, chance = _copy(self.average), Chance(self._seed, self.steps)
        losses = [self._epoch(examples, chance, done) for _ in range(repeats)]
        return losses[0]

    def save(self, path: Path, rounds: int) -> None:
        state: dict[str, Any] = {name: getattr(self, name) for name in SAVED}
        state |= {"rounds": rounds, "weights": self.weights}
        state["optimizers"] = [optimizer.state_dict() for optimizer in self._optimizers]
        torch.save(state, unfinished := path.with_suffix(".part"))
        unfinished.replace(path)

    def load(self, path: Path) -> int:
        """Go on from a checkpoint, and give the number of rounds behind it."""
        state = torch.load(path, weights_only=True)
        for name in SAVED:
            setattr(self, name, state[name])
        for name, saved in state["weights"].items():
            self.weights[name].data.copy_(saved)
        for optimizer, saved in zip(self._optimizers, state["optimizers"], strict=True):
            optimizer.load_state_dict(saved)
        return state["rounds"]

    def _epoch(self, examples: list[Example], chance: Chance, done: float) -> float:
        batches, total = list(_batches(examples, chance)), 0.0
        for pair in np.array_split(chance.permutation(len(batches)), -(-len(batches) // 2)):
            for place in pair:
                loss = self._loss(batches[place], chance)
                loss.backward()
                total += loss.item()
            self._step(min(1, 0.02 + 1.4 * (1 - done)))
        return total * BATCH_BLOCKS / sum(float(one.weights.sum()) for one in examples)

    def _loss(self, batch: list[Example], chance: Chance) -> torch.Tensor:
        blocks, used = batch[0].kinds.shape[1], sum(len(one.kinds) for one in batch)
        # Batches of few shapes run several times faster, so they are filled with empty channels.
        channels = max(BATCH_BLOCKS // blocks, used)

        def stacked(parts: Any) -> torch.Tensor:
            table, first = torch.zeros(channels, *parts[0].shape[1:], dtype=torch.bfloat16), 0
            for part in parts:
                table[first : first + len(part)] = torch.from_numpy(part)
                first += len(part)
            return table

        inputs = [one.inputs for one in batch]
        scales = [stacked(parts) for parts in zip(*(one.scales for one in inputs), strict=True)]
        usual = stacked([one.usual for one in inputs])
        ties, first = torch.zeros(3, channels, channels, dtype=torch.bfloat16), 0
        for one in inputs:
            own = slice(first, first := first + len(one.usual))
            ties[:, own, own] = torch.from_numpy(one.ties)
        # A sensor that is read upside down tells the same story, which doubles the examples.
        is_turned = torch.from_numpy(chance.random((channels, 1)) < 0.3)
        signs = 1 - 2 * (is_turned & self._is_signed).bfloat16()
        usual[:, : signs.shape[1]] *= signs
        signs = torch.cat([signs.new_ones(channels, len(CONTEXT)), signs, signs], 1)[:, None]

        network = TorchUNet({name: one.bfloat16() for name, one in self.weights.items()})
        outputs = network([scale.mul_(signs) for scale in scales], usual, ties)[:used].float()
        kinds = torch.from_numpy(np.concatenate([one.kinds for one in batch]))
        weights = torch.from_numpy(np.concatenate([one.weights for one in batch]))
        lies = kinds != HONEST
        of_lies = functional.binary_cross_entropy_with_logits(
            outputs[..., 0], lies.float(), weights, reduction="sum"
        )
        of_kinds = functional.cross_entropy(outputs[lies][:, 1:], kinds[lies], reduction="none")
        return (of_lies + KIND_WEIGHT * of_kinds @ weights[lies]) / BATCH_BLOCKS

    def _step(self, pace: float) -> None:
        self.steps += 1
        torch.nn.utils.clip_grad_norm_(self.weights.values(), 1.0)
        for optimizer in self._optimizers:
            optimizer.param_groups[0]["lr"] = RATE * min(pace, self.steps / WARM_UP)
            optimizer.step()
            optimizer.zero_grad()
        for name, average in self.average.items():
            average.lerp_(self.weights[name].detach(), max(1 / AVERAGED, 5 / (self.steps + 4)))


def _copy(weights: dict[str, torch.Tensor]) -> dict[str, torch.Tensor]:
    return {name: one.detach().clone() for name, one in weights.items()}


def _batches(examples: list[Example], chance: Chance) -> Iterator[list[Example]]:
    """Pack examples of one length side by side."""

    def blocks(example: Example) -> int:
        return example.kinds.shape[1]

    shuffled = (examples[place] for place in chance.permutation(len(examples)))
    for _, alike in groupby(sorted(shuffled, key=blocks), blocks):
        batches: list[list[Example]] = []
        for example in alike:
            for batch in batches:
                if sum(one.kinds.size for one in (*batch, example)) <= BATCH_BLOCKS:
                    batch.append(example)
                    break
            else:
                batches.append([example])
        yield from batches
