"""Six ways to look at a section, in each of which every channel is predicted from the others.

No row is trusted. The fit has few terms and gives outliers little weight, so a lie cannot bend it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import lfilter

from fsviz.detection.default.predictions.regression import Regression
from fsviz.detection.default.signals.section import Section
from fsviz.types import Floats, Mask

SPANS = {1: 1, 4: 2, 16: 4, 64: 16}  # the rows that a change spans, and the rows between samples
SMOOTHING = 1 / 8


@dataclass(frozen=True, eq=False)
class View:
    """Its arrays are (channels, samples). Sample k belongs to row `k * stride`."""

    observed: Floats
    predicted: Floats
    second_opinion: Floats  # predicted without the best witness, which may lie too
    own: Floats  # as observed, with the daily cycle left in
    seen: Mask
    reliance: Floats  # (channels, channels): how much a row's prediction leans on each column
    span: int = 0  # a sample compares this many rows from its own on with as many before
    stride: int = 1

    @property
    def errors(self) -> Floats:
        return (self.observed - self.predicted) * self.seen


@dataclass(frozen=True, eq=False)
class Views:
    levels: View
    steps: View  # each row's change, given all that came before and the others' changes
    changes: list[View]  # one for each of `SPANS`
    driftless: Floats  # the levels again, with weights that no slow error can have bent
    reliance: Floats  # over all of them; a row sums to 1 at most

    @classmethod
    def of(cls, section: Section) -> "Views":
        (levels, driftless), steps = _levels(section), _steps(section)
        changes = [_changes(section, span, stride) for span, stride in SPANS.items()]
        shares = [view.reliance * section.strangers for view in (levels, steps, *changes)]
        shares = [share / share.sum(axis=1, keepdims=True).clip(0.3) for share in shares]
        return cls(levels, steps, changes, driftless, np.mean(shares, axis=0))


def level_layers(section: Section) -> tuple[list[Floats], Mask]:
    """The values, their recent means, their sizes and their cycle; and the terms that are fair."""
    values, strangers = section.values, section.strangers
    taps = np.array([[SMOOTHING, 0], [1, SMOOTHING - 1]], np.float32)
    recent = lfilter(taps[0], taps[1], values, zi=values[:, :1] * (1 - SMOOTHING))[0]
    layers, allowed = [values, recent, np.abs(values)], [strangers] * 3
    if section.cycle.any():
        layers, allowed = [*layers, section.cycle], [*allowed, np.ones_like(strangers)]
    return layers, np.hstack(allowed)


def _levels(section: Section) -> tuple[View, Floats]:
    layers, allowed = level_layers(section)
    first, second, reliance = _predicted(section, layers, allowed, ridge=0.003, memory=16)
    every = section.rows // 4000 + 1
    sampled, width = [layer[:, ::every] for layer in layers], section.rows // every // 12 + 2
    swings = [layer - uniform_filter1d(layer, width) for layer in sampled]
    regression = Regression.of(swings, ridge=0.003, memory=16 / every)
    driftless = regression.predict(regression.weights(regression.choose(allowed)), layers)
    driftless += np.median((section.values - driftless)[:, ::every], axis=1, keepdims=True)
    # A meter that rests at its limit while the others show a flood is not wrong.
    limits = section.values.min(axis=1, keepdims=True), section.values.max(axis=1, keepdims=True)
    first, second, driftless = (one.clip(*limits, out=one) for one in (first, second, driftless))
    return View(section.values, first, second, section.values, section.seen, reliance), driftless


def _steps(section: Section) -> View:
    before = _shifted(section.values, 1)
    steps, seen = section.values - before, section.seen.copy()
    for row in {0, section.seam}:
        steps[:, row : row + 1], seen[:, row : row + 2] = 0, False
    steps /= _size(steps)
    everyone = np.ones_like(section.strangers)
    allowed = np.hstack([section.strangers, everyone, everyone])
    layers = [steps, _shifted(steps, 1), before]
    first, second, reliance = _predicted(section, layers, allowed, ridge=1e-4, memory=2)
    return View(steps, first, second, steps, seen, reliance)


def movements(section: Section, span: int, stride: int) -> tuple[Floats, Floats, Mask]:
    """The changes over `span` rows, the same less the daily cycle, and which were seen."""
    rows = np.arange(0, section.rows, stride)
    whole = (rows >= span) & (rows + span <= section.rows) & (abs(rows - section.seam) >= span)
    seen = whole & (_means_ahead(section.seen.astype(np.float32), span, stride) > 0.4)

    def changes(values: Floats) -> Floats:
        means = _means_ahead(values, span, stride)
        return (means - _shifted(means, span // stride)) * whole

    own = changes(section.values)
    observed = own - changes(section.cycle) if section.cycle.any() else own
    # Flattened, so that a few large moves do not drown the many small ones.
    size = _size(own) * np.float32(span**0.25 / 2)
    return np.arcsinh(own / size), np.arcsinh(observed / size), seen


def _changes(section: Section, span: int, stride: int) -> View:
    own, observed, seen = movements(section, span, stride)
    layers = [observed, _shifted(observed, span // stride), _shifted(observed, -span // stride)]
    allowed = np.tile(section.strangers, 3)
    first, second, reliance = _predicted(section, layers, allowed, 0.003, memory=2 * span / stride)
    return View(observed, first, second, own, seen, reliance, span, stride)


def _predicted(
    section: Section, layers: Sequence[Floats], allowed: Mask, ridge: float, memory: float
) -> tuple[Floats, Floats, Floats]:
    regression = Regression.of(layers, ridge, memory)
    chosen = regression.choose(allowed)
    weights = regression.weights(chosen)
    closest = np.tile(regression.closest(chosen, section.strangers), len(layers))
    second = regression.weights(regression.choose(allowed & ~closest))
    return (
        regression.predict(weights, layers),
        regression.predict(second, layers),
        regression.reliance(weights),
    )


def _means_ahead(values: Floats, span: int, stride: int) -> Floats:
    """The mean of the `span` rows from every `stride`th on. Both are powers of two."""
    means, apart, width = values, 1, 1
    while width < span:
        means = (means + _shifted(means, -width // apart)) * np.float32(0.5)
        width *= 2
        if apart < stride:
            means, apart = means[:, ::2], 2 * apart
    return means


def _shifted(values: Floats, by: int) -> Floats:
    """Later by so many samples, with zeros where there was none."""
    moved = np.zeros_like(values)
    if by > 0:
        moved[:, by:] = values[:, :-by]
    else:
        moved[:, :by] = values[:, -by:]
    return moved


def _size(values: Floats) -> Floats:
    squares = np.einsum("cs,cs->c", values, values)[:, None]
    return np.sqrt(squares / values.shape[1]).clip(1e-4)
