"""Trials on public records, in time order."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import fsviz
from fsviz.detection.results import Incident
from fsviz.detection.runs import shared_rows
from fsviz.types import Mask, Sensor

FADE = 12  # rows over which a replay is blended in, so that no jump gives it away


class Source(NamedTuple):
    file: str
    day: int  # rows
    attack: int  # rows
    unused: tuple[str, ...] = ()  # random numbers, or hardly ever read


SOURCES = {
    "energy": Source("energydata_complete.csv", 144, 1440, ("rv1", "rv2")),
    "air quality": Source("AirQualityUCI.csv", 24, 480, ("NMHC(GT)",)),
    "gas turbine": Source("gt_2011.csv", 24, 480),
    "transformer": Source("ETTh1.csv", 24, 720),
    "water": Source("BATADAL_dataset03.csv", 24, 240),
}


def replays(folder: Path, attacks: int) -> Iterator[str]:
    """The first 45% is the reference, the attacker records the next 15%, and the rest is data."""
    figures = []
    for name, source in SOURCES.items():
        figures.append(replay_figures(folder, source, attacks))
        yield replay_line(name, *figures[-1])
    yield replay_line("mean", *np.mean(figures, axis=0))


def replay_line(name: str, flagged: float, named: float, innocent: float) -> str:
    return f"{name}: flagged {flagged:.3f}, named {named:.2f}, innocent {innocent:.2f}"


def replay_figures(folder: Path, source: Source, attacks: int) -> tuple[float, float, float]:
    frame = fsviz.read(_find(folder, source.file)).frame.drop(columns=list(source.unused))
    frame = frame.loc[:, frame.nunique() > 50]
    rng, length = np.random.default_rng(0), source.attack
    taped, live = int(0.45 * len(frame)), int(0.6 * len(frame))
    reference, data = frame[:taped], frame[live:]
    anyway = fsviz.scan(data, reference=reference).incidents
    blend = np.interp(range(length), [0, FADE, length - 1 - FADE, length - 1], [0, 1, 1, 0])
    named = innocent = 0
    for column in np.resize(rng.permutation(frame.shape[1]), attacks):
        start = int(rng.integers(len(data) - length))
        same_hour = [r for r in range(taped, live - length) if (live + start - r) % source.day == 0]
        tape = frame.iloc[rng.choice(same_hour) :, column].to_numpy()[:length]
        rows, sensor, forged = range(start, start + length), frame.columns[column], data.copy()
        honest = data.iloc[rows, column].to_numpy()
        forged.iloc[rows, column] = np.where(blend == 1, tape, honest + blend * (tape - honest))
        found = fsviz.scan(forged, reference=reference).incidents
        named += _pinpoints(found, sensor, rows) and not _pinpoints(anyway, sensor, rows)
        innocent += len(_named_in(found, rows) - _named_in(anyway, rows) - {sensor})
    flagged = _covered([range(one.start_row, one.stop_row) for one in anyway], len(data)).mean()
    return float(flagged), named / attacks, innocent / attacks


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
        closest = max(incidents, key=lambda incident: _shared(incident, rows))
        named += bool(_shared(closest, rows) and set(closest.sensors[:3]) & set(involved.split()))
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


def _shared(incident: Incident, rows: range) -> int:
    return shared_rows(incident.start_row, incident.stop_row, rows.start, rows.stop)


def _pinpoints(incidents: list[Incident], sensor: Sensor, rows: range) -> bool:
    lengths = [
        (_shared(one, rows), one.stop_row - one.start_row)
        for one in incidents
        if one.sensors[0] == sensor
    ]
    return any(shared >= len(rows) / 4 and whole <= 3 * len(rows) for shared, whole in lengths)


def _named_in(incidents: list[Incident], rows: range) -> set[Sensor]:
    return set().union(*(one.sensors for one in incidents if _shared(one, rows)))


def _covered(spans: list[range], rows: int) -> Mask:
    return np.isin(np.arange(rows), [row for span in spans for row in span])
