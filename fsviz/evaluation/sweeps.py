"""Run several settings on the same planted attacks, and hand over each result as it comes."""

import math
import statistics
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from fsviz.detection.windowed.timing import scoring_cost, slowness
from fsviz.errors import InputError
from fsviz.evaluation.bench import UNSCANNED, Bench, Untouched
from fsviz.evaluation.estimates import share
from fsviz.evaluation.metrics import Outcome, Performance, summarize
from fsviz.evaluation.scanner import Scanner
from fsviz.evaluation.scorecard import judge_planted
from fsviz.evaluation.trials import Plan, attacked_copy, attacks_per_copy
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.types import Progress, no_progress

Value = TypeVar("Value")

_COPIES_PER_YARDSTICK = 6  # it scans each whole, and need only show a gross gap
# At the pace that `Model.seconds` assumes: what one step takes at least, and for each reading.
_DEFAULT_SCAN_SECONDS = 0.33, 2.3e-6
_COPYING_SECONDS = 0.006, 5e-8


@dataclass(frozen=True)
class Run:
    """One attacked copy under one setting."""

    settings: Settings
    copy: int
    outcomes: tuple[Outcome, ...] = ()
    untouched: Untouched = UNSCANNED
    seconds: float = 0
    refusal: str = ""  # why the setting cannot be used on this record


@dataclass(frozen=True)
class Point(Generic[Value]):
    """All that is known so far of one candidate."""

    value: Value
    performance: Performance
    untouched: Untouched = UNSCANNED
    refusal: str = ""


@dataclass(frozen=True, eq=False)
class Sweep(Generic[Value]):
    """Settings are as on the Scan page, but the bench has left the excluded sensors out already."""

    bench: Bench
    candidates: Mapping[Value, Settings]
    plan: Plan
    yardstick: Settings | None = None  # the default detector, where it is no candidate

    def run(
        self, attacks: int, earlier: Sequence[Run] = (), progress: Progress = no_progress
    ) -> Iterator[Run]:
        """Each candidate meets a copy before any meets the next, so stopping early is fair.

        What is among the `earlier` runs is skipped, which resumes a sweep that was stopped.
        """
        bench, refused = self.bench, set()
        honest = bench.scanner(progress)
        bench.screen(honest)
        made: dict[int, tuple[Record, Scanner]] = {}
        for number, settings in self.missing(attacks, earlier):
            if settings in refused:
                continue
            if number not in made:
                copy = attacked_copy(bench.frame, bench.clean, self.plan, number)
                made = {number: (copy, bench.scanner(progress, copy))}
            try:
                yield self._run(settings, number, honest, *made[number])
            except InputError as error:
                refused.add(settings)
                yield Run(settings, number, refusal=str(error))

    def missing(self, attacks: int, runs: Sequence[Run]) -> list[tuple[int, Settings]]:
        """The runs still to do, by the number of their copy."""
        done = {(run.copy, run.settings) for run in runs}
        refused = {run.settings for run in runs if run.refusal}
        copies = self._copies(attacks)
        steps = [(number, each) for number in range(copies) for each in self.candidates.values()]
        if self.yardstick:
            steps += [(n, self.yardstick) for n in range(math.ceil(copies / _COPIES_PER_YARDSTICK))]
        return [
            step for step in dict.fromkeys(steps) if step[1] not in refused and step not in done
        ]

    def points(self, attacks: int, runs: Sequence[Run]) -> list[Point[Value]]:
        runs = [run for run in runs if run.copy < self._copies(attacks)]
        return [_point(value, settings, runs) for value, settings in self.candidates.items()]

    def yardstick_point(self, runs: Sequence[Run]) -> Point[None] | None:
        point = _point(None, self.yardstick, runs) if self.yardstick else None
        return point if point and point.performance.attacks else None

    def seconds_left(self, attacks: int, runs: Sequence[Run]) -> float:
        """By the pace of each setting's own runs, and before those by an estimate."""
        missing = self.missing(attacks, runs)
        seconds = len({number for number, _ in missing}) * self._seconds_for(_COPYING_SECONDS)
        if not self.bench.is_screened and not self.yardstick:
            seconds += self._seconds_for(_DEFAULT_SCAN_SECONDS)
        shared: dict[Settings, float] = {}
        for settings in dict.fromkeys(settings for _, settings in missing):
            whole, each = self._estimate(settings)
            if timed := [run.seconds for run in runs if run.settings == settings]:
                each = statistics.mean(timed)
            own = each * sum(settings == other for _, other in missing)
            own += 0 if self.bench.has_scanned(settings) else whole
            # Budgets of the default detector share one scan.
            key = replace(settings, budget=None) if settings.uses_default_detector else settings
            shared[key] = max(own, shared.get(key, 0))
        return seconds + sum(shared.values())

    def _copies(self, attacks: int) -> int:
        return math.ceil(attacks / attacks_per_copy(self.bench.clean, self.plan))

    def _run(
        self, settings: Settings, number: int, honest: Scanner, copy: Record, attacked: Scanner
    ) -> Run:
        before = self.bench.honest_scan(settings, honest)
        began = time.perf_counter()
        incidents = (
            attacked.near_attacks(before.findings)
            if before.findings
            else attacked.by_default(settings)
        )
        truth = [*self.bench.truth, *copy.truth]
        outcomes = tuple(
            judge_planted(attack, incidents, before.incidents, truth, copy.frame.index)
            for attack in copy.truth
        )
        return Run(settings, number, outcomes, before.summary, time.perf_counter() - began)

    def _estimate(self, settings: Settings) -> tuple[float, float]:
        """The seconds for the scan of the untouched record, and for each attacked copy."""
        if settings.uses_default_detector:
            return (whole := self._seconds_for(_DEFAULT_SCAN_SECONDS)), whole
        bench, sensors = self.bench, self.bench.frame.shape[1]
        cost = scoring_cost(bench.reference_rows, bench.tested_rows, sensors, settings)
        naming = sensors * cost.one_statistic
        touched = min((self.plan.rows + (settings.window or 0)) / bench.tested_rows, 1)
        each = attacks_per_copy(bench.clean, self.plan) * (touched * cost.windows + naming / 2)
        return cost.thresholds + cost.windows + 2 * naming, each

    def _seconds_for(self, step: tuple[float, float]) -> float:
        return slowness() * (step[0] + step[1] * self.bench.frame.size)


def _point(value: Value, settings: Settings, runs: Sequence[Run]) -> Point[Value]:
    own = [run for run in runs if run.settings == settings]
    refusal = next((run.refusal for run in own if run.refusal), "")
    if refusal or not own:
        return Point(value, summarize([]), refusal=refusal)
    outcomes = [outcome for run in own for outcome in run.outcomes]
    caught = sum(outcome.detected for outcome in outcomes)
    # Each copy also has the false incidents of the untouched record.
    alarms = caught + len(own) * own[0].untouched.false_incidents
    precision = share(caught, alarms, trials=len(outcomes))
    found = replace(summarize(outcomes), detection_precision=precision)
    return Point(value, found, own[0].untouched)
