"""Runs of one value. A pump at rest and a frozen sensor differ in how often that value is held."""

import numpy as np

from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.signals.section import Section
from fsviz.detection.runs import flat_runs
from fsviz.types import Floats, Ints

SHORTEST = 3  # rows
RESTING = 0.02  # a value read in this share of the other rows is one at which the sensor rests


class Holds:
    def __init__(self, section: Section) -> None:
        found = [_holds(series) for series in section.series]
        channel = np.repeat(np.arange(len(found)), [len(runs) for runs, _, _ in found])
        runs = np.concatenate([runs for runs, _, _ in found])
        self.all = Stretches.of(channel, *runs.T, section.rows)
        self._usual = np.concatenate([usual for _, usual, _ in found], axis=1)
        self._rows = section.rows
        steps = np.array([step for _, _, step in found])
        self.resolution = np.minimum(steps / section.scale.spread[:, 0], 10)

    @property
    def oddness(self) -> Floats:
        """For each run, how many times longer it is than those that the channel has shown."""
        return self.all.length / np.sqrt(self._usual[0] * self._usual[1])

    def of(self, stretches: Stretches, side: Floats) -> Floats:
        """(measures, stretches), of the run at the middle of each; 0 if there is none."""
        which, length, shared = self._at_middle(stretches)
        same, other, share, at_limit = self._usual[:, which]
        measures = [
            2 * shared / stretches.length,
            2 * shared / length,
            np.log(length) / 2,
            np.log(length / same),
            np.log(length / other),
            np.log(share + 1e-4) / 4,
            at_limit * side,
        ]
        return np.array(measures) * (shared > 0)

    def overlap(self, stretches: Stretches) -> Ints:
        """The rows of each that belong to the run at its middle."""
        return self._at_middle(stretches)[2]

    def longest_other(self, stretches: Stretches) -> Floats:
        """For how many rows the value at the middle of each is held elsewhere, at most."""
        return self._usual[0, self._at_middle(stretches)[0]]

    def _at_middle(self, stretches: Stretches) -> tuple[Ints, Ints, Ints]:
        """Which run it is, its length so far, and its rows within the stretch."""
        middle = (stretches.start + stretches.stop) // 2
        keys = self.all.channel * self._rows + self.all.start
        which = np.searchsorted(keys, stretches.channel * self._rows + middle, "right") - 1
        run = self.all[which]
        stop = np.minimum(run.stop, stretches.horizon)
        shared = np.minimum(stop, stretches.stop) - np.maximum(run.start, stretches.start)
        held = (run.channel == stretches.channel) & (run.start <= middle) & (middle < stop)
        return which, (stop - run.start).clip(1), shared * held


def _holds(series: Floats) -> tuple[Ints, Floats, float]:
    """The runs, what is usual beside each, and the smallest step that the channel often takes.

    Usual are: the longest other run of that value, a long run of any value that is no resting
    one, the share of other rows with that value, and whether it is the top (1) or the bottom (-1).
    """
    rows = np.flatnonzero(~np.isnan(series))
    values = series[rows]
    moves = np.abs(np.diff(values[:4000]))
    moves = np.sort(moves[moves > 0])
    step = moves[len(moves) // 20] if len(moves) else 0
    runs = flat_runs(values, SHORTEST)
    if not len(runs):
        return np.zeros((1, 2), int), np.ones((4, 1)), step  # one empty run
    held, lengths, ordered = values[runs[:, 0]], runs[:, 1] - runs[:, 0], np.sort(values)
    count = np.searchsorted(ordered, held, "right") - np.searchsorted(ordered, held)
    share = (count - lengths) / len(values)
    order = np.lexsort((-lengths, held))
    first = np.searchsorted(held[order], held)
    rival = order[(first + (order[first] == np.arange(len(runs)))).clip(max=len(runs) - 1)]
    same = np.where((held[rival] == held) & (rival != np.arange(len(runs))), lengths[rival], 1)
    other = np.sort(np.r_[2, 2, 2, lengths[share < RESTING]])[-3]
    at_limit = 1.0 * (held == ordered[-1]) - (held == ordered[0])
    usual = np.array([same, np.full(len(runs), other), share, at_limit])
    return np.column_stack([rows[runs[:, 0]], rows[runs[:, 1] - 1] + 1]), usual, step
