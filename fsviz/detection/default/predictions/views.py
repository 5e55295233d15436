"""Six views of a section, in each of which every channel is predicted from the others.

The fits have few terms and give outliers little weight. A long lie can still bend them, so the
level is also predicted from swings alone, and from the baseline rows alone.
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
FEWEST_BASELINE_ROWS = 50


@dataclass(frozen=True, eq=False)
class View:
    """Its arrays are (channels, samples), and sample k belongs to row `k * stride`."""

    observed: Floats
    predicted: Floats
    second_opinion: Floats  # predicted without the best witness, which may lie too
    seen: Mask
    reliance: Floats  # (channels, channels): how much a row's prediction leans on each column
    stride: int = 1

    @property
    def residuals(self) -> Floats:
        return (self.observed - self.predicted) * self.seen

    def correlations(self, samples: Mask, predicted: Floats) -> Floats:
        """Give each channel's, of its movements with those `predicted`, in its `samples`."""
        own, due = self.observed * samples, predicted * samples
        return np.vecdot(own, due) / np.sqrt(np.vecdot(own, own) * np.vecdot(due, due) + 1e-9)


@dataclass(frozen=True, eq=False)
class Views:
    section: Section
    levels: View
    from_swings: Floats  # the levels again, with weights that no slow error can have bent
    from_baseline: Floats  # and with weights that no later row can have bent
    steps: View  # each row's change, given all that came before and the others' changes
    changes: dict[int, View]  # by their span
    reliance: Floats  # over all views; a row sums to 1 at most

    @classmethod
    def of(cls, section: Section) -> "Views":
        (levels, from_swings, from_baseline), steps = _levels(section), _steps(section)
        changes = {span: _changes(section, span) for span in SPANS}
        shares = [view.reliance * section.strangers for view in (levels, steps, *changes.values())]
        reliance = np.mean([s / s.sum(axis=1, keepdims=True).clip(0.3) for s in shares], axis=0)
        return cls(section, levels, from_swings, from_baseline, steps, changes, reliance)


def baseline_rows(section: Section) -> int:
    """The baseline is the reference or, failing that, the first third of the rows."""
    return section.seam if section.seam >= FEWEST_BASELINE_ROWS else section.rows // 3


def level_layers(section: Section) -> tuple[list[Floats], Mask]:
    """Give the values, their recent means, their sizes and their cycle; and the fair terms."""
    values, strangers = section.values, section.strangers
    taps = np.array([[SMOOTHING, 0], [1, SMOOTHING - 1]], np.float32)
    recent = lfilter(taps[0], taps[1], values, zi=values[:, :1] * (1 - SMOOTHING))[0]
    layers, allowed = [values, recent, np.abs(values)], [strangers] * 3
    if section.cycle.any():
        layers, allowed = [*layers, section.cycle], [*allowed, np.ones_like(strangers)]
    return layers, np.hstack(allowed)


def movements(section: Section, span: int) -> tuple[Floats, Floats, Mask]:
    """Give the changes over `span` rows, less the daily cycle: observed, to predict from, seen."""
    stride = SPANS[span]
    rows = np.arange(0, section.rows, stride)
    whole = (rows >= span) & (rows + span <= section.rows) & (abs(rows - section.seam) >= span)
    seen = whole & (_means_ahead(section.seen.astype(np.float32), span, stride) > 0.4)

    def changes(values: Floats) -> Floats:
        means = _means_ahead(values, span, stride)
        return (means - _shifted(means, span // stride)) * whole

    moves, cycle = changes(section.values), changes(section.cycle) if section.cycle.any() else 0
    # Flattened, so that a few large moves do not drown the many small ones.
    size = _size(moves) * np.float32(span**0.25 / 2)
    observed = moves = np.arcsinh((moves - cycle) / size)
    if section.observed is not section.values:
        observed = np.arcsinh((changes(section.observed) - cycle) / size)
    return observed, moves, seen


def _levels(section: Section) -> tuple[View, Floats, Floats]:
    layers, allowed = level_layers(section)
    regression = Regression.of(layers, ridge=0.003, memory=16)
    weights = _two_opinions(regression, allowed, section.strangers)
    first, second = (regression.predict(one, layers) for one in weights)

    every = section.rows // 4000 + 1
    sampled, width = [layer[:, ::every] for layer in layers], section.rows // every // 12 + 2
    swings = Regression.of([s - uniform_filter1d(s, width) for s in sampled], 0.003, 16 / every)
    from_swings = swings.predict(swings.weights(swings.choose(allowed)), layers)
    from_swings += np.median((section.values - from_swings)[:, :: 2 * every], 1, keepdims=True)

    baseline = Regression.of([layer[:, : baseline_rows(section)] for layer in layers], 0.01, 32)
    from_baseline = baseline.predict(baseline.weights(baseline.choose(allowed)), layers)

    # A meter that rests at its limit while the others show a flood is not wrong.
    observed = section.observed
    for one in (first, second, from_swings, from_baseline):
        one.clip(observed.min(axis=1, keepdims=True), observed.max(axis=1, keepdims=True), out=one)
    view = View(observed, first, second, section.seen, regression.reliance(weights[0]))
    return view, from_swings, from_baseline


def _steps(section: Section) -> View:
    seen = section.seen.copy()
    seen[:, :2] = seen[:, section.seam : section.seam + 2] = False

    def unscaled(values: Floats) -> Floats:
        steps = values - _shifted(values, 1)
        steps[:, :1] = steps[:, section.seam : section.seam + 1] = 0
        return steps

    steps = unscaled(section.values)
    size, everyone = _size(steps), np.ones_like(section.strangers)
    steps /= size
    layers = [steps, _shifted(steps, 1), _shifted(section.values, 1)]
    regression = Regression.of(layers, ridge=1e-4, memory=2)
    allowed = np.hstack([section.strangers, everyone, everyone])
    weights = _two_opinions(regression, allowed, section.strangers)
    predictions = [regression.predict(one, layers) for one in weights]
    if section.observed is not section.values:
        # A suspect goes on from its own last readings, and not from what stands in for them.
        steps = unscaled(section.observed) / size
        excess = _shifted(steps, 1) - layers[1], _shifted(section.observed, 1) - layers[2]
        for predicted, own in zip(predictions, weights, strict=True):
            for part, layer in zip(np.hsplit(own, 3)[1:], excess, strict=True):
                predicted += np.diag(part)[:, None] * layer
    return View(steps, predictions[0], predictions[1], seen, regression.reliance(weights[0]))


def _changes(section: Section, span: int) -> View:
    (observed, moves, seen), stride = movements(section, span), SPANS[span]
    layers = [moves, _shifted(moves, span // stride), _shifted(moves, -span // stride)]
    regression = Regression.of(layers, ridge=0.003, memory=2 * span / stride)
    weights = _two_opinions(regression, np.tile(section.strangers, 3), section.strangers)
    first, second = (regression.predict(one, layers) for one in weights)
    return View(observed, first, second, seen, regression.reliance(weights[0]), stride)


def _two_opinions(regression: Regression, allowed: Mask, strangers: Mask) -> Sequence[Floats]:
    """Fit weights with all witnesses, and without the closest."""
    chosen = regression.choose(allowed)
    closest = np.tile(regression.closest(chosen, strangers), allowed.shape[1] // len(allowed))
    return regression.weights(chosen), regression.weights(regression.choose(allowed & ~closest))


def _means_ahead(values: Floats, span: int, stride: int) -> Floats:
    """Average the `span` rows from every `stride`th on. Both are powers of two."""
    means, apart, width = values, 1, 1
    while width < span:
        means = (means + _shifted(means, -width // apart)) * np.float32(0.5)
        width *= 2
        if apart < stride:
            means, apart = means[:, ::2], 2 * apart
    return means


def _shifted(values: Floats, by: int) -> Floats:
    """Delay by so many samples, with zeros where there was none."""
    moved = np.zeros_like(values)
    if by > 0:
        moved[:, by:] = values[:, :-by]
    else:
        moved[:, :by] = values[:, -by:]
    return moved


def _size(values: Floats) -> Floats:
    squares = np.einsum("cs,cs->c", values, values)[:, None]
    return np.sqrt(squares / values.shape[1]).clip(1e-4)
