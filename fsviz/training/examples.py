"""The evidence on a scene's candidates, with the right answers."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from fsviz.detection.default.evidence.candidates import candidates, nearby
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.table import Evidence
from fsviz.detection.default.judge.network import FITS, KINDS
from fsviz.training.chance import Chance
from fsviz.training.lies import LIES
from fsviz.training.plants import simulated_plant
from fsviz.training.records import varied
from fsviz.training.scenes import Scene, scene
from fsviz.types import Floats, Ints, Mask

BYSTANDERS, NEAR_LIES, PER_LIE = 400, 280, 11  # the most candidates kept of each sort
REFINED = 0.3  # of the candidates: those whose ends are moved too, as the search does
DECOYS = 3  # for each true span
STEP = np.float32(1 / 24)


@dataclass(frozen=True, eq=False)
class Examples:
    table: Ints  # in steps of `STEP`: a quarter of the memory
    answers: Mask  # (examples, the judge's outputs)
    kind: Ints  # its place in `KINDS`, where it is a lie
    involved: Ints  # one bit for each of `LIES` that touches the example or its neighbours

    @classmethod
    def joined(cls, parts: list["Examples"]) -> "Examples":
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))


def batch(record: Floats | None, key: tuple[int, ...], numbers: range) -> Examples:
    """From so many scenes of a record, or of simulated plants. Each has a seed of its own."""
    parts = []
    for number in numbers:
        chance = Chance(*key, number)
        one = scene(simulated_plant(chance) if record is None else varied(record, chance), chance)
        parts += [examples(one, chance)] if len(one.channels) else []
    return Examples.joined(parts)


def examples(scene: Scene, chance: Chance) -> Examples:
    channels, evidence = scene.channels, Evidence(scene.section)
    found = candidates(evidence)
    moved = nearby(found[chance.random(len(found)) < REFINED], evidence.section, 0.25)
    found = Stretches.joined([found, moved])
    # Some are judged as a live feed would be: with no later row.
    early = chance.random(len(found)) < 0.08
    found = replace(found, horizon=np.where(early, found.stop, found.horizon))
    screened = len(found)
    found = Stretches.joined([found, *_true_spans_and_decoys(scene, chance)])

    fit: Floats = np.zeros(len(found))
    kind, which = np.zeros((2, len(found)), int)
    involved, unclear = np.zeros(len(found), int), np.zeros(len(found), bool)
    for number, lie in enumerate(scene.lies):
        liars = channels.of_sensor(lie.sensor)
        stop = np.minimum(lie.stop, found.horizon).clip(lie.start)
        own = np.isin(found.channel, liars) * found.fit(lie.start, stop)
        if lie.name not in LIES:
            unclear |= own > 0
            continue
        kind[own > fit], which[own > fit], fit = (
            KINDS.index(LIES[lie.name].kind),
            number,
            np.maximum(fit, own),
        )
        near = np.isin(np.c_[found.channel, evidence.neighbours[found.channel]], liars).any(1)
        involved |= (near & (found.shared(lie.start, lie.stop) > 0)) << list(LIES).index(lie.name)

    lying = fit > FITS[0]
    groups = [(lying & (which == number), PER_LIE) for number in range(len(scene.lies))]
    groups += [(~lying & (involved > 0), NEAR_LIES), (involved == 0, BYSTANDERS)]
    groups += [(np.arange(len(found)) >= screened, len(found))]
    drawn = [chance.permutation(np.flatnonzero(group & ~unclear))[:most] for group, most in groups]
    kept = np.unique(np.concatenate(drawn))
    table = (evidence.table(found[kept]) / STEP).round().clip(-127, 127)
    return Examples(
        table.astype(np.int8, order="C"), fit[kept, None] > FITS, kind[kept], involved[kept]
    )


def _true_spans_and_decoys(scene: Scene, chance: Chance) -> Iterator[Stretches]:
    """Each lie as a whole, and its first rows as they arrive.

    Candidates are all odd in some way, and these may not be. Without the decoys, which are such
    spans anywhere, the judge would learn that whatever looks ordinary is a lie.
    """
    rows, channels = len(scene.readings), scene.channels
    for lie in scene.lies:
        so_far = [int(chance.scale(1, lie.stop - lie.start + 1)) for _ in range(3)]
        lengths, is_whole = np.array([lie.stop - lie.start, *so_far]), np.arange(4) == 0
        starts = chance.integers(
            scene.seam * (lie.start >= scene.seam), rows - lengths + 1, (DECOYS, 4)
        )
        decoys = chance.integers(len(channels), size=starts.shape), starts
        for channel, start in (channels.of_sensor(lie.sensor)[:, None], lie.start), decoys:
            stop = start + lengths
            yield Stretches.of(channel, start, stop, np.where(is_whole, rows, stop))
