"""Measure the monitor against a scan, its pace and its memory, and a fleet's gain from workers.

python -m benchmarks.live [--records PATH]... [--only lies|pace|memory|fleet]...
"""

import copy
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

import fsviz
from benchmarks.detector.planted import lie_in, pinpoints, shared, unseen_records
from fsviz.simulation import demo_plant
from fsviz.simulation.copula import autoregression
from fsviz.training.chance import Chance
from fsviz.types import Floats

KINDS = ("replay", "offset", "ramp", "gain", "hold", "freeze")
LIES_EACH = 6  # in a record
AFTERWARDS = 400  # rows that are fed once a lie has ended
SENSORS, BATCH, REFERENCE_ROWS, FED_ROWS = 100, 60, 3000, 12_000
FLEET = 100  # records


def lies(paths: Sequence[Path]) -> Iterator[str]:
    records = enumerate(unseen_records(paths))
    parts = Parallel(n_jobs=-1)(delayed(_outcomes)(record, number) for number, record in records)
    honest = pd.DataFrame([part[0] for part in parts]).mean()
    yield "untouched, per record: " + ", ".join(f"{key} {n:.2f}" for key, n in honest.items())
    table = pd.DataFrame([row for part in parts for row in part[1:]])
    watched, scanned = table[["monitor", "scan"]].mean()
    yield f"{len(table)} lies named: monitor {watched:.2f}, scan {scanned:.2f}"
    for kind, own in table.groupby("kind"):
        alerted, delay = own["delay"].count(), own["delay"].median()
        yield f"{kind}: {alerted} of {len(own)} alerted, after a median {delay:.0f} rows"


def pace() -> Iterator[str]:
    for name, rows in (("steady", FED_ROWS), ("unsteady", FED_ROWS // 4)):
        plant = _plant(REFERENCE_ROWS + rows, steady=name == "steady")
        monitor, began = fsviz.Monitor(plant[:REFERENCE_ROWS]), time.process_time()
        _feed(monitor, plant[REFERENCE_ROWS:])
        speed = rows / (time.process_time() - began)
        yield f"{name}: {speed:,.0f} rows a second, {len(monitor.incidents)} incidents"


def memory() -> Iterator[str]:
    plant = _plant(REFERENCE_ROWS + FED_ROWS, steady=True)
    cuts = REFERENCE_ROWS, REFERENCE_ROWS + FED_ROWS // 10, len(plant)
    tracemalloc.start()
    monitor = fsviz.Monitor(plant[:REFERENCE_ROWS])
    for start, stop in pairwise(cuts):
        _feed(monitor, plant[start:stop])
        held, peak = (size / 1e6 for size in tracemalloc.get_traced_memory())
        yield f"after {stop - REFERENCE_ROWS:,} rows: {held:.1f} MB held, {peak:.0f} MB at the peak"
    tracemalloc.stop()


def fleet() -> Iterator[str]:
    """On the wall clock, from the command's start to its end, so the machine must be idle."""
    with tempfile.TemporaryDirectory() as scratch:
        (plants := Path(scratch, "plants")).mkdir()
        for seed in range(FLEET):
            demo_plant(seed, attacked=seed % 10 == 0).frame.to_csv(plants / f"{seed}.csv")
        for workers in ("1", "2"):
            command = [sys.executable, "-m", "fsviz", "fleet", str(plants), "--workers", workers]
            began = time.perf_counter()
            subprocess.run(
                [*command, "-o", f"{scratch}/{workers}"], check=True, capture_output=True
            )
            yield f"{FLEET} records on {workers}: {time.perf_counter() - began:.0f} s"


def _outcomes(record: Floats, number: int) -> list[dict[str, Any]]:
    """The record's own figures, and then each lie's. The rows are shared out as for a scan."""
    reference = pd.DataFrame(record[: int(0.45 * len(record))])
    data = pd.DataFrame(record[int(0.6 * len(record)) :])
    kinds = [KINDS[(LIES_EACH * number + count) % len(KINDS)] for count in range(LIES_EACH)]
    told = (
        (kind, lie_in(record, kind, False, Chance(2000, number, n))) for n, kind in enumerate(kinds)
    )
    planted = sorted(((kind, *lie) for kind, lie in told if lie), key=lambda lie: lie[2].start)
    monitor, fed, events, attacked = fsviz.Monitor(reference), 0, [], []
    for kind, sensor, rows, forged in planted:
        events += monitor.update(data[fed : rows.start])
        fed, lying, branch = rows.start, data.copy(), copy.deepcopy(monitor)
        lying.iloc[rows, sensor] = forged
        changed = branch.update(lying[rows.start : rows.stop + AFTERWARDS])
        scanned = fsviz.scan(lying, reference=reference).incidents
        attacked.append((kind, sensor, rows, changed, branch.incidents, scanned))
    events += monitor.update(data[fed:])
    anyway = fsviz.scan(data, reference=reference).incidents
    alerts = sum(one.event == "opened" for one in events)
    figures: list[dict[str, Any]] = [
        {"alerts": alerts, "standing": len(monitor.incidents), "in a scan": len(anyway)}
    ]
    for kind, sensor, rows, changed, watched, scanned in attacked:
        alarms = [one.alarm_row for one in changed if sensor in one.sensors and shared(one, rows)]
        figures.append(
            {
                "kind": kind,
                "monitor": pinpoints(watched, sensor, rows)
                > pinpoints(monitor.incidents, sensor, rows),
                "scan": pinpoints(scanned, sensor, rows) > pinpoints(anyway, sensor, rows),
                "delay": min(
                    (row + 1 - rows.start for row in alarms if row >= rows.start), default=None
                ),
            }
        )
    return figures


def _plant(rows: int, steady: bool) -> pd.DataFrame:
    """Ten slow causes. An unsteady plant has lively spells and calm ones."""
    rng = np.random.default_rng(0)
    causes = autoregression(rng.standard_normal((rows, SENSORS // 10)), 0.95)
    readings = causes @ rng.standard_normal((SENSORS // 10, SENSORS))
    liveliness = np.exp(autoregression(rng.standard_normal((rows, 1)), 0.999) * (not steady) / 2)
    readings = (readings + 0.3 * rng.standard_normal(readings.shape)) * liveliness
    return pd.DataFrame(readings, pd.date_range("2025", periods=rows, freq="s")).add_prefix("S")


def _feed(monitor: fsviz.Monitor, frame: pd.DataFrame) -> None:
    for start in range(0, len(frame), BATCH):
        monitor.update(frame[start : start + BATCH])


@click.command(help=__doc__)
@click.option("--records", type=click.Path(exists=True, path_type=Path), multiple=True)
@click.option("--only", type=click.Choice(["lies", "pace", "memory", "fleet"]), multiple=True)
def main(records: tuple[Path, ...], only: tuple[str, ...]) -> None:
    parts = {"lies": lies(records)} if records else {}
    with threadpool_limits(1):
        for name, lines in (parts | {"pace": pace(), "memory": memory(), "fleet": fleet()}).items():
            if name in only or not only:
                click.echo(f"\n{name}")
                for line in lines:
                    click.echo(f"  {line}")


if __name__ == "__main__":
    main()
