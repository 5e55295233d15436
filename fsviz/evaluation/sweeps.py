"""Run several settings on the same planted attacks, and hand over each result as it comes."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Generic, TypeVar

import pandas as pd

import fsviz
from fsviz.detection.windowed import estimate_seconds
from fsviz.errors import InputError
from fsviz.evaluation.metrics import Outcome, Performance, judge_scan, summarize
from fsviz.evaluation.trials import Plan, Trial, attack_rows, cut_trial
from fsviz.settings import Settings
from fsviz.types import Progress, no_progress

Value = TypeVar("Value")


@dataclass(frozen=True)
class Run:
    """One trial under one setting: a scan of the clean stretch and one of the attacked."""

    settings: Settings
    trial: int
    outcomes: tuple[Outcome, ...] = ()
    seconds: float = 0  # for one scan
    refusal: str = ""  # why the setting cannot be used on these rows


@dataclass(frozen=True)
class Point(Generic[Value]):
    """All that is known so far of one candidate."""

    value: Value
    performance: Performance
    seconds: float
    refusal: str


@dataclass(frozen=True, eq=False)
class Sweep(Generic[Value]):
    clean: pd.DataFrame
    candidates: Mapping[Value, Settings]
    plan: Plan

    @property
    def attack_rows(self) -> int:
        windows = [settings.window or 0 for settings in self.candidates.values()]
        return attack_rows(len(self.clean), max(windows, default=0))

    def run(
        self, trials: int, earlier: Sequence[Run] = (), progress: Progress = no_progress
    ) -> Iterator[Run]:
        """Each candidate meets a trial before any meets the next, so stopping early is fair.

        What is among the `earlier` runs is skipped, which resumes a sweep that was stopped.
        """
        refused = set()
        cut: dict[int, Trial] = {}
        for number, settings in self.missing(trials, earlier):
            if settings in refused:
                continue
            if number not in cut:
                cut = {number: cut_trial(self.clean, self.plan, number, self.attack_rows)}
            try:
                yield _run(cut[number], number, settings, progress)
            except InputError as error:
                refused.add(settings)
                yield Run(settings, number, refusal=str(error))

    def missing(self, trials: int, runs: Sequence[Run]) -> list[tuple[int, Settings]]:
        """The trials still to run, by number."""
        done = {(run.trial, run.settings) for run in runs}
        refused = {run.settings for run in runs if run.refusal}
        return [
            (number, settings)
            for number in range(trials)
            for settings in dict.fromkeys(self.candidates.values())
            if settings not in refused and (number, settings) not in done
        ]

    def points(self, runs: Sequence[Run]) -> list[Point[Value]]:
        points = []
        for value, settings in self.candidates.items():
            own = {run.trial: run for run in runs if run.settings == settings}.values()
            refusal = next((run.refusal for run in own if run.refusal), "")
            outcomes = [] if refusal else [outcome for run in own for outcome in run.outcomes]
            seconds = pd.Series([run.seconds for run in own], dtype=float).median()
            points.append(Point(value, summarize(outcomes), seconds, refusal))
        return points

    def seconds_left(self, trials: int, runs: Sequence[Run]) -> float:
        """From the scans so far and, for a model that has had none, its own estimate."""
        rows, sensors = 2 * self.attack_rows, self.clean.shape[1]
        pace = {point.value: point.seconds for point in self.points(runs)}
        quickest = min((run.seconds for run in runs if not run.refusal), default=0)

        def seconds(value: Value, settings: Settings) -> float:
            if not math.isnan(pace[value]):
                return pace[value]
            if settings.uses_default_detector:
                return quickest
            return quickest + estimate_seconds(rows, rows, sensors, settings)

        each = {settings: seconds(value, settings) for value, settings in self.candidates.items()}
        return sum(2 * each[settings] for _, settings in self.missing(trials, runs))


def _run(trial: Trial, number: int, settings: Settings, progress: Progress) -> Run:
    options = asdict(replace(settings, seed=settings.seed + number))
    began = time.perf_counter()
    outcomes = tuple(
        judge_scan(
            fsviz.scan(record.frame, reference=trial.reference, progress=progress, **options),
            record.truth[0] if record.truth else None,
        )
        for record in (trial.clean, trial.attacked)
    )
    return Run(settings, number, outcomes, (time.perf_counter() - began) / len(outcomes))
