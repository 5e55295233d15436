"""Score a section twice: as it is, and then without the readings that were found suspect.

A liar bends the fits and spoils its neighbours' predictions. In the second pass it does neither.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.network.features import Inputs, features, padded_blocks
from fsviz.detection.default.network.moments import prediction_moments, reading_moments
from fsviz.detection.default.network.suspects import leading_suspects
from fsviz.detection.default.network.unet import UNet
from fsviz.detection.default.predictions.views import Views
from fsviz.detection.default.signals.section import BLOCK, Section
from fsviz.types import Floats, Mask

Picker = Callable[[Floats, Views], Mask]  # from logits to the blocks that are set aside


@dataclass(frozen=True, eq=False)
class Pass:
    views: Views
    inputs: Inputs
    outputs: Floats  # (channels, blocks, outputs)

    @property
    def logits(self) -> Floats:
        return self.outputs[..., 0]


def passes(section: Section, network: UNet, pick: Picker = leading_suspects) -> Iterator[Pass]:
    """There is no second pass if the first suspects nothing."""
    blocks = padded_blocks(section.rows)
    of_readings = reading_moments(section, blocks)

    def scored(section: Section) -> Pass:
        views = Views.of(section)
        inputs = Inputs.of(of_readings | prediction_moments(views, blocks), views.reliance)
        outputs = network(inputs.scales, inputs.usual, inputs.ties)
        return Pass(views, inputs, outputs[:, : -(-section.rows // BLOCK)])

    yield (first := scored(section))
    is_read = of_readings["seen"][:, : first.logits.shape[1]] > 0
    if (suspects := pick(np.where(is_read, first.logits, -np.inf), first.views)).any():
        yield scored(section.suspecting(suspects.repeat(BLOCK, axis=1)[:, : section.rows]))


def input_names() -> tuple[str, ...]:
    """Name the features, in the order in which the network reads them."""
    series = np.sin(np.outer([1, 2], np.arange(4 * BLOCK)))
    section, blocks = Section.of(np.arange(2), series[:, :0], series), padded_blocks(4 * BLOCK)
    moments = reading_moments(section, blocks) | prediction_moments(Views.of(section), blocks)
    return tuple(features(moments))
