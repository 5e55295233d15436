"""From failed checks to culprits: blame the loudest, retest its neighbours without it, repeat."""

from dataclasses import replace

import numpy as np

from fsviz.detection.runs import shared_rows, true_runs
from fsviz.detection.witness.blame import culprits
from fsviz.detection.witness.hearing import Absence, hear
from fsviz.detection.witness.plant import LEVELS, SPANS, STEPS, Plant
from fsviz.detection.witness.suspicion import Suspicion
from fsviz.types import Floats, Progress

LONG_OUTAGE = 48  # rows; worth finding other witnesses for
LOUD = 3  # times the limit; a quieter blame could fade for want of witnesses alone
MOST_REFITS = 12  # with more sensors than this blamed at once, the whole plant has changed


class Investigation:
    def __init__(self, plant: Plant, data: Floats, progress: Progress) -> None:
        self._plant, self._progress = plant, progress
        self._tracks = {}
        for done, view in enumerate([LEVELS, *SPANS]):
            progress(0.1 + 0.05 * done, "Separating movements from drift and cycles")
            self._tracks[view] = plant.track(view, data, plant.watched)
        self._tracks[STEPS] = self._tracks[LEVELS]
        self._absences = [
            Absence(sensor, start, stop)
            for sensor in plant.watched
            for start, stop in true_runs(
                ~self._tracks[LEVELS].present[sensor], LONG_OUTAGE
            ).tolist()
        ]
        self._open: list[Suspicion] = []
        self._blamed: list[Suspicion] = []
        self.scores = np.zeros(data.shape[::-1], np.float32)  # (sensors, rows); 1 is the limit

    def run(self, proven: list[Suspicion]) -> list[Suspicion]:
        """Every stretch that a sensor is to blame for, beginning with those already `proven`."""
        watched = self._plant.watched
        for done, sensor in enumerate(watched):
            self._progress(0.3 + 0.5 * done / len(watched), "Testing each sensor against the rest")
            self._test(sensor, slice(0, self._tracks[LEVELS].rows))
        self._convict(proven, refit=True)
        most_open = len(self._open)
        while self._open:
            most_open = max(most_open, len(self._open))
            self._progress(0.95 - 0.15 * len(self._open) / most_open, "Finding who is to blame")
            # A step is mostly the edge of a longer lie, so steps wait until those are settled.
            lead = max(self._open, key=lambda one: (one.view != STEPS, one.peak))
            gone = {one.sensor for one in self._absences if one.covers(lead)} - {lead.sensor}
            if sum(blame.covers(lead) for blame in self._blamed) >= MOST_REFITS:
                self._convict([lead], refit=False)
            else:
                recent = [
                    one.sensor for one in self._blamed if one.borders(lead) and not one.rivals
                ]
                blames = culprits(lead, self._open, gone, recent, self._plant, self._tracks)
                self._convict(blames, refit=True)
        for blame in self._blamed[len(proven) :]:
            self._review(blame)
        return self._blamed

    def _review(self, blame: Suspicion) -> None:
        """Between two liars an honest sensor looks worst, and is blamed before they are found."""
        place, absence = self._blamed.index(blame), Absence.after(blame)
        later = {one.sensor for one in self._blamed[place + 1 :] if one.covers(blame)}
        if blame.peak < LOUD or not 0 < len(later - {blame.sensor}) < MOST_REFITS:
            return
        others = [one for one in self._absences if one != absence]
        rows = slice(blame.start, blame.stop)
        suspicions, scores = hear(blame.sensor, rows, others, self._plant, self._tracks)
        if not suspicions:
            del self._blamed[place]
            self._absences = others
            np.copyto(self.scores[blame.sensor, rows], scores, where=~np.isnan(scores))

    def _test(self, sensor: int, rows: slice) -> None:
        suspicions, scores = hear(sensor, rows, self._absences, self._plant, self._tracks)
        self._open += suspicions
        # Where a sensor is already blamed, the evidence that it was blamed on stays.
        np.copyto(self.scores[sensor, rows], scores, where=~np.isnan(scores))

    def _convict(self, blames: list[Suspicion], refit: bool) -> None:
        stale = []
        for blame in blames:
            absence = Absence.after(blame)
            affected = [
                one
                for one in self._open
                if shared_rows(one.start, one.stop, absence.start, absence.stop)
                and (one.sensor == blame.sensor or (refit and blame.sensor in one.witnesses))
            ]
            alarms = [one.raised for one in affected if one.raised >= blame.start]
            self._blamed.append(replace(blame, raised=min([blame.raised, *alarms])))
            self._absences.append(absence)
            stale += affected
            scores = self.scores[blame.sensor, min(blame.raised, blame.stop - 1) : blame.stop]
            if scores.max() <= 1:  # named by its neighbours' checks, or by its values alone
                scores[:] = blame.peak
        while stale:
            self._retest(stale.pop(), stale)

    def _retest(self, suspicion: Suspicion, stale: list[Suspicion]) -> None:
        """Replace a suspicion, and those of the same sensor that touch it, by a new test."""
        hull = suspicion
        while touching := [s for s in self._open if s.sensor == hull.sensor and s.overlap(hull)]:
            self._open = [one for one in self._open if one not in touching]
            stale[:] = [one for one in stale if one not in touching]
            start, stop = min(one.start for one in touching), max(one.stop for one in touching)
            hull = replace(hull, start=min(start, hull.start), stop=max(stop, hull.stop))
        self._test(hull.sensor, slice(hull.start, hull.stop))
