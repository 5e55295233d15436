"""Time `fsviz.read` against `pandas.read_csv`, and on daily files against one of the same rows.

python benchmarks/reading.py [--rows 1000000] [--sensors 25] [--files 1000]
"""

import tempfile
import time
from collections.abc import Callable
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
@click.option("--files", default=1000, show_default=True)
@click.option("--repeats", default=3, show_default=True, help="The best of these many runs counts.")
def main(rows: int, sensors: int, files: int, repeats: int) -> None:
    values = np.random.default_rng(0).normal(50, 10, (sensors, rows)).round(4)
    readings = {f"sensor {number}": column for number, column in enumerate(values)}
    step = pd.Timedelta(seconds=max(86_400 * files // rows, 1))
    times = pd.date_range("2024-01-01", periods=rows, freq=step, unit="s")
    print(f"{'':<44}{'MB':>5}{'fsviz s':>9}{'other s':>9}{'ratio':>7}{'CPU ratio':>11}")

    def compare(name: str, source: Path, other: Callable[[], object]) -> None:
        if (shape := read(source).frame.shape) != (rows, sensors):
            raise click.ClickException(f"{name} was misread as {shape}.")
        (ours, our_cpu), (theirs, their_cpu) = _seconds([partial(read, source), other], repeats)
        print(
            f"{name:<44}{path.stat().st_size / 1e6:>5.0f}{ours:>9.2f}{theirs:>9.2f}"
            f"{ours / theirs:>7.2f}{our_cpu / their_cpu:>11.2f}"
        )

    with tempfile.TemporaryDirectory() as folder:
        path, days = Path(folder, "readings.csv"), Path(folder, "days")
        path.write_bytes(_csv(readings))
        compare("without times, against pandas", path, partial(pd.read_csv, path))
        day_first = _csv({"time": times.strftime("%d/%m/%Y %H:%M:%S")} | readings)
        path.write_bytes(day_first.replace(b",", b";").replace(b".", b","))
        continental = partial(pd.read_csv, path, sep=";", decimal=",")
        compare("day-first, decimal commas, against pandas", path, continental)
        path.write_bytes(_csv({"time": times} | readings))
        compare("with times, against pandas", path, partial(pd.read_csv, path))
        _write_in_pieces(path, days, files)
        compare(f"{files:,} files, against fsviz on one", days, partial(read, path))


def _write_in_pieces(path: Path, folder: Path, files: int) -> None:
    header, *lines = path.read_bytes().splitlines(keepends=True)
    folder.mkdir()
    for day in range(files):
        piece = lines[day * len(lines) // files : (day + 1) * len(lines) // files]
        (folder / f"day {day}.csv").write_bytes(b"".join([header, *piece]))


def _csv(columns: dict[str, Any]) -> bytes:
    output = pa.BufferOutputStream()
    pyarrow.csv.write_csv(pa.table(columns), output, pyarrow.csv.WriteOptions(quoting_style="none"))
    return output.getvalue().to_pybytes()


def _seconds(jobs: list[Callable[[], object]], repeats: int) -> np.ndarray:
    """Each job's shortest time on the wall clock, and on all processors. The jobs take turns."""
    runs = np.empty((repeats, len(jobs), 2))
    for repeat, place in np.ndindex(repeats, len(jobs)):
        wall, cpu = time.perf_counter(), time.process_time()
        jobs[place]()
        runs[repeat, place] = time.perf_counter() - wall, time.process_time() - cpu
    return runs.min(axis=0)


if __name__ == "__main__":
    main()
