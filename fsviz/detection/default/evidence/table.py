"""The table that the judge reads: each measure of a stretch, set against what it is elsewhere."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from fsviz.detection.default.evidence import edges
from fsviz.detection.default.evidence.bursts import Bursts
from fsviz.detection.default.evidence.habits import Habits
from fsviz.detection.default.evidence.holds import Holds
from fsviz.detection.default.evidence.measures import NAMES, SIGNED, Measures, places
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.predictions.views import Views
from fsviz.detection.default.signals.section import Section
from fsviz.types import Floats

NEIGHBOURS = 3
OFFSET, PREDICTED = places("offset", "predicted/level")
# The measures that are also followed through the stretch, and taken on its neighbours.
KEY = places(
    *("closeness/1", "closeness/4", "own/4", "error/16", "slope/16"),
    *("offset", "height", "surprise", "roughness", "stillness", "familiarity"),
    "driftless offset",
)
RIVAL = places(
    *("closeness/1", "closeness2/1", "closeness/4", "closeness2/4", "error/4", "own/4"),
    *("error/16", "error2/16", "error/level", "offset", "offset2", "surprise", "surprise2"),
    *("stillness", "familiarity", "driftless offset", "own/1", "own/16", "slope/4", "extremeness"),
)
TRAITS = [place for place, name in enumerate(NAMES) if name.startswith(("closeness", "own"))]
TRAITS += places("error/level", "roughness", "stillness", "familiarity")
SEGMENTS = [(-0.25, 0), (0, 0.25), (0.25, 0.75), (0.75, 1), (1, 1.25)]


class Evidence:
    """All that is known about one section, ready to be asked about any stretch of it."""

    def __init__(self, section: Section) -> None:
        self.section, self.views = section, Views.of(section)
        ties = self.views.reliance + self.views.reliance.T - np.eye(len(section.values))
        self.neighbours = np.argsort(-ties)[:, : min(NEIGHBOURS, max(len(ties) - 1, 1))]
        self.measures = Measures(section, self.views)
        self.habits = Habits(self.measures, *section.values.shape)
        looks = [self.views.steps, *self.views.changes[1:]]
        self.jumps = [edges.Jumps(view, self.neighbours) for view in looks]
        self.bursts, self.holds = Bursts(self.views), Holds(section)

    def table(self, stretches: Stretches) -> Floats:
        """(stretches, pieces of evidence)"""
        inside, (middle, spread, down, up) = (
            self.measures.of(stretches),
            self.habits.beside(stretches),
        )
        before, after = (self.measures.of(stretches.part(*at)) for at in ((-1, 0), (1, 2)))
        before, after = _or(before, after), _or(after, before)
        loudness = self.bursts.of(stretches, before, inside, after)
        before, after = inside - before, inside - after
        rest = inside - self.measures.of(stretches, outside=True)
        # Too high and too low are alike, so every stretch is turned to read too high.
        side = np.where(_or(before + after, rest)[OFFSET] < 0, np.float32(-1), np.float32(1))
        turn = np.ones_like(inside)
        turn[SIGNED] = side
        nearer = np.where(np.abs(before) < np.abs(after), before, after)
        excess = inside - middle
        parts = [
            turn * excess / spread / 2,
            turn * (excess.clip(max=0) / down + excess.clip(min=0) / up) * 2,
            turn * rest * 2,
            turn * nearer / spread / 2,
            (turn * (before + after - nearer) / spread / 2)[KEY],
            middle[TRAITS],
            np.log(spread[KEY]) / 2,
            np.log((down + up)[KEY] / spread[KEY]) - 1.5,
            (turn * inside)[SIGNED],
            *self._course(stretches, inside, spread, turn),
            *self._rivals(stretches),
            *self._edges(stretches, side),
            2 * loudness,
            self.holds.of(stretches, side),
            inside[[PREDICTED]] / 4 - np.log(self.holds.resolution[stretches.channel] + 1e-3) / 2,
            self._wildness[:, stretches.channel],
            self._setting(stretches),
        ]
        table = np.concatenate(parts, dtype=np.float32)
        table[np.isnan(table)] = 0
        return np.arcsinh(table.clip(-100, 100, out=table), out=table).T

    def _course(
        self, stretches: Stretches, inside: Floats, spread: Floats, turn: Floats
    ) -> list[Floats]:
        """How the key measures run from just before the stretch to just after it."""
        parts = (self.measures.of(stretches.part(*segment))[KEY] for segment in SEGMENTS)
        return [turn[KEY] * (part - inside[KEY]) / spread[KEY] / 2 for part in parts]

    def _rivals(self, stretches: Stretches) -> list[Floats]:
        """How odd the closest neighbour is in the same rows, and the oddest of the closest."""
        oddness = []
        for neighbour in self.neighbours.T:
            same_rows = replace(stretches, channel=neighbour[stretches.channel])
            middle, spread = self.habits.of(same_rows)[:, RIVAL]
            oddness.append((self.measures.of(same_rows)[RIVAL] - middle) / spread / 2)
        table = np.nan_to_num(oddness)
        table[:, np.isin(RIVAL, SIGNED)] = np.abs(table[:, np.isin(RIVAL, SIGNED)])
        return [table[0], np.take_along_axis(table, np.abs(table).argmax(axis=0)[None], 0)[0]]

    def _edges(self, stretches: Stretches, side: Floats) -> list[Floats]:
        found = [
            j.near(row, stretches) for j in self.jumps for row in (stretches.start, stretches.stop)
        ]
        for jump in found:
            jump[: edges.SIGNED] *= side
        return found

    @cached_property
    def _wildness(self) -> Floats:
        """How far each channel, and the plant, is from steady: there, less is needed to convict."""
        each, rows = np.arange(len(self.neighbours)), self.section.rows
        short, middling, long = (
            self.habits.of(Stretches.of(each, 0, n, rows))[1] for n in (1, 64, rows // 16)
        )
        noise, offset, slope = places("miss/1", "driftless offset", "slope/4")
        own = np.log(
            [
                self.jumps[0].record / 5,
                self.jumps[2].record / 5,
                middling[noise] * 6,
                long[noise] * 10,
                long[slope] * 10,
                long[offset] / short[offset] * 3,
            ]
        )
        own = np.nan_to_num(own)
        return np.vstack([own, np.broadcast_to(np.median(own, axis=1, keepdims=True), own.shape)])

    def _setting(self, stretches: Stretches) -> Floats:
        """Where the stretch lies, and in what sort of record."""
        seam, length, channel = self.section.seam, stretches.length, stretches.channel
        in_reference, reliance = stretches.start < seam, self.views.reliance
        before = stretches.start - np.where(in_reference, 0, seam)
        after = np.where(in_reference, seam, stretches.horizon) - stretches.stop
        closest = self.neighbours[channel, 0]
        columns = [
            np.log(length) - 4,
            np.log(length / stretches.horizon) / 2 + 2,
            3 * length / stretches.horizon,
            2 * np.exp(-8 * before / length),
            2 * np.exp(-8 * after / length),
            in_reference,
            2 * seam / stretches.horizon,
            np.log(self.holds.resolution[channel] + 1e-3) / 2 + 2,
            2 * reliance[channel, closest],
            2 * reliance[closest, channel],
            np.full(len(length), np.log(min(len(reliance), 25)) - 2),
        ]
        return np.array(columns)


def _or(first: Floats, second: Floats) -> Floats:
    return np.where(np.isnan(first), second, first)
