"""A scene is one record to learn from, with or without a reference, and the lies planted in it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import cycle

import numpy as np

from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.cycle import find_period
from fsviz.detection.default.signals.scaling import Scale
from fsviz.detection.default.signals.section import Section
from fsviz.detection.runs import flat_runs
from fsviz.training.chance import Chance
from fsviz.training.lies import BRIEF, LIES, Target, told
from fsviz.types import Floats, Ints

MOST_LIES = 12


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

    @cached_property
    def channels(self) -> Channels:
        return Channels.of(self.readings)

    @property
    def section(self) -> Section:
        parts = np.split(self.readings, [self.seam])
        return Section.of(self.channels.sensors, *map(self.channels.series, parts))


def scene(record: Floats, chance: Chance, alone: bool = False) -> Scene:
    """With several liars; or with one `alone`, which may lie more than once."""
    shown, taped, seam = _divided(len(record), chance)
    honest = record[shown]
    readings, lies = honest.copy(), list[Planted]()
    movers = np.flatnonzero(np.fmax.reduce(honest) > np.fmin.reduce(honest)).tolist()
    scale, weights = Scale.of(honest.T), np.array([lie.weight for lie in LIES.values()])
    standard = np.nan_to_num(scale.standard(honest.T))
    day, precision = max(find_period(standard), 1), _precision(standard) * scale.spread[:, 0]
    count = chance.integers(0, min(len(movers), MOST_LIES) + 2)
    # Brief lies hardly disturb the others, so a scene has room for more of them.
    briefs = [False] * count + [True] * chance.poisson(3)
    briefs = [chance.happens(0.3)] * (1 + chance.happens(0.3)) if alone else briefs
    for sensor, brief in zip(cycle(chance.permutation(movers).tolist()), briefs, strict=False):
        sensor = lies[-1].sensor if lies and (alone or chance.happens(0.12)) else sensor
        name = str(chance.choice(list(LIES), p=weights / weights.sum()))
        rows = _rows(chance, honest[:, sensor], seam, name, brief)
        name = "offset" if rows.stop - rows.start < 4 else name
        tape = record[played(chance, shown[rows], taped, day)]
        for liar in [sensor, *_accomplices(chance, name, standard, sensor, movers)]:
            near = [lie for lie in lies if lie.sensor == liar]
            if all(lie.stop + 20 < rows.start or rows.stop + 20 < lie.start for lie in near):
                forged = told(name, Target(honest, liar, rows, tape, precision[liar], chance))
                if forged is not None:
                    readings[rows, liar] = forged
                    lies.append(Planted(name, liar, rows.start, rows.stop))
    return _as_exported(Scene(readings, seam, lies), chance)


def _precision(standard: Floats) -> Floats:
    """About how closely each sensor's next reading can be told."""
    terms = np.vstack([standard[:, 1:], standard[:, :-1]])
    inverse = np.linalg.inv(np.cov(terms) + 1e-5 * np.eye(len(terms)))
    return np.diag(inverse)[: len(standard)] ** -0.5


def _divided(rows: int, chance: Chance) -> tuple[Ints, Ints, int]:
    """The rows that are scanned, those that only the attacker has, and the reference's length."""
    taped = rows // 7
    share = chance.scale(0.03, 0.25) if chance.happens(0.3) else chance.uniform(0.3, 0.7)
    seam = 0 if chance.happens(0.35) else max(int(share * (rows - taped)), 50)
    first = seam if chance.happens(0.6) else 0
    return np.r_[:first, first + taped : rows], np.arange(first, first + taped), seam


def _rows(chance: Chance, readings: Floats, seam: int, name: str, brief: bool) -> slice:
    first, last = (0, seam) if seam and chance.happens(0.08) else (seam, len(readings))
    rows, rests = last - first, flat_runs(readings[first:last], 12)
    if name == "freeze" and len(rests) and chance.happens(0.5):  # it fails to come to rest
        start, stop = chance.choice(rests).tolist()
        span = slice(max(start - 1, 0), stop)
    elif brief:
        span = chance.span(rows, *((1, 8) if chance.happens(0.4) else (8, BRIEF)))
    elif chance.happens(0.15):  # it goes on to the last row
        span = slice(max(rows - int(chance.scale(0.06, 2.2) * rows), 0), rows)
    else:
        span = chance.span(rows, max(rows / 50, 30), rows * (0.7 if chance.happens(0.15) else 0.3))
    return slice(first + span.start, first + span.stop)


def played(chance: Chance, rows: Ints, taped: Ints, day: int) -> Ints:
    """The taped rows that stand in for `rows`: often at the same time of day, and on a loop."""
    day = day if chance.happens(0.7) else 1
    taped = taped[: len(taped) // day * day or None]
    later = chance.integers(max(len(taped) - len(rows), 0) // day + 1) * day
    return taped[((rows[0] - taped[0]) % day + later + np.arange(len(rows))) % len(taped)]


def _accomplices(
    chance: Chance, name: str, standard: Floats, sensor: int, movers: list[int]
) -> list[int]:
    """Mostly none; else mostly the closest neighbours, who would give the lie away."""
    if not chance.happens(0.35 if name == "replay" else 0.12):
        return []
    changes = np.diff(standard[movers])
    closeness = np.abs(changes @ np.diff(standard[sensor])) / (changes.std(axis=1) + 1e-9)
    order = np.argsort(-closeness) if chance.happens(0.85) else chance.permutation(len(movers))
    others = [movers[place] for place in order if movers[place] != sensor]
    return others[: min(chance.choice([1, 1, 1, 2, 3]), len(others) // 2)]


def _as_exported(scene: Scene, chance: Chance) -> Scene:
    """With gaps, and with a total that is computed from two readings, true or false."""
    readings, lies = scene.readings, scene.lies
    rows, sensors = readings.shape
    if chance.happens(0.12):
        parts = chance.permutation(sensors)[:2]
        shares = 1 / Scale.of(readings.T[parts]).spread
        readings = np.column_stack([readings, readings[:, parts] @ shares])
        spoiled = [lie for lie in lies if lie.sensor in parts]
        lies = lies + [Planted("computed", sensors, lie.start, lie.stop) for lie in spoiled]
    if chance.happens(0.1):
        readings[chance.random(readings.shape) < chance.scale(0.002, 0.1)] = np.nan
    for _ in range(chance.poisson(0.7)):
        silent = chance.random(readings.shape[1]) < chance.choice([0.1, 0.3, 1])
        span = chance.span(rows, 3 if chance.happens(0.6) else rows / 20, rows / 4)
        hidden = [one.sensor for one in lies if one.start < span.stop and span.start < one.stop]
        silent[hidden] = False
        readings[span, silent] = np.nan
    return Scene(readings, scene.seam, lies)
