"""Run several settings on the same planted attacks, and hand over each result as it comes."""

import statistics
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Generic, TypeVar

import pandas as pd

import fsviz
from fsviz.detection.windowed import estimate_seconds
from fsviz.errors import InputError
from fsviz.evaluation.metrics import Outcome, Performance, judge_attacked, judge_clean, summarize
from fsviz.evaluation.trials import (
    QUERY_PARTS,
    REFERENCE_PARTS,
    Plan,
    Trial,
    attack_rows,
    cut_trial,
)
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

    @property
    def reference_rows(self) -> int:
        return REFERENCE_PARTS * self.attack_rows

    @property
    def tested_rows(self) -> int:
        return QUERY_PARTS * self.attack_rows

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
        """The default detector has no estimate of its own, so it counts as 0 until it has run."""
        paces = {settings: self._pace(settings, runs) for settings in self.candidates.values()}
        return sum(2 * paces[settings] for _, settings in self.missing(trials, runs))

    def _pace(self, settings: Settings, runs: Sequence[Run]) -> float:
        """One scan's seconds: measured with these settings or this model, or else estimated."""
        alike = [run for run in runs if run.settings.model == settings.model and not run.refusal]
        if timed := [run for run in alike if run.settings == settings] or alike:
            return statistics.median(run.seconds for run in timed)
        if settings.uses_default_detector:
            return 0
        return estimate_seconds(
            self.reference_rows, self.tested_rows, self.clean.shape[1], settings
        )


def _run(trial: Trial, number: int, settings: Settings, progress: Progress) -> Run:
    options = asdict(replace(settings, seed=settings.seed + number))
    began = time.perf_counter()
    honest, attacked = (
        fsviz.scan(record.frame, reference=trial.reference, progress=progress, **options)
        for record in (trial.clean, trial.attacked)
    )
    seconds = (time.perf_counter() - began) / 2
    outcomes = judge_clean(honest), judge_attacked(attacked, trial.attacked.truth[0], honest)
    return Run(settings, number, outcomes, seconds)
