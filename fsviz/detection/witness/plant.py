"""What a reference teaches about a plant. Each part is learnt when it is first asked for."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import Protocol

import numpy as np

from fsviz.detection.witness.copies import find_copies
from fsviz.detection.witness.coupling import CouplingCheck
from fsviz.detection.witness.cusum import Allowance
from fsviz.detection.witness.cycle import find_period
from fsviz.detection.witness.drift import block_rows, is_steady
from fsviz.detection.witness.levels import Scale
from fsviz.detection.witness.movements import Habit
from fsviz.detection.witness.reading import ReadingCheck
from fsviz.detection.witness.regression import Regression
from fsviz.detection.witness.relation import Errors, Relation
from fsviz.detection.witness.steps import StepCheck
from fsviz.detection.witness.stillness import find_constants
from fsviz.detection.witness.tracks import Track, blank_track
from fsviz.types import Floats

# A view is a way to look at a record: its levels, or its movements over so many rows.
LEVELS = 0
STEPS = -1  # the levels again, each beside the one before
LAGS = {LEVELS: (0, 1, 2), STEPS: (0, 1, 2), 1: (0, 1, -1, 2, -2), 4: (0, 4, -4)}
SPANS = [view for view in LAGS if view > 0]
SEEN_TO_HOLD = 5  # how many times its delay a coupling must have lasted in the reference


class Check(Protocol):
    @property
    def witnesses(self) -> list[int]: ...

    @property
    def wait(self) -> int:
        """How many later rows it needs to judge a row."""

    def evidence(self, track: Track, rows: slice) -> Iterator[Floats]:
        """For each of its running sums, what each row adds. A sum of 1 is an alarm."""


class Plant:
    def __init__(
        self, reference: Floats, copies: dict[int, int], alpha: float, rows: int, memory: int | None
    ) -> None:
        """`copies` maps a column to the one it repeats. The checks are for a record of `rows`."""
        self.reference, self.copies = reference, copies
        self.scale = Scale.of(reference)
        scaled = np.flatnonzero(~np.isnan(self.scale.centre)).tolist()
        self.watched = [sensor for sensor in scaled if sensor not in copies]
        self.constants = find_constants(reference)
        # Half of each sensor's share goes to its levels, and half to its movements.
        self.allowance = Allowance(alpha, rows, memory).share(2 * max(len(self.watched), 1))
        self._regressions: dict[int, Regression] = {}
        self._habits: dict[tuple[int, int], Habit] = {}
        self._relations: dict[tuple[int, frozenset[int]], tuple[Relation, Errors]] = {}
        self._checks: dict[tuple[int, int, frozenset[int]], Check | None] = {}

    @classmethod
    def learn(
        cls, reference: Floats, data: Floats, alpha: float, memory: int | None = None
    ) -> "Plant":
        """With checks for a record as long as `data`, and one sensor for columns equal in both."""
        return cls(reference, find_copies(reference, data), alpha, len(data), memory)

    @cached_property
    def period(self) -> int:
        return find_period(self.scale.standardize(self.reference, self.watched))

    @cached_property
    def drift_block(self) -> int | None:
        """None for a steady plant; else the rows in a block of the past that levels are held to."""
        fits = [self._fit(sensor, frozenset()) for sensor in self.watched]
        steady = is_steady(fits, self.regression(LEVELS).reference)
        return None if steady else block_rows(len(self.reference))

    def expect_drift(self) -> None:
        """Whatever the reference suggests."""
        self.drift_block = block_rows(len(self.reference))
        self._checks.clear()

    def track(self, view: int, readings: Floats, sensors: Iterable[int]) -> Track:
        if view not in SPANS:
            return self.scale.track(readings, sensors)
        track, sensors = blank_track(readings.shape[1], len(readings), bool), list(sensors)
        for sensor, standard in zip(
            sensors, self.scale.standardize(readings, sensors), strict=True
        ):
            if (view, sensor) not in self._habits:
                [trusted] = self.scale.standardize(self.reference, [sensor])
                self._habits[view, sensor] = Habit.learn(trusted, view, self.period)
            self._habits[view, sensor].write(standard, track, sensor)
        return track

    def regression(self, view: int) -> Regression:
        if view not in self._regressions:
            track = self.track(view, self.reference, self.watched)
            self._regressions[view] = Regression(track, LAGS[view], memory=abs(view) or None)
        return self._regressions[view]

    def relation(self, sensor: int, without: Collection[int] = ()) -> Relation:
        relation, _ = self._fit(sensor, frozenset())
        if set(without).isdisjoint(relation.predictor.witnesses):
            return relation
        return self._fit(sensor, frozenset(without))[0]

    def checks(self, sensor: int, without: Collection[int] = ()) -> dict[int, Check]:
        """Of a sensor's levels, steps, and movements over the span that shows a replay soonest.

        They rest on none of the sensors in `without`.
        """
        best = self.best_coupling(sensor)
        views = [LEVELS, STEPS, best[0]] if best else [LEVELS, STEPS]
        checks = {view: self._check(view, sensor, without) for view in views}
        return {view: check for view, check in checks.items() if check}

    def witnesses(self, sensor: int, without: Collection[int] = ()) -> set[int]:
        checks = self.checks(sensor, without).values()
        return {witness for check in checks for witness in check.witnesses}

    def level_witnesses(self, sensor: int) -> list[int]:
        """The sensors that its expected value rests on."""
        sensor = self.copies.get(sensor, sensor)
        return self.relation(sensor).predictor.witnesses if sensor in self.watched else []

    def couplings(self, sensor: int) -> list[tuple[int, CouplingCheck]]:
        """With the span of each."""
        checks = [(span, self._check(span, sensor, ())) for span in SPANS]
        return [(span, check) for span, check in checks if isinstance(check, CouplingCheck)]

    def best_coupling(self, sensor: int) -> tuple[int, CouplingCheck] | None:
        couplings = self.couplings(sensor)
        if self.drift_block:  # a faint coupling that held for one season may be gone the next
            longest = len(self.reference) / SEEN_TO_HOLD
            couplings = [pair for pair in couplings if pair[1].rows_to_alarm <= longest]
        return min(couplings, key=lambda pair: pair[1].rows_to_alarm, default=None)

    def is_new_regime(self, sensor: int, view: int, track: Track, rows: slice) -> bool:
        """Whether a failed check is one that an unsteady plant fails honestly."""
        check = self._check(view, sensor, ())
        if not self.drift_block or not isinstance(check, CouplingCheck):
            return False
        return check.is_idle(track, rows) or check.is_rewired(track, rows, view)

    def _fit(self, sensor: int, without: frozenset[int]) -> tuple[Relation, Errors]:
        if (sensor, without) not in self._relations:
            self._relations[sensor, without] = Relation.fit(
                self.regression(LEVELS), sensor, without
            )
        return self._relations[sensor, without]

    def _check(self, view: int, sensor: int, without: Collection[int]) -> Check | None:
        if without:
            usual = self._check(view, sensor, ())
            if usual is None or set(without).isdisjoint(usual.witnesses):
                return usual
        key = (view, sensor, frozenset(without))
        if key not in self._checks:
            self._checks[key] = self._calibrate(*key)
        return self._checks[key]

    def _calibrate(self, view: int, sensor: int, without: frozenset[int]) -> Check | None:
        if view == LEVELS:
            return ReadingCheck(*self._fit(sensor, without), self.allowance, self.drift_block)
        if view in SPANS:
            return CouplingCheck.calibrate(self.regression(view), sensor, without, self.allowance)
        if self.drift_block or self.scale.restlessness[sensor] > 1:
            return None  # an unsteady plant is full of honest steps, and a fast sensor has none
        return StepCheck.calibrate(self.regression(STEPS), sensor, without)
