"""A scene is one record to learn from, with or without a reference, and the lies planted in it."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle

import numpy as np

from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.cycle import find_period
from fsviz.detection.default.signals.scaling import Scale
from fsviz.detection.default.signals.section import BLOCK, Section
from fsviz.detection.runs import flat_runs
from fsviz.training.chance import Chance
from fsviz.training.lies import BRIEF, LIES, Target, told
from fsviz.training.plants import with_twins
from fsviz.types import Floats, Ints

MOST_LIES = 10
FEWEST_ROWS = 200
LASTING_SHARES = 0.35, 0.3, 0.1, 0.25  # swapped leads, ramps, offsets and any lie
SAMPLED_CHANNELS = 8  # that tell the length of a day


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
    """Plant several lies; or one `alone`, as a real record would have it."""
    shown, taped, seam = _divided(len(record), chance)
    honest = record[shown]
    readings, lies = honest.copy(), list[Planted]()
    movers = np.flatnonzero(np.fmax.reduce(honest) > np.fmin.reduce(honest)).tolist()
    scale = Scale.of(honest.T)
    standard = np.nan_to_num(scale.standard(honest.T))
    day = max(find_period(standard[:SAMPLED_CHANNELS]), 1)
    precision = _precision(standard) * scale.spread[:, 0]
    # Brief lies hardly disturb the others, so a scene has room for more of them.
    briefs = [False] * chance.integers(0, min(len(movers) * 3 // 5, MOST_LIES) + 3)
    briefs = [chance.happens(0.2)] if alone else briefs + [True] * chance.poisson(1.5)
    for sensor, brief in zip(cycle(chance.permutation(movers).tolist()), briefs, strict=False):
        sensor = lies[-1].sensor if lies and chance.happens(0.1) else sensor
        name = _any_lie(chance)
        rows = _rows(chance, honest[:, sensor], seam, name, brief)
        name = "offset" if rows.stop - rows.start < 4 else name
        tape = record[played(chance, shown[rows], taped, day)]
        partner = _of_like_range(scale, sensor)
        liars = {sensor: name, partner: name}
        if name != "exchange":
            liars = {sensor: name} | _accomplices(chance, name, standard, sensor, movers)
        for liar, own_name in liars.items():
            near = [lie for lie in lies if lie.sensor == liar]
            is_free = all(lie.stop + 20 < rows.start or rows.stop + 20 < lie.start for lie in near)
            if is_free and liar in movers:
                other = partner if liar == sensor else sensor
                target = Target(honest, liar, rows, tape, precision[liar], chance, other)
                if (forged := told(own_name, target)) is not None:
                    readings[rows, liar] = forged
                    lies.append(Planted(own_name, liar, rows.start, rows.stop))
    return _as_exported(Scene(readings, seam, lies), chance)


def lasting_scene(record: Floats, chance: Chance) -> Scene:
    """Plant one lie that goes on to the last row, and so bends every fit that should expose it."""
    name = str(chance.choice(["exchange", "ramp", "offset", _any_lie(chance)], p=LASTING_SHARES))
    has_twins = name != "exchange" and chance.happens(0.4)
    record = with_twins(record, chance) if has_twins else record
    shown, taped, seam = _divided(len(record), chance)
    honest = record[shown]
    readings, lies = honest.copy(), list[Planted]()
    rows = slice(
        seam + int(chance.uniform(0 if seam else 0.5, 0.8) * (len(shown) - seam)), len(shown)
    )
    scale, tape = Scale.of(honest.T), record[played(chance, shown[rows], taped, 1)]
    precision = _precision(np.nan_to_num(scale.standard(honest.T))) * scale.spread[:, 0]
    sensor = honest.shape[1] - 1 if has_twins else int(chance.integers(honest.shape[1]))
    pair = sensor, _of_like_range(scale, sensor)
    for liar, other in [pair, pair[::-1]][: 1 + (name == "exchange")]:
        target = Target(honest, liar, rows, tape, precision[liar], chance, other)
        if target.series.std() > 0 and (forged := told(name, target)) is not None:
            readings[rows, liar] = forged
            lies.append(Planted(name, liar, rows.start, rows.stop))
    return Scene(readings, seam, lies)


def cut_short(whole: Scene, chance: Chance) -> Scene:
    """End it soon after a lie has begun, as a live feed would be seen."""
    onsets = [lie.start for lie in whole.lies if lie.start > max(whole.seam, FEWEST_ROWS)]
    if not onsets:
        return whole
    rows = min(chance.choice(onsets) + int(chance.scale(4, 400)), len(whole.readings))
    lies = [replace(lie, stop=min(lie.stop, rows)) for lie in whole.lies if lie.start < rows]
    return Scene(whole.readings[:rows], whole.seam, lies)


def _any_lie(chance: Chance) -> str:
    weights = np.array([lie.weight for lie in LIES.values()])
    return str(chance.choice(list(LIES), p=weights / weights.sum()))


def _of_like_range(scale: Scale, sensor: int) -> int:
    apart = abs(scale.centre - scale.centre[sensor]) + abs(scale.spread - scale.spread[sensor])
    apart[sensor] = np.inf
    return int(apart.argmin())


def _precision(standard: Floats) -> Floats:
    """About how closely each sensor's next reading can be told."""
    terms = np.vstack([standard[:, 1:], standard[:, :-1]])
    inverse = np.linalg.inv(np.cov(terms) + 1e-5 * np.eye(len(terms)))
    return np.diag(inverse)[: len(standard)] ** -0.5


def _divided(rows: int, chance: Chance) -> tuple[Ints, Ints, int]:
    """The rows that are scanned, those that only the attacker has, and the reference's length."""
    taped = rows // 7
    share = chance.scale(0.03, 0.25) if chance.happens(0.3) else chance.uniform(0.3, 0.7)
    seam = 0 if chance.happens(0.42) else max(int(share * (rows - taped)) // BLOCK, 2) * BLOCK
    first = seam if chance.happens(0.6) else 0
    return np.r_[:first, first + taped : rows], np.arange(first, first + taped), seam


def _rows(chance: Chance, readings: Floats, seam: int, name: str, brief: bool) -> slice:
    first, last = (0, seam) if seam and chance.happens(0.08) else (seam, len(readings))
    rows, rests = last - first, flat_runs(readings[first:last], 12)
    if name == "freeze" and len(rests) and chance.happens(0.5):  # it fails to come to rest
        start, stop = chance.choice(rests).tolist()
        span = slice(max(start - 1, 0), stop)
    elif brief:
        span = chance.span(rows, *((1, 8) if chance.happens(0.25) else (8, BRIEF)))
    elif chance.happens(0.15):  # it goes on to the last row
        share = chance.scale(0.06, 2.2 if seam else 0.75)
        span = slice(max(rows - int(share * rows), 0), rows)
    else:
        span = chance.span(rows, max(rows / 40, 30), rows * (0.6 if chance.happens(0.1) else 0.3))
    return slice(first + span.start, first + span.stop)


def played(chance: Chance, rows: Ints, taped: Ints, day: int) -> Ints:
    """The taped rows that stand in for `rows`: often at the same time of day, and on a loop."""
    day = day if chance.happens(0.7) else 1
    taped = taped[: len(taped) // day * day or None]
    later = chance.integers(max(len(taped) - len(rows), 0) // day + 1) * day
    return taped[((rows[0] - taped[0]) % day + later + np.arange(len(rows))) % len(taped)]


def _accomplices(
    chance: Chance, name: str, standard: Floats, sensor: int, movers: list[int]
) -> dict[int, str]:
    """Give mostly none; else close neighbours with the same lie, or a device that fails."""
    if not chance.happens(0.4 if name == "replay" else 0.12):
        return {}
    if chance.happens(0.3 if name != "replay" else 0.05):
        device = [one for one in movers if 0 < abs(one - sensor) <= chance.integers(1, 4)]
        return {one: _any_lie(chance) for one in device[: len(movers) // 2]}
    changes = np.diff(standard[movers])
    closeness = np.abs(changes @ np.diff(standard[sensor])) / (changes.std(axis=1) + 1e-9)
    order = np.argsort(-closeness) if chance.happens(0.85) else chance.permutation(len(movers))
    others = [movers[place] for place in order if movers[place] != sensor]
    return dict.fromkeys(others[: min(chance.choice([1, 1, 1, 2, 3]), len(others) // 2)], name)


def _as_exported(scene: Scene, chance: Chance) -> Scene:
    """With gaps, and with a total that is computed from some readings, true or false."""
    readings, lies = scene.readings, scene.lies
    rows, sensors = readings.shape
    if chance.happens(0.15):
        liars = [lie.sensor for lie in lies[:1]]
        parts = list({*liars, *chance.permutation(sensors)[: chance.integers(2, 4) - len(liars)]})
        shares = 1 / Scale.of(readings.T[parts]).spread
        readings = np.column_stack([readings, readings[:, parts] @ shares])
        spoiled = [lie for lie in lies if lie.sensor in parts]
        lies = lies + [replace(lie, sensor=sensors) for lie in spoiled]
    if chance.happens(0.1):
        readings[chance.random(readings.shape) < chance.scale(0.002, 0.1)] = np.nan
    for _ in range(chance.poisson(0.7)):
        silent = chance.random(readings.shape[1]) < chance.choice([0.1, 0.3, 1])
        span = chance.span(rows, 3 if chance.happens(0.6) else rows / 20, rows / 4)
        hidden = [one.sensor for one in lies if one.start < span.stop and span.start < one.stop]
        silent[hidden] = False
        readings[span, silent] = np.nan
    return Scene(readings, scene.seam, lies)
