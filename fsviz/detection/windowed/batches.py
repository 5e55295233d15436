"""Many statistics, computed in batches of bounded size and, for slow models, on every core."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import joblib
import numpy as np

from fsviz.models import Model
from fsviz.types import Floats

# Scores one batch. It holds only the rows that it needs, as it may be sent to another process.
Job: TypeAlias = Callable[[], Floats]

_BATCH_CELLS = 1_000_000
_BATCH_SECONDS = 0.2  # so that progress moves, and a stop takes effect
_BATCHES_PER_ROUND = 4  # for each core
# Under these, for one statistic and for all of them, handing the work out costs more than it saves.
_SLOW_SECONDS = 1e-3
_LONG_SECONDS = 1.0


def workers(seconds_each: float, count: int) -> int:
    slow = seconds_each > _SLOW_SECONDS and seconds_each * count > _LONG_SECONDS
    return joblib.cpu_count() if slow else 1


def in_batches(
    job: Callable[[slice], Job],
    count: int,
    model: Model,
    shape: tuple[int, int],
    report: Callable[[float], None],
) -> Floats:
    """Join the scores for slices of `range(count)`. One statistic reads `shape` new cells.

    The slices do not depend on the number of cores, and so neither does the result.
    """
    (rows, sensors), seconds = shape, model.seconds(*shape)
    size = max(1, min(_BATCH_CELLS // (sensors * (rows + sensors)), int(_BATCH_SECONDS / seconds)))
    slices = [slice(start, min(start + size, count)) for start in range(0, count, size)]
    cores = workers(seconds, count)
    results = _spread(job, slices, model, cores) if cores > 1 else (job(each)() for each in slices)
    scores = np.empty((count, sensors))
    for batch, result in zip(slices, results, strict=True):
        scores[batch] = result
        report(batch.stop / count)
    return scores


def _spread(
    job: Callable[[slice], Job], slices: list[slice], model: Model, cores: int
) -> Iterator[Floats]:
    parallel = joblib.Parallel(
        cores,
        prefer="processes" if model.needs_processes else "threads",
        batch_size=1,
        pre_dispatch="1.5 * n_jobs",
        max_nbytes=None,  # or joblib would pass the readings through files
        idle_worker_timeout=60,
    )
    # In rounds, since leaving a call half done would kill workers that other users' scans share.
    size = _BATCHES_PER_ROUND * cores
    for start in range(0, len(slices), size):
        yield from parallel(joblib.delayed(job(each))() for each in slices[start : start + size])
