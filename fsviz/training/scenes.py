"""One record to learn from: cut, thinned or turned round, with several lies planted in it."""

from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.signals.cycle import find_period
from fsviz.detection.default.signals.scaling import Scale
from fsviz.detection.runs import flat_runs
from fsviz.training.chance import Chance
from fsviz.training.lies import BRIEF, LIES, Target, told
from fsviz.types import Floats, Ints

MOST_CELLS = 130_000


@dataclass(frozen=True)
class Planted:
    name: str
    sensor: int
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Scene:
    readings: Floats
    seam: int  # the rows before it are the reference
    lies: list[Planted]


def varied(record: Floats, chance: Chance) -> Floats:
    """A real record as another logger might have kept it. That makes many plants out of few."""
    every = int(chance.choice([1, 1, 1, 2, 3, 4, 6]).clip(max=max(len(record) // 1500, 1)))
    blocks = record[: len(record) // every * every].reshape(-1, every, record.shape[1])
    record = blocks.mean(axis=1) if chance.happens(0.5) else blocks[:, 0]
    shortest = min(len(record), 400 if chance.happens(0.2) else 3000)
    record = record[chance.span(len(record), shortest, 1.5 * len(record))]
    most = min(record.shape[1], MOST_CELLS // len(record))
    count = most if chance.happens(0.5) else chance.integers(min(3, most), most + 1)
    return record[:: 1 if chance.happens(0.65) else -1, chance.permutation(record.shape[1])[:count]]


def scene(record: Floats, chance: Chance, names: tuple[str, ...] = tuple(LIES)) -> Scene:
    shown, taped, seam = _divided(len(record), chance)
    honest = record[shown]
    readings, lies = honest.copy(), list[Planted]()
    movers = [s for s, one in enumerate(honest.T) if len(np.unique(one[~np.isnan(one)])) > 1]
    weights = np.array([LIES[name].weight for name in names])
    standard = np.nan_to_num(Scale.of(honest.T).standard(honest.T))
    day = max(find_period(standard), 1)
    count = chance.integers(1, min(len(movers), 12) + 2) if movers else 0
    for brief in [False] * count + [True] * min(chance.poisson(2), count):
        name = str(chance.choice(names, p=weights / weights.sum()))
        rows = _rows(
            chance, *((0, seam) if seam and chance.happens(0.06) else (seam, len(honest))), brief
        )
        sensors = [int(chance.choice(movers))]
        rests = flat_runs(honest[seam:, sensors[0]], 12) + seam
        if name == "freeze" and len(rests) and chance.happens(0.6):  # it never comes to rest
            start, stop = chance.choice(rests).tolist()
            rows = slice(max(start - 1, seam), stop)
        if chance.happens(0.3 if name == "replay" else 0.05):
            sensors.append(_accomplice(chance, standard, sensors[0], movers))
        tape = record[_played(chance, shown[rows], taped, day)]
        for sensor in sensors:
            near = [lie for lie in lies if lie.sensor == sensor]
            if all(lie.stop + 20 < rows.start or rows.stop + 20 < lie.start for lie in near):
                forged = told(name, Target(honest, sensor, rows, tape, chance))
                if forged is not None:
                    readings[rows, sensor] = forged
                    lies.append(Planted(name, sensor, rows.start, rows.stop))
    return _as_exported(Scene(readings, seam, lies), chance)


def _divided(rows: int, chance: Chance) -> tuple[Ints, Ints, int]:
    """The rows that are scanned, those that only the attacker has, and the reference's length."""
    taped = rows // 7
    share = chance.scale(0.03, 0.25) if chance.happens(0.3) else chance.uniform(0.3, 0.7)
    seam = 0 if chance.happens(0.35) else max(int(share * (rows - taped)), 50)
    first = seam if chance.happens(0.6) else 0
    return np.r_[:first, first + taped : rows], np.arange(first, first + taped), seam


def _rows(chance: Chance, first: int, last: int, brief: bool) -> slice:
    rows = last - first
    if brief:
        span = chance.span(rows, 1 if chance.happens(0.4) else 8, BRIEF)
    elif chance.happens(0.1):  # it goes on to the last row
        span = slice(max(rows - int(chance.scale(0.03, 1.6) * rows), 0), rows)
    else:
        span = chance.span(rows, max(rows / 60, 30), rows * (0.7 if chance.happens(0.15) else 0.3))
    return slice(first + span.start, first + span.stop)


def _played(chance: Chance, rows: Ints, taped: Ints, day: int) -> Ints:
    """The taped rows that stand in for `rows`: often at the same time of day, and on a loop."""
    day = day if chance.happens(0.7) else 1
    taped = taped[: len(taped) // day * day or None]
    later = chance.integers(max(len(taped) - len(rows), 0) // day + 1) * day
    return taped[((rows[0] - taped[0]) % day + later + np.arange(len(rows))) % len(taped)]


def _accomplice(chance: Chance, standard: Floats, sensor: int, movers: list[int]) -> int:
    """Mostly the closest neighbour, who would else give the lie away."""
    changes = np.diff(standard[movers])
    closeness = np.abs(changes @ np.diff(standard[sensor])) / (changes.std(axis=1) + 1e-9)
    closeness[movers.index(sensor)] = -1
    return movers[closeness.argmax()] if chance.happens(0.8) else int(chance.choice(movers))


def _as_exported(scene: Scene, chance: Chance) -> Scene:
    """With gaps, and with a total that is computed from two readings, true or false."""
    readings, lies = scene.readings, scene.lies
    rows, sensors = readings.shape
    if chance.happens(0.12):
        parts = chance.permutation(sensors)[:2]
        sizes = np.nan_to_num(np.nanstd(readings[:, parts], axis=0)) + 1e-12
        readings = np.column_stack([readings, readings[:, parts] @ (1 / sizes)])
        spoiled = [lie for lie in lies if lie.sensor in parts]
        lies = lies + [Planted("computed", sensors, lie.start, lie.stop) for lie in spoiled]
    if chance.happens(0.1):
        readings[chance.random(readings.shape) < chance.scale(0.002, 0.1)] = np.nan
    for _ in range(chance.poisson(0.5)):
        silent = chance.random(readings.shape[1]) < chance.choice([0.1, 0.3, 1])
        span = chance.span(rows, 3, rows / 6)
        hidden = [one.sensor for one in lies if one.start < span.stop and span.start < one.stop]
        silent[hidden] = False
        readings[span, silent] = np.nan
    return Scene(readings, scene.seam, lies)
