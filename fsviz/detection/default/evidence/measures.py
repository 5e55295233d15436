"""What can be measured over a stretch."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.totals import Totals
from fsviz.detection.default.predictions.views import SPANS, View, Views
from fsviz.detection.default.signals.section import Section
from fsviz.types import Floats

TAIL = 0.03  # the share of readings that count as the lowest, and the highest
FLOOR = np.float32(1e-4)  # under every variance

# Of a view: how closely the channel follows its prediction, and with what slope; the variance of
# its error, of itself and of the prediction; closeness and error again by the second opinion;
# and the mean size of its error, which a few wild samples hardly move.
FIT = ("closeness", "slope", "error", "own", "predicted", "closeness2", "error2", "miss")
NAMES = (
    *(f"{measure}/{span}" for span in SPANS for measure in FIT),
    *(f"{measure}/level" for measure in FIT),
    *("offset", "offset2", "height", "expected height", "driftless offset", "driftless error"),
    *("creep", "extremeness", "extreme side", "familiarity"),
    *("surprise", "surprise2", "jolt", "roughness", "stillness"),
    *("plant surprise", "plant stillness", "plant oddness", "silent witnesses"),
)
OWN = slice(NAMES.index("plant surprise"))  # the rest are about the other sensors
SIGNED = [n for n, name in enumerate(NAMES) if re.search("offset|height|creep|side", name)]


def places(*names: str) -> list[int]:
    return [NAMES.index(name) for name in names]


class Measures:
    def __init__(self, section: Section, views: Views) -> None:
        levels, driftless = views.levels, views.levels.observed - views.driftless
        extras = [np.abs(levels.errors), driftless, driftless**2]
        self._parts: list[tuple[Totals, Callable[[Floats], Sequence[Floats]]]] = [
            *(
                (Totals(v, [*_products(v), v.own**2, np.abs(v.errors)]), _fit)
                for v in views.changes
            ),
            (Totals(levels, [*_products(levels), *_series(levels), *extras]), _level),
            (Totals(views.steps, _step_series(section, views)), _step),
        ]

    def of(self, stretches: Stretches, outside: bool = False) -> Floats:
        """(`NAMES`, stretches); with `outside`, over all the other rows."""
        parts = (measures(totals.means(stretches, outside)) for totals, measures in self._parts)
        return np.array([measure for part in parts for measure in part])


def surprise(view: View, predicted: Floats) -> Floats:
    """The errors, as multiples of each channel's ordinary error."""
    errors = (view.observed - predicted) * view.seen
    sizes = np.abs(errors[:, :: errors.shape[1] // 4000 + 1])
    share = view.seen.mean(axis=1, keepdims=True, dtype=np.float32).clip(0.01)
    trimmed = np.minimum(sizes, 8 * sizes.mean(axis=1, keepdims=True) / share)
    return errors / (1.25 * trimmed.mean(axis=1, keepdims=True) / share + np.float32(1e-3))


def _series(view: View) -> list[Floats]:
    return [view.observed, view.predicted, view.second_opinion]


def _products(view: View) -> list[Floats]:
    observed, first, second = _series(view)
    return [observed**2, first**2, observed * first, second**2, observed * second]


def _step_series(section: Section, views: Views) -> list[Floats]:
    steps = views.steps
    errors = surprise(steps, steps.predicted)
    first, second = np.square(errors), np.square(surprise(steps, steps.second_opinion))
    rough, still = np.log(first + np.float32(0.05)), steps.observed == 0
    plant = [one.mean(axis=0, dtype=np.float32) for one in (rough, still, np.abs(section.values))]
    silent = views.reliance.astype(np.float32) @ ~section.seen
    return [
        errors,
        *_standing(section.values),
        first,
        second,
        np.abs(errors),
        rough,
        still,
        *plant,
        silent,
    ]


def _standing(values: Floats) -> Floats:
    """For each value: if it is among the lowest, or the highest, and over how long it recurs.

    A forged one often passes a floor that the sensor never passes, or lies between its steps.
    """
    rows, standing = values.shape[1], np.empty((3, *values.shape), np.float32)
    for channel, own in enumerate(values):
        order = np.argsort(own)
        ordered = own[order]
        firsts = np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1]])
        counts = np.diff(firsts, append=rows)
        rank = ((firsts + counts / 2) / rows).astype(np.float32)
        recurs = (np.maximum.reduceat(order, firsts) - np.minimum.reduceat(order, firsts)) / rows
        tails = [(1 - share / TAIL).clip(0) ** 2 for share in (rank, 1 - rank)]
        for place, one in enumerate([*tails, recurs]):
            standing[place, channel, order] = one.repeat(counts)
    return standing


def _fit(means: Floats) -> list[Floats]:
    observed, first, with_first, second, with_second, own, miss = means

    def closeness(predicted: Floats, both: Floats) -> Floats:
        size = np.sqrt((observed + FLOOR) * (predicted + FLOOR))
        return np.arctanh((both / size).clip(-0.998, 0.998))

    def error(predicted: Floats, both: Floats) -> Floats:
        return np.log((observed + predicted - 2 * both).clip(0) + FLOOR)

    return [
        closeness(first, with_first),
        np.arcsinh(with_first / (first + 10 * FLOOR)),
        error(first, with_first),
        np.log(own + FLOOR),
        np.log(first + FLOOR),
        closeness(second, with_second),
        error(second, with_second),
        np.log(miss.clip(0) + 30 * FLOOR),
    ]


def _level(means: Floats) -> list[Floats]:
    observed, first, second, miss, driftless, squares = means[5:]
    moments = means[:5] - [observed**2, first**2, observed * first, second**2, observed * second]
    moments[[0, 1, 3]] = moments[[0, 1, 3]].clip(0)
    fit = _fit(np.array([*moments, moments[0], miss]))
    error = np.log((squares - driftless**2).clip(0) + FLOOR)
    return [*fit, observed - first, observed - second, observed, first, driftless, error]


def _step(means: Floats) -> list[Floats]:
    creep, low, high, familiarity = means[:4]
    low, high, *sizes = np.log(np.array([low, high, *means[4:6]]).clip(0) + np.float32(0.01))
    return [creep, (high + low) / 2, (high - low) / 2, familiarity, *sizes, *means[6:]]
