"""What sort of lie it is: the network's guess, but for what is plain to measure."""

import numpy as np

from fsviz.detection.default.network.unet import KINDS
from fsviz.detection.default.predictions.views import Views
from fsviz.detection.default.signals.channels import is_switch
from fsviz.types import Floats

SIZED = np.isin(KINDS, ["offset", "ramp", "gain"])
OPPOSED = -0.5  # a correlation with the predicted movements
GROWN = 1.7  # times the error in its first third, for that in its last to make a ramp


def kind_of(views: Views, channel: int, start: int, stop: int, logits: Floats) -> str:
    """The `logits` are those of `KINDS`."""
    section, levels, moves = views.section, views.levels, views.changes[4]
    inside = np.zeros_like(moves.seen)
    inside[channel, start // moves.stride : stop // moves.stride] = True
    inside &= moves.seen
    if inside.sum() > 20 and moves.correlations(inside, moves.predicted)[channel] < OPPOSED:
        return "inverted"
    is_impossible = SIZED & is_switch(section.series[channel])  # on or off, never a little high
    kind = KINDS[np.where(is_impossible, -np.inf, logits).argmax()]
    errors = levels.observed[channel, start:stop] - levels.predicted[channel, start:stop]
    if kind in ("offset", "ramp") and len(errors) >= 3:
        first, _, last = (abs(np.median(third)) for third in np.array_split(errors, 3))
        return "ramp" if last > GROWN * first else "offset"
    return kind
