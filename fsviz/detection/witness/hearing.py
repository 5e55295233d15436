"""Test one sensor over a stretch, with other witnesses stepping in for those that are absent."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fsviz.detection.runs import shared_rows
from fsviz.detection.witness.coupling import CouplingCheck
from fsviz.detection.witness.cusum import excursions
from fsviz.detection.witness.plant import SPANS, Plant
from fsviz.detection.witness.suspicion import Suspicion
from fsviz.detection.witness.tracks import Track
from fsviz.types import Floats

# The rows before and after a lie in which lags and movements still feel it.
LOOKAHEAD = 4
ECHO = 20


class Absence(NamedTuple):
    """Rows in which a sensor cannot testify, because it is silent or a liar."""

    sensor: int
    start: int
    stop: int
    blamed: bool = False

    @classmethod
    def after(cls, blame: Suspicion) -> "Absence":
        return cls(blame.sensor, blame.start - LOOKAHEAD, blame.stop + ECHO, blamed=True)

    def covers(self, suspicion: Suspicion) -> bool:
        """At least half of it."""
        shared = shared_rows(self.start, self.stop, suspicion.start, suspicion.stop)
        return 2 * shared >= suspicion.rows


def hear(
    sensor: int, rows: slice, absences: Sequence[Absence], plant: Plant, tracks: dict[int, Track]
) -> tuple[list[Suspicion], Floats]:
    """The checks that it fails, and its score in each row: NaN where it is already blamed."""
    absences = [one for one in absences if one.start < rows.stop and rows.start < one.stop]
    blamed = np.zeros(rows.stop - rows.start, bool)
    for absence in absences:
        if absence.sensor == sensor and absence.blamed:
            blamed[max(absence.start - rows.start, 0) : absence.stop - rows.start] = True
    panels = list(_panels(sensor, rows, absences, plant))
    suspicions, scores = [], np.zeros(len(blamed), np.float32)
    for view, usual in plant.checks(sensor).items():
        for evidence in _evidence(sensor, view, panels, plant, tracks[view]):
            evidence[blamed] = 0
            found, sums = excursions(evidence, plant.allowance.memory)
            for one in found:
                start, stop = rows.start + one.start, rows.start + one.stop
                if plant.is_new_regime(sensor, view, tracks[view], slice(start, stop)):
                    sums[one.start : one.stop] = 0
                    continue
                if isinstance(usual, CouplingCheck) and usual.lasts(evidence[one.stop :]):
                    stop = rows.stop
                raised = rows.start + one.raised + usual.wait
                suspicions.append(
                    Suspicion(
                        sensor,
                        start,
                        min(raised, tracks[view].rows - 1),
                        stop,
                        one.peak,
                        kind="decoupled" if view in SPANS else "shifted",
                        view=view,
                        witnesses=_witnesses(sensor, start, stop, panels, plant),
                    )
                )
            np.maximum(scores, sums, out=scores)
    scores[blamed] = np.nan
    return suspicions, scores


class Panel(NamedTuple):
    rows: slice
    absent: set[int]  # the sensors to do without in them
    since: int  # the row at which the first of them left


def _panels(sensor: int, rows: slice, absences: list[Absence], plant: Plant) -> Iterator[Panel]:
    """Cut the rows wherever a witness leaves or returns."""
    witnesses = plant.witnesses(sensor)
    missed = [one for one in absences if one.sensor in witnesses]
    edges = {rows.start, rows.stop, *(edge for one in missed for edge in (one.start, one.stop))}
    for start, stop in pairwise(sorted(e for e in edges if rows.start <= e <= rows.stop)):
        current = [one for one in absences if one.start < stop and start < one.stop]
        departures = [one.start for one in current if one.sensor in witnesses]
        absent = {one.sensor for one in current} - {sensor} if departures else set()
        yield Panel(slice(start, stop), absent, max(min(departures, default=0), 0))


def _evidence(
    sensor: int, view: int, panels: list[Panel], plant: Plant, track: Track
) -> Iterator[Floats]:
    """Each running sum's evidence. It is in units of the limit, so panels join end to end."""
    pieces, usual = [], plant.checks(sensor)[view]
    for rows, absent, since in panels:
        check = plant.checks(sensor, absent).get(view)
        # A second-best coupling may have faded long ago, unnoticed while the best one held.
        stands_in = plant.drift_block and check is not usual
        if stands_in and isinstance(check, CouplingCheck) and check.was_loose(track, since):
            check = None
        silence = iter([np.zeros(rows.stop - rows.start, np.float32)])
        pieces.append(check.evidence(track, rows) if check else silence)
    return map(np.concatenate, zip(*pieces, strict=True))


def _witnesses(
    sensor: int, start: int, stop: int, panels: list[Panel], plant: Plant
) -> frozenset[int]:
    return frozenset(
        witness
        for rows, absent, _ in panels
        if shared_rows(rows.start, rows.stop, start, stop)
        for witness in plant.witnesses(sensor, absent)
    )
