"""What sort of lie it is; and which held values are none."""

import numpy as np

from fsviz.detection.default.evidence.holds import SHORTEST
from fsviz.detection.default.evidence.measures import places
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.table import Evidence
from fsviz.detection.default.judge.network import KINDS, Judge
from fsviz.detection.default.signals.channels import is_switch
from fsviz.types import Mask

HELD, FEWEST_HELD = 0.8, 9  # as a share of a stretch's rows, and as a number
AT_LIMIT = 0.7  # of a stretch's readings: noise lets a meter at the end of its range dip below it
SIZED = np.isin(KINDS, ["offset", "ramp", "gain"])
VOUCHED = np.arctanh(0.8)  # the closeness from which a predicted level can clear a sensor
CLOSENESS, LEVEL_CLOSENESS, MISS = places("closeness/4", "closeness/level", "miss/level")


def kinds(evidence: Evidence, taken: Stretches, judge: Judge) -> list[str]:
    """The judge's guess, but for what is plain to see."""
    odds = judge.namer(evidence.table(taken))
    odds[_switches(evidence, taken)[:, None] & SIZED] = -np.inf  # on or off, never a little high
    now, usual = evidence.measures.of(taken)[CLOSENESS], evidence.habits.beside(taken)[0, CLOSENESS]
    odds[(usual > 0.3) & (now < -usual / 2), KINDS.index("inverted")] = np.inf
    odds[:, KINDS.index("stuck")] = np.where(_is_held(evidence, taken), np.inf, -np.inf)
    return [KINDS[place] for place in odds.argmax(axis=1)]


def is_rightly_held(evidence: Evidence, found: Stretches) -> Mask:
    """Whether the others confirm a held value: within its deadband, or at its place of rest."""
    rows = evidence.section.rows
    whole = evidence.measures.of(Stretches.of(found.channel, 0, rows, rows))
    quarters = (evidence.measures.of(found.part(at / 4, (at + 1) / 4))[MISS] for at in range(4))
    miss = np.exp(np.fmax.reduce(list(quarters)))
    in_deadband = (miss < evidence.holds.resolution[found.channel]) & ~_switches(evidence, found)
    at_rest = (miss < 3 * np.exp(whole[MISS])) & (evidence.holds.longest_other(found) >= SHORTEST)
    held = _is_held(evidence, found) & (in_deadband | at_rest)
    return (held | at_rest & _is_at_limit(evidence, found)) & (whole[LEVEL_CLOSENESS] > VOUCHED)


def _is_held(evidence: Evidence, stretches: Stretches) -> Mask:
    return evidence.holds.overlap(stretches) >= np.maximum(HELD * stretches.length, FEWEST_HELD)


def _is_at_limit(evidence: Evidence, found: Stretches) -> Mask:
    counts = []
    for channel, start, stop in zip(found.channel, found.start, found.stop, strict=True):
        values = evidence.section.values[channel]
        counts.append(
            max((values[start:stop] == end).sum() for end in (values.min(), values.max()))
        )
    enough = np.maximum(AT_LIMIT * found.length, FEWEST_HELD)
    return (np.array(counts) >= enough) & ~_switches(evidence, found)


def _switches(evidence: Evidence, stretches: Stretches) -> Mask:
    channels, which = np.unique(stretches.channel, return_inverse=True)
    return np.array([is_switch(evidence.section.series[one]) for one in channels], bool)[which]
