"""Many statistics, computed in batches of bounded size and, for slow models, on every core."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np

from fsviz.models import Model
from fsviz.types import Floats

_BATCH_CELLS = 1_000_000
_BATCH_SECONDS = 0.2  # so that progress moves, and a stop takes effect
_SLOW_SECONDS = 1e-3  # under this, threads spend their time waiting for the interpreter


def workers(model: Model, rows: int, sensors: int) -> int:
    return joblib.cpu_count() if model.seconds(rows, sensors) > _SLOW_SECONDS else 1


def in_batches(
    score: Callable[[slice], Floats],
    count: int,
    model: Model,
    shape: tuple[int, int],
    report: Callable[[float], None],
) -> Floats:
    """Join `score` over slices of `range(count)`. One statistic reads `shape` new cells.

    The slices do not depend on the number of cores, and so neither does the result.
    """
    rows, sensors = shape
    fitting = _BATCH_CELLS // (sensors * (rows + sensors))
    size = max(1, min(fitting, int(_BATCH_SECONDS / model.seconds(rows, sensors))))
    slices = [slice(start, min(start + size, count)) for start in range(0, count, size)]
    threads = workers(model, rows, sensors)
    scores = np.empty((count, sensors))
    # Threads, because NumPy releases the interpreter and processes would need the data on disk.
    pool = ThreadPoolExecutor(threads)
    try:
        results = pool.map(score, slices) if threads > 1 else map(score, slices)
        for batch, result in zip(slices, results, strict=True):
            scores[batch] = result
            report(batch.stop / count)
    finally:
        pool.shutdown(cancel_futures=True)
    return scores
