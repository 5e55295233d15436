"""Which scenes are learnt from, as the training goes on."""

from dataclasses import dataclass, replace

import numpy as np

from fsviz.detection.default.network.passes import Picker
from fsviz.detection.default.network.suspects import all_suspects, leading_suspects
from fsviz.training.chance import Chance
from fsviz.training.plants import plain_plant, simulated_plant
from fsviz.training.records import varied
from fsviz.training.scenes import Scene, cut_short, lasting_scene, scene
from fsviz.types import Floats

SIMULATED, SIMULATED_IF_LASTING = 0.25, 0.6  # of the scenes, once there are real records
LASTING, YOUNG = 0.16, 0.15  # of those scenes, which end with an old lie or a young one


@dataclass(frozen=True)
class Stage:
    has_records: bool
    pick: Picker
    plain: float = 0  # scenes that are added for each other one

    def scene(self, records: list[Floats], chance: Chance) -> Scene:
        """Draw until one has two channels that move."""
        while True:
            if self.has_records and records:
                one = _mixed_scene(records, chance)
            else:
                one = scene(simulated_plant(chance), chance)
            if len(one.channels) > 1:
                return one


# By the share of the training that is done when each begins. Real records are few, and come late
# so as not to be learnt by heart. A young network cannot rank its suspects, so all are set aside.
STAGES = {
    0.0: Stage(has_records=False, pick=all_suspects),
    0.2: Stage(has_records=True, pick=all_suspects),
    0.47: Stage(has_records=True, pick=leading_suspects, plain=0.4),
}


def stage_at(done: float) -> Stage:
    return STAGES[max(start for start in STAGES if start <= done)]


def plain_scene(chance: Chance) -> Scene:
    """Mostly with one lie, and rounded last of all, so that no digit gives the liar away."""
    record = plain_plant(chance)
    if chance.happens(0.25):
        one = lasting_scene(record, chance)
    else:
        one = scene(record, chance, alone=chance.happens(0.75))
    one = cut_short(one, chance) if chance.happens(YOUNG) else one
    step = chance.scale(1e-4, 0.02)
    return replace(one, readings=np.round(one.readings / step) * step)


def _mixed_scene(records: list[Floats], chance: Chance) -> Scene:
    is_lasting = chance.happens(LASTING)
    if chance.happens(SIMULATED_IF_LASTING if is_lasting else SIMULATED):
        record = simulated_plant(chance)
    else:
        record = varied(records[chance.integers(len(records))], chance)
    if is_lasting:
        return lasting_scene(record, chance)
    one = scene(record, chance)
    return cut_short(one, chance) if chance.happens(YOUNG) else one
