"""Trials on public records whose attacks were labelled by their publishers."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import fsviz
from benchmarks.detector.planted import shared
from fsviz.types import Mask


def batadal(folder: Path) -> Iterator[str]:
    """The competition's S: half for the delay of live alarms, half for balanced accuracy."""
    path = _find(folder, "BATADAL_dataset04.csv")
    result = fsviz.scan(path, reference=_find(folder, "BATADAL_dataset03.csv"))
    table, incidents = pd.read_csv(path.with_name("attacks.csv")), result.incidents
    starts = result.data.index.get_indexer(pd.to_datetime(table["start"]))
    attacks = [range(row, row + hours) for row, hours in zip(starts, table["hours"], strict=True)]
    ringing = _covered([range(one.alarm_row, one.stop_row) for one in incidents], len(result.data))
    attacked = _covered(attacks, len(result.data))
    lateness = [np.append(ringing[rows], True).argmax() / len(rows) for rows in attacks]
    accuracy = (ringing[attacked].mean() + (~ringing[~attacked]).mean()) / 2
    named = 0
    for rows, involved in zip(attacks, table["involved"], strict=True):
        closest = max(incidents, key=lambda incident: shared(incident, rows))
        named += bool(shared(closest, rows) and set(closest.sensors[:3]) & set(involved.split()))
    yield (
        f"S {(1 - np.mean(lateness) + accuracy) / 2:.3f}, "
        f"found {sum(late < 1 for late in lateness)} of {len(attacks)}, "
        f"an involved sensor among the first three in {named}, "
        f"clean hours alarmed {ringing[~attacked].mean():.3f}"
    )


def tennessee_eastman(folder: Path) -> Iterator[str]:
    """Faults in the reactor's cooling, from row 160 on. Its sensors are columns 9, 21 and 51."""
    for fault in (4, 11, 14):
        data = _find(folder, f"d{fault:02}_te.dat")
        for one in fsviz.scan(data, reference=_find(folder, "d00_te.dat")).incidents:
            yield f"fault {fault}: {', '.join(map(str, one.sensors))}; alarm at row {one.alarm_row}"


def _find(folder: Path, name: str) -> Path:
    for path in folder.rglob(name):
        return path
    raise SystemExit(f"There is no {name} in {folder}. docs/detector.md lists the records.")


def _covered(spans: list[range], rows: int) -> Mask:
    return np.isin(np.arange(rows), [row for span in spans for row in span])
