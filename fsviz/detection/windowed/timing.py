"""How long a scan will take: each model's growth in rows and sensors, at this machine's pace."""

import time
from functools import cache
from typing import NamedTuple

import numpy as np

from fsviz.detection.windowed.batches import workers
from fsviz.detection.windowed.plan import baseline_rows, bootstrap_draws, window_and_step
from fsviz.models import Model, build_model
from fsviz.settings import Settings

_TRIAL_ROWS, _TRIAL_WINDOW, _TRIAL_SENSORS = 3000, 300, 16
_TRIAL_SECONDS = 0.005
_GAIN_OF_A_CORE = 0.6  # for each beyond the first: they share memory, and wait for the slowest
_SECONDS_TO_START_WORKERS = 1.0
# Describing the incidents and each sensor's protection, which learns from a bounded stretch.
_DESCRIBING_SECONDS, _DESCRIBING_SECONDS_PER_CELL, _MOST_DESCRIBED_CELLS = 0.15, 5e-7, 1_000_000
_PREPARING_SECONDS_PER_CELL = 3e-8


class Cost(NamedTuple):
    """In seconds, on all the cores that will be used."""

    thresholds: float
    windows: float
    one_statistic: float  # against the whole baseline, as naming a suspect takes several


def estimate_seconds(
    reference_rows: int, query_rows: int, sensors: int, settings: Settings
) -> float:
    """Roughly how long a whole scan takes on this machine, if it has nothing else to do."""
    cost = scoring_cost(reference_rows, query_rows, sensors, settings)
    cells = (reference_rows + query_rows) * sensors
    describing = _DESCRIBING_SECONDS_PER_CELL * min(cells, _MOST_DESCRIBED_CELLS)
    around = _DESCRIBING_SECONDS + describing + _PREPARING_SECONDS_PER_CELL * cells
    starts_workers = build_model(settings).needs_processes and workers(cost.one_statistic, 200) > 1
    around += _SECONDS_TO_START_WORKERS * starts_workers
    return cost.thresholds + cost.windows + sensors * cost.one_statistic + slowness() * around


def scoring_cost(reference_rows: int, query_rows: int, sensors: int, settings: Settings) -> Cost:
    by_time = settings.bootstrap != "simple"  # as "auto" is on nearly every real record
    window, step = window_and_step(reference_rows, query_rows, sensors, settings, by_time)
    rows = window + baseline_rows(reference_rows, window, settings)
    model = build_model(settings)
    pace = _slowness_of(model)

    def seconds(rows: int, count: int) -> float:
        each = model.seconds(rows, sensors)
        return pace * each * count / (1 + _GAIN_OF_A_CORE * (workers(each, count) - 1))

    windows = max(0, query_rows - window) // step + 1
    return Cost(
        seconds(rows, bootstrap_draws(settings.alpha)),
        seconds(rows if model.rereads_baseline else window, windows),
        seconds(rows, 1),
    )


def slowness() -> float:
    """How many times longer plain array work takes here than `Model.seconds` assumes."""
    return _slowness_of(build_model(Settings(model="marginal")))


@cache
def _slowness_of(model: Model) -> float:
    """By a few bootstrap draws on made-up sensors. CPU time, so that a busy moment doesn't last."""
    rng = np.random.default_rng(0)
    pool = rng.normal(size=(_TRIAL_ROWS, 4)) @ rng.normal(scale=0.5, size=(4, _TRIAL_SENSORS))
    pool += rng.normal(scale=0.3, size=pool.shape)
    expected = model.seconds(*pool.shape)
    picks = np.tile(np.arange(_TRIAL_ROWS), (max(1, int(_TRIAL_SECONDS / expected)), 1))

    def trial() -> float:
        began = time.thread_time()
        rows = pool.take(picks, axis=0)
        model.scores(model.fit(rows[:, :-_TRIAL_WINDOW]), model.fit(rows[:, -_TRIAL_WINDOW:]))
        return time.thread_time() - began

    # The first pays for imports. A clock too coarse to see the work reads 0.
    return min(trial(), trial()) / (len(picks) * expected) or 1.0
