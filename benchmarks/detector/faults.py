"""Faults that really happened, as their publishers logged them, in scans with no options."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import fsviz
from benchmarks.detector.planted import shared
from fsviz.detection.flags import BAD, SUSPECT
from fsviz.detection.runs import clustered

LASTING = 24  # rows: the shortest fault that counts, and the longest pause within one
SLACK = 200  # rows by which an incident may outlast three times its fault


def real_faults(folder: Path) -> Iterator[str]:
    """Each NAME.parquet has a NAME.faults.csv with `sensor`, `start_row`, `stop_row` and `kind`."""
    for log in sorted(folder.rglob("*.faults.csv")):
        name = log.name.partition(".")[0]
        result = fsviz.scan(pd.read_parquet(log.with_name(f"{name}.parquet")))
        table, incidents = pd.read_csv(log), result.incidents
        logged = _marked(result.data, table)
        certain = _marked(result.data, table[~table["kind"].str.contains("^suspect|value kept")])
        found = [
            any(
                sensor in one.sensors
                and shared(one, rows)
                and one.stop_row - one.start_row <= 3 * len(rows) + SLACK
                for one in incidents
            )
            for sensor, rows in _lasting(certain)
        ]
        right = [
            logged[one.sensors][one.start_row : one.stop_row].any(axis=None) for one in incidents
        ]
        wronged = result.flags.isin([SUSPECT, BAD]).to_numpy()[~logged & result.data.notna()].mean()
        yield (
            f"{name}: {sum(found)} of {len(found)} faults found, "
            f"{sum(right)} of {len(right)} incidents on a fault, {wronged:.3f} wronged"
        )


def _marked(data: pd.DataFrame, log: pd.DataFrame) -> pd.DataFrame:
    marked = np.zeros(data.shape, bool)
    for fault in log.itertuples():
        marked[fault.start_row : fault.stop_row, data.columns.get_loc(fault.sensor)] = True
    return data.notna() & marked


def _lasting(marked: pd.DataFrame) -> Iterator[tuple[str, range]]:
    for sensor in marked:
        spans = (
            range(one[0], one[-1] + 1) for one in clustered(np.flatnonzero(marked[sensor]), LASTING)
        )
        yield from ((sensor, rows) for rows in spans if len(rows) >= LASTING)
