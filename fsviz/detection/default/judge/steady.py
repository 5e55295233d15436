"""More odds for what plain statistics prove in a steady plant.

The judge has learnt from real records, where honest sensors do wild things, and stays wary. Where
the errors are as tame as normal noise, an error far beyond them is no chance.
"""

import numpy as np

from fsviz.detection.default.evidence.habits import PARTS, high_water
from fsviz.detection.default.evidence.measures import places
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.table import Evidence
from fsviz.types import Floats

TAME = 1.1  # times the largest error that normal noise would show
MOST = 0.75  # of the channels are tame in a steady plant
BEYOND_CHANCE = 5.5  # deviations
MOST_FOR_A_JUMP, MOST_FOR_A_STRETCH = 5, 2.5  # log odds
MOST_JUMPS = 2000
BRIEF, LONG = 2, 48  # rows: a stretch that is one jump, and one that is set against all the others
BY_ALL_WITNESSES = places("error/1", "error/4", "driftless error", "driftless offset")
ERRORS = places("error2/1", "error2/4") + BY_ALL_WITNESSES
PLANT_ODDNESS, SILENT = places("plant oddness", "silent witnesses")


class Steadiness:
    def __init__(self, evidence: Evidence) -> None:
        """Tame are the channels whose errors are like normal noise; if most are."""
        tame = np.ones(len(evidence.neighbours), bool)
        tame[evidence.holds.all.channel[evidence.holds.all.length >= LONG]] = False
        for jumps in evidence.jumps[:2]:  # over one row, and over four
            normal = np.sqrt(2 * np.log(max(jumps.errors.shape[1] / PARTS, 5)))
            highest = high_water(np.abs(jumps.errors), rank=PARTS // 2)
            tame &= (normal / 2 < highest) & (highest < TAME * normal)
        self._evidence, self._tame = evidence, tame & (tame.mean() >= MOST)

    def sure_jumps(self) -> Stretches:
        """Every row that no chance explains, since the search for candidates keeps only a few."""
        beyond = np.abs(self._evidence.jumps[0].errors) > BEYOND_CHANCE
        beyond[:, 1:] &= ~beyond[:, :-1]  # the next row only undoes it
        channel, row = np.nonzero(beyond & self._tame[:, None])
        return Stretches.of(channel, row, row + 1, self._evidence.section.rows)[:MOST_JUMPS]

    def odds(self, stretches: Stretches) -> Floats:
        evidence, tame = self._evidence, self._tame[stretches.channel]
        if not tame.any():
            return np.zeros(len(stretches))
        middle, spread, down, up = evidence.habits.beside(stretches)
        inside = evidence.measures.of(stretches)
        excess = inside - middle
        excess[ERRORS[-1]], up[ERRORS[-1]] = abs(excess[ERRORS[-1]]), (down + up)[ERRORS[-1]] / 2
        deviations = np.nan_to_num(excess / np.maximum(spread, up / 3))
        # A silent witness makes for larger errors, and most of the data is no exception to itself.
        deviations[BY_ALL_WITNESSES] /= 1 + 4 * np.nan_to_num(inside[SILENT])
        largest = deviations[ERRORS].max(axis=0)
        rows = evidence.section.rows - evidence.section.seam
        of_stretch = (
            (largest - BEYOND_CHANCE) * (stretches.length >= LONG) * (stretches.length < rows * 0.7)
        )
        onset = evidence.jumps[0].errors[stretches.channel, stretches.start]
        of_jump = 3 * (np.abs(onset) - BEYOND_CHANCE) * (stretches.length <= BRIEF)
        odds = np.maximum(of_stretch.clip(0, MOST_FOR_A_STRETCH), of_jump.clip(0, MOST_FOR_A_JUMP))
        # A flood or a shutdown takes the whole plant out of its steady state.
        return (
            odds * tame * ((deviations[PLANT_ODDNESS] < BEYOND_CHANCE) | (stretches.length < LONG))
        )
