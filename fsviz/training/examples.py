"""Scenes as the network meets them: its inputs in each pass, and the right answers."""

from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.network.features import Inputs, padded_blocks
from fsviz.detection.default.network.passes import passes
from fsviz.detection.default.network.unet import KINDS, UNet
from fsviz.detection.default.signals.section import BLOCK
from fsviz.training.chance import Chance
from fsviz.training.lies import LIES
from fsviz.training.scenes import Scene
from fsviz.training.stages import Stage, plain_scene
from fsviz.types import Floats, Ints

HONEST = -1  # in place of a kind
TYPICAL_ROWS = 400  # of a lie: the blocks of a shorter one weigh more, and of a longer one less


@dataclass(frozen=True, eq=False)
class Example:
    inputs: Inputs
    kinds: Ints  # (channels, blocks), as are the weights
    weights: Floats


def examples(
    records: list[Floats], network: UNet, stage: Stage, key: tuple[int, ...], count: int
) -> list[Example]:
    """Make so many scenes, and the plain ones on top. The `network` finds their suspects."""
    made = []
    for number in range(count + int(stage.plain * count)):
        chance = Chance(*key, number)
        one = stage.scene(records, chance) if number < count else plain_scene(chance)
        kinds, weights = _answers(one)
        for scored in passes(one.section, network, stage.pick):
            inputs = scored.inputs
            scales = [np.ascontiguousarray(scale, np.float16) for scale in inputs.scales]
            is_read = inputs.scales[0][..., 0] > 0
            compact = Inputs(list(scales), inputs.usual, inputs.ties)
            made.append(Example(compact, kinds, weights * is_read))
    return made


def _answers(one: Scene) -> tuple[Ints, Floats]:
    shape = len(one.channels), padded_blocks(len(one.readings))
    kinds, weights = np.full(shape, HONEST), np.ones(shape, np.float32)
    for lie in one.lies:
        at = one.channels.of_sensor(lie.sensor), slice(lie.start // BLOCK, -(-lie.stop // BLOCK))
        kinds[at] = KINDS.index(LIES[lie.name].kind)
        weights[at] = np.clip(np.sqrt(TYPICAL_ROWS / (lie.stop - lie.start)), 0.6, 5)
    return kinds, weights
