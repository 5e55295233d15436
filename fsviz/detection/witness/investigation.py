"""From failed checks to culprits: blame the loudest, retest its neighbours without it, repeat."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fsviz.detection.runs import shared_rows, true_runs
from fsviz.detection.witness.blame import culprits
from fsviz.detection.witness.cusum import excursions
from fsviz.detection.witness.plant import LAGS, LEVELS, Plant
from fsviz.detection.witness.suspicion import Suspicion
from fsviz.types import Floats, Progress

LONG_OUTAGE = 48  # rows; worth finding other witnesses for
MOST_REFITS = 12  # with more sensors than this blamed at once, the whole plant has changed


class Investigation:
    def __init__(self, plant: Plant, data: Floats, progress: Progress) -> None:
        self._plant, self._progress = plant, progress
        self._tracks = {}
        for done, view in enumerate(LAGS):
            progress(0.1 + 0.2 * done / len(LAGS), "Separating movements from drift and cycles")
            self._tracks[view] = plant.track(view, data, plant.watched)
        self._open: list[Suspicion] = []
        self._blamed: list[Suspicion] = []
        self.scores = np.zeros(data.shape[::-1], np.float32)  # (sensors, rows); 1 is the limit

    def run(self, proven: list[Suspicion]) -> list[Suspicion]:
        """Every stretch that a sensor is to blame for, beginning with those already `proven`."""
        watched, rows = self._plant.watched, self.scores.shape[1]
        for done, sensor in enumerate(watched):
            self._progress(
                0.3 + 0.5 * done / len(watched), "Testing each sensor against the others"
            )
            self._test(sensor, 0, rows, set())
        self._test_through_outages()
        self._convict(proven)
        most_open = len(self._open)
        while self._open:
            most_open = max(most_open, len(self._open))
            self._progress(
                0.95 - 0.15 * len(self._open) / most_open, "Telling liars from neighbours"
            )
            lead = max(self._open, key=lambda suspicion: suspicion.peak)
            gone = {blame.sensor for blame in self._blamed if blame.covers(lead)} - {lead.sensor}
            if len(gone) >= MOST_REFITS:
                self._convict([lead], refit=False)
            else:
                self._convict(culprits(lead, self._open, gone, self._plant, self._tracks))
        return self._blamed

    def _test(self, sensor: int, start: int, stop: int, without: set[int]) -> None:
        witnesses = frozenset(self._plant.witnesses(sensor, without))
        scores = self.scores[sensor, start:stop]
        scores[:] = 0
        for view, check in self._plant.checks(sensor, without).items():
            wait = check.predictor.lookahead
            for evidence in check.evidence(self._tracks[view], slice(start, stop)):
                found, sums = excursions(evidence, self._plant.allowance.memory)
                np.maximum(scores, sums, out=scores)
                for one in found:
                    raised = min(start + one.raised + wait, self.scores.shape[1] - 1)
                    self._open.append(
                        Suspicion(
                            sensor,
                            start + one.start,
                            raised,
                            start + one.stop,
                            one.peak,
                            kind="shifted" if view == LEVELS else "decoupled",
                            view=view,
                            witnesses=witnesses,
                        )
                    )

    def _test_through_outages(self) -> None:
        """A check sits out the rows that its witnesses miss. In a long outage, others step in."""
        plant, present = self._plant, self._tracks[LEVELS].present
        for missing in plant.watched:
            for start, stop in true_runs(~present[missing], LONG_OUTAGE).tolist():
                out = self._out(start, stop)
                for sensor in set(plant.watched) - out:
                    couplings = plant.best_coupling(sensor)
                    if couplings and couplings[1].predictor.witnesses[0] == missing:
                        self._test(sensor, start, stop, out)

    def _out(self, start: int, stop: int) -> set[int]:
        """The sensors that miss most of these rows."""
        share = self._tracks[LEVELS].present[:, start:stop].mean(axis=1)
        return {sensor for sensor in self._plant.watched if share[sensor] < 0.5}

    def _convict(self, blames: list[Suspicion], refit: bool = True) -> None:
        self._blamed += blames
        for blame in blames:
            affected = [
                suspicion
                for suspicion in self._open
                if suspicion.overlap(blame)
                and (
                    suspicion.sensor == blame.sensor
                    or (refit and blame.sensor in suspicion.witnesses)
                )
            ]
            for sensor in sorted({suspicion.sensor for suspicion in affected}):
                self._retest([one for one in affected if one.sensor == sensor], blame)
            scores = self.scores[blame.sensor, min(blame.raised, blame.stop - 1) : blame.stop]
            if scores.max() <= 1:  # named by its neighbours' checks, or by its values alone
                scores[:] = blame.peak

    def _retest(self, stale: list[Suspicion], blame: Suspicion) -> None:
        """Test one sensor again before, during and after a blame that its checks rested on."""
        sensor = stale[0].sensor
        while True:
            hull = replace(
                stale[0], start=min(s.start for s in stale), stop=max(s.stop for s in stale)
            )
            touched = [one for one in self._open if one.sensor == sensor and one.overlap(hull)]
            if len(touched) == len(stale):
                break
            stale = touched
        self._open = [one for one in self._open if one.sensor != sensor or not one.overlap(hull)]
        edges = np.clip(
            [hull.start, blame.start, blame.stop, hull.stop], hull.start, hull.stop
        ).tolist()
        for piece in zip(edges, edges[1:], strict=False):
            for start, stop in self._unblamed(sensor, *piece):
                liars = {
                    b.sensor for b in self._blamed if shared_rows(b.start, b.stop, start, stop)
                }
                self._test(sensor, start, stop, liars | self._out(start, stop))

    def _unblamed(self, sensor: int, start: int, stop: int) -> Iterator[tuple[int, int]]:
        own = sorted((blame.start, blame.stop) for blame in self._blamed if blame.sensor == sensor)
        for first, last in [*own, (stop, stop)]:
            if start < min(first, stop):
                yield start, min(first, stop)
            start = max(start, last)
