"""The evidence on a scene's candidates, with the right answers."""

from dataclasses import dataclass, fields, replace

import numpy as np

from fsviz.detection.default.evidence.candidates import candidates
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.table import Evidence
from fsviz.detection.default.judge.network import FITS, KINDS
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.section import Section
from fsviz.training.chance import Chance
from fsviz.training.lies import LIES
from fsviz.training.scenes import Scene
from fsviz.types import Ints, Mask

BYSTANDERS, NEAR_LIES, PER_LIE = 450, 350, 14  # the most candidates kept of each sort
STEP = np.float32(1 / 24)
TOO_SHORT_FOR_A_SHAPE = 4  # rows


@dataclass(frozen=True, eq=False)
class Examples:
    table: Ints  # in steps of `STEP`: a quarter of the memory
    answers: Mask  # (examples, the judge's outputs)
    involved: Ints  # one bit for each of `LIES` that touches the example or its neighbours

    @classmethod
    def joined(cls, parts: list["Examples"]) -> "Examples":
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))


def examples(scene: Scene, chance: Chance) -> Examples | None:
    channels = Channels.of(scene.readings)
    if len(channels) < 2:
        return None
    parts = np.split(scene.readings, [scene.seam])
    evidence = Evidence(Section.of(channels.sensors, *map(channels.series, parts)))
    found = candidates(evidence)
    # Some are judged as a live feed would be: with no later row.
    early = chance.random(len(found)) < 0.08
    found = replace(found, horizon=np.where(early, found.stop, found.horizon))
    found = Stretches.joined([found, *_true_spans(scene, channels, chance)])

    fit, (kind, which) = np.zeros(len(found)), np.zeros((2, len(found)), int)
    involved, unclear = np.zeros(len(found), int), np.zeros(len(found), bool)
    for number, lie in enumerate(scene.lies):
        liars = channels.of_sensor(lie.sensor)
        stop = np.minimum(lie.stop, found.horizon).clip(lie.start)
        own = np.isin(found.channel, liars) * found.fit(lie.start, stop)
        if lie.name not in LIES:
            unclear |= own > 0
            continue
        name = LIES[lie.name].kind if lie.stop - lie.start >= TOO_SHORT_FOR_A_SHAPE else "offset"
        kind[own > fit], which[own > fit], fit = KINDS.index(name), number, np.maximum(fit, own)
        near = (
            np.isin(found.channel, liars)
            | np.isin(evidence.neighbours, liars).any(1)[found.channel]
        )
        involved |= (near & (found.shared(lie.start, lie.stop) > 0)) << list(LIES).index(lie.name)

    lying = fit > FITS[0]
    groups = [(lying & (which == number), PER_LIE) for number in range(len(scene.lies))]
    groups += [(~lying & (involved > 0), NEAR_LIES), (involved == 0, BYSTANDERS)]
    drawn = [chance.permutation(np.flatnonzero(group & ~unclear))[:most] for group, most in groups]
    kept = np.unique(np.concatenate(drawn))
    kinds = (kind[:, None] == np.arange(len(KINDS))) & (fit[:, None] > FITS[1])
    answers = np.column_stack([fit[:, None] > FITS, kinds])
    table = (evidence.table(found[kept]) / STEP).round().clip(-127, 127)
    return Examples(table.astype(np.int8, order="C"), answers[kept], involved[kept])


def _true_spans(scene: Scene, channels: Channels, chance: Chance) -> list[Stretches]:
    """Each lie as a whole, and its first rows as they arrive."""
    spans = []
    for lie in scene.lies:
        so_far = lie.start + int(chance.scale(1, lie.stop - lie.start + 1))
        stops, horizons = np.array([[lie.stop, so_far], [len(scene.readings), so_far]])
        spans.append(
            Stretches.of(channels.of_sensor(lie.sensor)[:, None], lie.start, stops, horizons)
        )
    return spans
