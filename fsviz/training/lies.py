"""The lies that the network learns from: many shapes, sizes and lengths."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from fsviz.detection.default.signals.channels import is_switch
from fsviz.detection.default.signals.gaps import bridged
from fsviz.training.chance import Chance
from fsviz.types import Floats

BRIEF = 50  # rows; a shorter lie has to be louder


@dataclass(frozen=True, eq=False)
class Target:
    """The rows of one sensor that are to be forged."""

    table: Floats  # the honest record
    sensor: int
    rows: slice
    tape: Floats  # as many other rows, which the record does not hold
    precision: float  # about how closely its next reading can be told
    chance: Chance
    partner: int  # the sensor of the most similar range, whose lead could be taken for its own

    @cached_property
    def series(self) -> Floats:
        return bridged(self.table[:, self.sensor], ~np.isnan(self.table[:, self.sensor]))

    @property
    def recorded(self) -> Floats:
        taped = self.tape[:, self.sensor]
        return self.honest if np.isnan(taped).all() else bridged(taped, ~np.isnan(taped))

    @property
    def honest(self) -> Floats:
        return self.series[self.rows]

    @property
    def course(self) -> Floats:
        """From just above 0 to 1."""
        return np.linspace(0, 1, self.rows.stop - self.rows.start + 1)[1:]

    def push(self) -> float:
        """How far off it is, and to which side."""
        series, chance = self.series, self.chance
        size = chance.scale(1, 8) if len(self.course) < BRIEF else chance.scale(0.35, 3.5)
        if chance.happens(0.3):  # small for the sensor's range, yet large for its precision
            size = min(size, chance.scale(3.5, 40) * self.precision / series.std())
        return chance.sign() * size * series.std()


def _gain(target: Target) -> Floats:
    chance, honest = target.chance, target.honest
    factor = chance.scale(1.3, 3) ** (1 if chance.happens(0.65) else -1)
    centre = np.median(honest if chance.happens(0.6) else target.series)
    return centre + factor * (honest - centre)


def _scaled(target: Target) -> Floats:
    floor = min(target.series.min(), 0) if target.chance.happens(0.5) else target.series.min()
    return floor + (target.honest - floor) * target.chance.scale(1.1, 2.5) ** target.chance.sign()


def _ramp(target: Target) -> Floats:
    return target.honest + 1.5 * target.push() * target.course ** target.chance.scale(0.7, 1.6)


def _noise(target: Target) -> Floats:
    noise = target.chance.wander(len(target.course), target.chance.scale(0.05, 1))
    return target.honest + target.push() * target.chance.uniform(0.2, 0.7) * noise


def _spikes(target: Target) -> Floats:
    rows, chance = len(target.course), target.chance
    hit = chance.random(rows) < chance.scale(min(8 / rows, 0.1), 0.15)
    hit[[0, -1]] = True
    return target.honest + 1.5 * target.push() * hit * chance.choice([1, chance.sign()], rows)


def _wobble(target: Target) -> Floats:
    rows, chance = len(target.course), target.chance
    period = chance.scale(3, max(rows / 2, 4))
    wave = np.sin(2 * np.pi * np.arange(1, rows + 1) / period)
    shapes = wave, np.sign(wave), chance.wander(rows, period)
    return target.honest + 0.7 * target.push() * shapes[chance.integers(3)]


def _flip(target: Target) -> Floats:
    if is_switch(target.series):
        return target.series.min() + target.series.max() - target.honest
    centres = target.honest[0], np.median(target.honest), np.median(target.series)
    return 2 * target.chance.choice(centres) - target.honest


def _pinned(target: Target) -> Floats:
    series = target.series
    value = target.chance.choice([0, series.min(), series.max(), series.mean() + target.push()])
    return np.full(len(target.course), value)


def _hold(target: Target) -> Floats:
    """Its level at the onset, with noise like its own on top."""
    other = target.recorded
    noise = other - median_filter(other, 2 * int(target.chance.scale(1, 8)) + 1)
    return target.honest[0] + (
        target.chance.permutation(noise) if target.chance.happens(0.3) else noise
    )


def _straight(target: Target) -> Floats:
    return target.honest[0] + (target.honest[-1] - target.honest[0]) * target.course


def _replay(target: Target) -> Floats:
    other = target.recorded
    return other - target.chance.happens(0.15) * (other[0] - target.honest[0])


def _delay(target: Target) -> Floats:
    lag = int(target.chance.scale(2, max(len(target.course) / 2, 4)))
    return np.roll(target.series, lag)[target.rows]


def _swap(target: Target) -> Floats:
    """Another sensor's readings, brought to this one's range."""
    other = target.table[:, target.sensor - target.chance.integers(1, target.table.shape[1])]
    other = bridged(other, ~np.isnan(other))
    standard = (other - other.mean()) / (other.std() + 1e-12)
    return (target.series.mean() + target.series.std() * standard)[target.rows]


def _exchange(target: Target) -> Floats:
    other = target.table[:, target.partner]
    return bridged(other, ~np.isnan(other))[target.rows]


def _invented(target: Target) -> Floats:
    """Random readings with the sensor's own spectrum, or its own readings out of order."""
    honest, chance = target.honest, target.chance
    if chance.happens(0.3):
        return chance.permutation(honest)
    spectrum = np.fft.rfft(honest - honest.mean())
    turned = spectrum * np.exp(2j * np.pi * chance.random(len(spectrum)))
    return honest.mean() + np.fft.irfft(turned, len(honest))


def _sluggish(target: Target) -> Floats:
    width = int(target.chance.scale(5, max(len(target.course) / 2, 6)))
    return uniform_filter1d(target.series, width, origin=(width - 1) // 2)[target.rows]


def _clipped(target: Target) -> Floats:
    side = target.chance.sign()
    limit = np.quantile(side * target.honest, target.chance.uniform(0.2, 0.7))
    return side * np.minimum(side * target.honest, limit)


def _coarse(target: Target) -> Floats:
    """Read seldom, or in large steps."""
    honest, chance = target.honest, target.chance
    if chance.happens(0.5):
        every = int(chance.scale(4, max(len(honest) / 4, 5)))
        return honest[np.arange(len(honest)) // every * every]
    step = chance.scale(0.4, 2) * target.series.std()
    return np.round(honest / step) * step


@dataclass(frozen=True)
class Lie:
    forge: Callable[[Target], Floats]
    kind: str  # what its incident should be called
    weight: int  # how often it is told


LIES = {
    "offset": Lie(lambda target: target.honest + target.push(), "offset", 14),
    "replay": Lie(_replay, "decoupled", 16),
    "gain": Lie(_gain, "gain", 13),
    "ramp": Lie(_ramp, "ramp", 11),
    "noise": Lie(_noise, "noisy", 4),
    "hold": Lie(_hold, "decoupled", 7),
    "flip": Lie(_flip, "inverted", 5),
    "freeze": Lie(lambda target: target.honest[0] + 0 * target.course, "stuck", 4),
    "delay": Lie(_delay, "decoupled", 4),
    "swap": Lie(_swap, "decoupled", 3),
    "exchange": Lie(_exchange, "decoupled", 3),
    "spikes": Lie(_spikes, "noisy", 4),
    "sluggish": Lie(_sluggish, "shifted", 3),
    "scaled": Lie(_scaled, "gain", 3),
    "pinned": Lie(_pinned, "stuck", 3),
    "wobble": Lie(_wobble, "shifted", 3),
    "clipped": Lie(_clipped, "shifted", 2),
    "backwards": Lie(lambda target: target.honest[::-1], "decoupled", 2),
    "invented": Lie(_invented, "decoupled", 3),
    "coarse": Lie(_coarse, "shifted", 2),
    "straight": Lie(_straight, "decoupled", 1),
}


def told(name: str, target: Target) -> Floats | None:
    """The forged readings, perhaps faded in and rounded; None if they would change nothing."""
    chance, honest, forged = target.chance, target.honest, LIES[name].forge(target)
    rows, series = len(honest), target.series
    if rows >= 12 and chance.happens(0.55):
        fade = chance.scale(2, min(rows / 5, 40))
        weight = np.minimum(np.arange(1, rows + 1), np.arange(rows, 0, -1)) / fade
        forged = np.where(weight < 1, honest + weight * (forged - honest), forged)
    known = np.unique(series)
    if chance.happens(0.15):
        forged = forged.clip(known[0], known[-1])
    if chance.happens(0.5) and len(known) < len(series) / 2:  # in the sensor's own steps
        nearest = known[np.searchsorted((known[1:] + known[:-1]) / 2, forged)]
        step = np.quantile(np.diff(known), 0.25, method="higher")
        forged = nearest + np.round((forged - nearest) / step) * step
    gap = np.sqrt(np.square(forged - honest).mean()) / series.std()
    is_stale = LIES[name].kind == "stuck" and rows >= 12 and gap > 0.01
    least = min(0.5 if rows < BRIEF else 0.05, 5 * target.precision / series.std())
    if gap <= least and not is_stale:
        return None
    return np.where(np.isnan(target.table[target.rows, target.sensor]), np.nan, forged)
