"""Time the methods, and show how a scan's time and memory grow with the rows.

python -m benchmarks.speed [--only methods|scaling|wide|cores] [--records PATH]...
"""

import os
import statistics
import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import click
import joblib
import numpy as np
from threadpoolctl import threadpool_limits

import fsviz
from fsviz.detection.windowed import estimate_seconds
from fsviz.evaluation.methods import PAPER_NAMES
from fsviz.settings import Settings
from fsviz.simulation import Simulation, network
from fsviz.simulation.copula import autoregression, draw
from fsviz.training.records import files, table_in
from fsviz.types import Floats

MB_SM: dict[str, Any] = {"model": "gaussian", "bootstrap": "simple", "window": 500, "step": 50}
SHAPES = ((1_000_000, 25), (50_000, 200))
WIDE, REAL_SENSORS = (10_000, 500), 300
REFERENCE_ROWS = 10_000
ALL_CORES = joblib.cpu_count()


def methods() -> Iterator[list[str]]:
    """One unit is two covariances and two inverses of 1,000 x 25 rows in plain NumPy."""
    first, second, history, long = _records(25, 1000, 1000, REFERENCE_ROWS, 1_000_000)
    jobs: dict[str, Callable[[], object]] = {
        f"{name}, one statistic": partial(
            fsviz.feature_scores, first, second, model=model, divergence=divergence
        )
        for (model, divergence), name in PAPER_NAMES.items()
    }
    for name, reference, options in (("MB-SM", first, MB_SM), ("Default", history, {})):
        for rows in (10_000, 1_000_000):
            job = partial(fsviz.scan, long[:rows], reference=reference, **options)
            jobs[f"{name} scan, {rows:,} x 25"] = job

    yield ["Job", "ms", "Units"]
    for name, work in jobs.items():
        unit = _cpu_seconds(lambda: [np.linalg.inv(np.cov(rows.T)) for rows in (first, second)])
        seconds = _cpu_seconds(work)
        yield [name, _rounded(1000 * seconds), _rounded(seconds / unit)]


def scaling() -> Iterator[list[str]]:
    yield ["Scan", "Rows x sensors", "Seconds", "For a tenth", "Ratio", "Extra memory / data"]
    for rows, sensors in SHAPES:
        reference, data = _records(sensors, REFERENCE_ROWS, rows)
        for name, options in (("MB-SM", MB_SM), ("Default", {})):
            tenth, whole = (
                partial(fsviz.scan, part, reference=reference, **options)
                for part in (data[: rows // 10], data)
            )
            short, long = _cpu_seconds(tenth), _cpu_seconds(whole)
            figures = long, short, long / short, _peak_bytes(whole) / data.nbytes
            yield [name, f"{rows:,} x {sensors}", *map(_rounded, figures)]


def wide(paths: Sequence[Path]) -> Iterator[list[str]]:
    """Scan the records' sensors side by side, or else the most that a scan takes. Run it alone."""
    import resource  # which Windows lacks

    rng, (rows, sensors) = np.random.default_rng(0), WIDE
    if paths:
        tables = [table_in(file) for file in files(paths).values()]
        data = np.hstack([one[:rows] for one in tables if len(one) >= rows])[:, :REAL_SENSORS]
    else:
        causes = autoregression(rng.standard_normal((rows, sensors // 10)), 0.95)
        data = causes @ rng.standard_normal((sensors // 10, sensors)) + rng.standard_normal(WIDE)
    seconds = timeit.timeit(partial(fsviz.scan, data), number=1, timer=time.process_time)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    yield ["Rows x sensors", "Seconds", "Peak MB of the process"]
    yield [f"{rows:,} x {data.shape[1]}", _rounded(seconds), _rounded(megabytes)]


def cores() -> Iterator[list[str]]:
    """On the wall clock, so the machine must be idle."""
    reference, data = _records(25, 1000, 10_000)
    yield ["Scan of 10,000 x 25", "Seconds on 1 core", f"On {ALL_CORES}", "Estimated"]
    for model, divergence in (("knn", "ks"), ("flow", "fisher")):
        options = {**MB_SM, "model": model}
        scan = partial(fsviz.scan, data, reference=reference, **options)
        alone = timeit.timeit(scan, number=1)
        with _cores(ALL_CORES):
            together = timeit.timeit(scan, number=1)
            estimate = estimate_seconds(len(reference), len(data), 25, Settings(**options))
        yield [PAPER_NAMES[model, divergence], *map(_rounded, (alone, together, estimate))]


PARTS = ("methods", "scaling", "wide", "cores")


@click.command(help=__doc__)
@click.option("--only", type=click.Choice(PARTS), help="Run one part.")
@click.option(
    "--records", type=click.Path(path_type=Path), multiple=True, help="For the wide scan."
)
def main(only: str | None, records: tuple[Path, ...]) -> None:
    parts = dict(zip(PARTS, (methods(), scaling(), wide(records), cores()), strict=True))
    fsviz.scan(*_records(3, 1000))  # loads every library, which the limit below must know of
    with threadpool_limits(1), _cores(1):
        for part in [only] if only else PARTS:
            for number, row in enumerate(parts[part]):
                click.echo(f"| {' | '.join(row)} |")
                if number == 0:
                    click.echo("|" + "---|" * len(row))
            click.echo()


def _records(sensors: int, *lengths: int) -> list[Floats]:
    """Clean rows of the paper's grid network."""
    matrix, rng = network(Simulation(sensors=sensors)).correlation, np.random.default_rng(0)
    return [draw(matrix, rows, rng) for rows in lengths]


def _cores(count: int) -> Any:
    return mock.patch.dict(os.environ, LOKY_MAX_CPU_COUNT=str(count))


def _cpu_seconds(work: Callable[[], object]) -> float:
    """The median of three runs, or of as many more as fill a third of a second; one if slow."""
    runs: list[float] = []
    while (len(runs) < 3 and sum(runs) < 10) or sum(runs) < 1 / 3:
        runs.append(timeit.timeit(work, number=1, timer=time.process_time))
    return statistics.median(runs)


def _peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _rounded(figure: float) -> str:
    return f"{float(f'{figure:.2g}'):,g}"


if __name__ == "__main__":
    main()
