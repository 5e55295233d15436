"""Movements: the part of a sensor's change that its own past and the daily cycle don't explain.

Drift and season move the levels, and a recording played back at the right hour has the right
cycle. What is left once both are gone, an attacker could only get by reading the neighbours.
"""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from fsviz.detection.runs import cover, flat_runs
from fsviz.detection.witness.tracks import REACH, Track
from fsviz.types import Floats, Mask

OWN_LAGS = 2
SHOCK = 3  # times the largest usual change
CYCLES_REMEMBERED = 7
LIVELINESS_SPANS = 6  # how far back "recent" goes
LIVELINESS_FLOOR = 0.3  # of the usual variance; keeps the noise of a calm spell from being blown up


@dataclass(frozen=True, eq=False)
class Habit:
    """How one sensor's change over `span` rows follows from its own past."""

    span: int
    period: int
    largest: float  # a change beyond this is an event, and must not echo on the following days
    weights: Floats
    variance: float  # of what does not follow

    @classmethod
    def learn(cls, readings: Floats, span: int, period: int) -> "Habit":
        change, known = changes(readings, span)
        largest = float(np.quantile(np.abs(change), 0.999) or np.abs(change).max())
        change, known = _without_shocks(change, known, largest)
        past = (_own_past(change, span, period, largest) * known).astype(float)
        weights = np.linalg.lstsq(past @ past.T, past @ change, rcond=1e-6)[0]
        variance = np.square((change - weights @ past) * known).sum() / max(known.sum(), 1)
        return cls(span, period, largest, weights.astype(np.float32), max(float(variance), 1e-10))

    def write(self, readings: Floats, track: Track, sensor: int) -> None:
        """Put the movements in `track`, each relative to the sensor's recent liveliness."""
        change, known = _without_shocks(*changes(readings, self.span), self.largest)
        past = _own_past(change, self.span, self.period, self.largest)
        movement = (change - self.weights @ past) * known
        recent = _fading_mean(np.square(movement) - self.variance, LIVELINESS_SPANS * self.span)
        liveliness = recent + (1 + LIVELINESS_FLOOR) * self.variance
        track.values[sensor, REACH:-REACH] = movement / np.sqrt(liveliness)
        track.doubt[sensor, REACH:-REACH] = ~known
        # A sensor at rest, or too coarse to show a change, neither follows nor defies the others.
        resting = flat_runs(readings, 2 * self.span + 2)
        track.present[sensor] = known & ~cover(resting, len(known)) if len(resting) else known


def changes(readings: Floats, span: int) -> tuple[Floats, Mask]:
    """The mean of the last `span` rows less that of the `span` before them; 0 where unknown."""
    steps = np.diff(readings, prepend=np.float32(np.nan))
    known = ~np.isnan(steps)
    steps[~known] = 0
    if span > 1:
        triangle = np.convolve(*np.ones((2, span), np.float32)) / span
        steps = np.convolve(steps, triangle)[: len(steps)]
    return steps, known


def _without_shocks(change: Floats, known: Mask, largest: float) -> tuple[Floats, Mask]:
    """After a spike, ordinary movements would look like none at all for a long while."""
    bearable = np.abs(change) <= SHOCK * largest
    return change * bearable, known & bearable


def _own_past(change: Floats, span: int, period: int, largest: float) -> Floats:
    past = [_delayed(change, span * lag) for lag in range(1, OWN_LAGS + 1)]
    if period:
        usual = _usual_at_this_hour(change.clip(-largest, largest), period)
        past += [usual, _delayed(usual, span), _delayed(usual, 2 * span)]
    return np.array(past)


def _delayed(series: Floats, rows: int) -> Floats:
    return np.pad(series, (rows, 0))[: len(series)]


def _usual_at_this_hour(change: Floats, period: int) -> Floats:
    """The fading mean of earlier cycles, which needs no clock and follows the season."""
    cycles = np.pad(change, (0, -len(change) % period)).reshape(-1, period)
    return _delayed(_fading_mean(cycles, CYCLES_REMEMBERED).ravel()[: len(change)], period)


def _fading_mean(series: Floats, memory: int) -> Floats:
    """Along the first axis, starting from 0."""
    keep = 1 - 1 / memory
    taps = np.array([1 - keep, 1, -keep], np.float32)  # single precision keeps `series` small
    return signal.lfilter(taps[:1], taps[1:], series, axis=0)
