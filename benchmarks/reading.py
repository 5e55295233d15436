"""Time `fsviz.read` against `pandas.read_csv` on a clean file, and on a continental one.

python benchmarks/reading.py [--rows 1000000] [--sensors 25]
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from fsviz.records import read


@click.command(help=__doc__)
@click.option("--rows", default=1_000_000, show_default=True)
@click.option("--sensors", default=25, show_default=True)
@click.option("--repeats", default=3, show_default=True, help="The best of these many runs counts.")
def main(rows: int, sensors: int, repeats: int) -> None:
    print(f"{'file':<28}{'MB':>5}{'fsviz s':>9}{'pandas s':>10}{'ratio':>7}{'CPU ratio':>11}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "readings.csv")
        for name, content, pandas_options in _files(rows, sensors):
            path.write_bytes(content)
            if (shape := read(path).frame.shape) != (rows, sensors):
                raise click.ClickException(f"{name} was misread as {shape}.")
            ours, our_cpu = _seconds(partial(read, path), repeats)
            theirs, their_cpu = _seconds(partial(pd.read_csv, path, **pandas_options), repeats)
            print(
                f"{name:<28}{len(content) / 1e6:>5.0f}{ours:>9.2f}{theirs:>10.2f}"
                f"{ours / theirs:>7.2f}{our_cpu / their_cpu:>11.2f}"
            )


def _files(rows: int, sensors: int) -> Iterator[tuple[str, bytes, dict[str, Any]]]:
    """Each file's name and content, and what pandas must be told to read its numbers."""
    values = np.random.default_rng(0).normal(50, 10, (sensors, rows)).round(4)
    readings = {f"sensor {number}": column for number, column in enumerate(values)}
    times = pd.date_range("2024-01-01", periods=rows, freq="min", unit="s")
    yield "clean, with times", _csv({"time": times} | readings), {}
    yield "clean, without times", _csv(readings), {}
    day_first = _csv({"time": times.strftime("%d/%m/%Y %H:%M")} | readings)
    continental = day_first.replace(b",", b";").replace(b".", b",")
    yield "day-first, decimal commas", continental, {"sep": ";", "decimal": ","}


def _csv(columns: dict[str, Any]) -> bytes:
    output = pa.BufferOutputStream()
    pyarrow.csv.write_csv(pa.table(columns), output, pyarrow.csv.WriteOptions(quoting_style="none"))
    return output.getvalue().to_pybytes()


def _seconds(job: Callable[[], object], repeats: int) -> tuple[float, float]:
    """The shortest time on the wall clock, and on all processors together."""
    runs = []
    for _ in range(repeats):
        wall, cpu = time.perf_counter(), time.process_time()
        job()
        runs.append((time.perf_counter() - wall, time.process_time() - cpu))
    return min(wall for wall, _ in runs), min(cpu for _, cpu in runs)


if __name__ == "__main__":
    main()
