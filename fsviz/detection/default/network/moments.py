"""Block means of plain products of the readings and their predictions.

They add up, so a longer block is the mean of shorter ones, and new rows only append blocks.
"""

import numpy as np

from fsviz.detection.default.predictions.views import View, Views, baseline_rows
from fsviz.detection.default.signals.section import BLOCK, Section
from fsviz.types import Floats, Mask

Moments = dict[str, Floats]  # each is (channels, blocks)


def block_means(samples: Floats | Mask, blocks: int, stride: int = 1) -> Floats:
    """Average the samples in each block. Those beyond the last count as 0."""
    each = BLOCK // stride
    whole, weights = samples.shape[1] // each, np.full(each, 1 / each, np.float32)
    means = np.zeros((len(samples), blocks), np.float32)
    means[:, :whole] = samples[:, : whole * each].reshape(len(samples), whole, each) @ weights
    if samples.shape[1] % each:
        means[:, whole] = samples[:, whole * each :].sum(axis=1) / each
    return means


def reading_moments(section: Section, blocks: int) -> Moments:
    """Describe the readings by themselves, which no suspicion changes."""
    seen, series, rows = section.seen, section.series, np.arange(section.rows)
    steps = np.diff(series, prepend=np.nan)
    ends = (end.reduce(series, axis=1, keepdims=True) for end in (np.fmin, np.fmax))
    unique, recurrence = _familiarity(series)
    shares = {
        "seen": seen,
        "reference": seen & (rows < section.seam),
        "baseline": seen & (rows < baseline_rows(section)),
        "held": steps == 0,
        "straight": np.abs(np.diff(steps, prepend=np.nan)) < 0.01 * np.abs(steps),
        "at limit": (series == next(ends)) | (series == next(ends)),
        "unique": unique & seen,
        "recurrence": recurrence,
    }
    return {name: block_means(one, blocks) for name, one in shares.items()}


def prediction_moments(views: Views, blocks: int) -> Moments:
    """Describe how the readings meet their predictions."""
    section, levels, steps = views.section, views.levels, views.steps
    seen, usual = section.seen.astype(np.float32), section.seen & ~section.suspected
    value, expected = levels.observed * seen, levels.predicted * seen
    products: dict[str, Floats | Mask] = {"suspected": section.suspected}
    products |= {"value": value, "expected": expected}
    products |= {"value²": value**2, "expected²": expected**2, "value expected": value * expected}
    predictions = {
        "residual": levels.predicted,
        "second residual": levels.second_opinion,
        "swing residual": views.from_swings,
        "baseline residual": views.from_baseline,
    }
    for name, predicted in predictions.items():
        residuals = standardized((levels.observed - predicted) * seen, usual)
        products |= {name: residuals, f"{name}²": residuals**2}
    jumps = np.arcsinh(standardized(steps.residuals, usual))
    products |= {"jump": jumps, "jump²": jumps**2, "jump⁴": np.square(jumps**2)}
    moments = {name: block_means(one, blocks) for name, one in products.items()}

    flattened = (np.arcsinh(one) for one in (steps.observed, steps.predicted, steps.second_opinion))
    flat_steps = View(next(flattened), next(flattened), next(flattened), steps.seen, steps.reliance)
    own = flat_steps.observed * steps.seen
    moments["persistence"] = block_means(own[:, :-1] * own[:, 1:], blocks)
    for span, view in [("step", flat_steps), *views.changes.items()]:
        moments |= {f"{key}/{span}": one for key, one in _view_moments(view, blocks).items()}
    return moments


def standardized(residuals: Floats, usual: Mask) -> Floats:
    """Divide by a size between the `usual` residuals' median and their mean, which is never 0."""
    every = residuals.shape[1] // 2000 * 2 + 1
    sizes, usual = np.abs(residuals[:, ::every]), usual[:, ::every]
    count = usual.sum(axis=1, keepdims=True)
    median = np.take_along_axis(np.sort(np.where(usual, sizes, np.inf)), count // 2, axis=1)
    mean = (sizes * usual).sum(axis=1, keepdims=True) / count.clip(1)
    return (residuals / (median + 0.4 * mean + 1e-4).astype(np.float32)).clip(-60, 60)


def _view_moments(view: View, blocks: int) -> Moments:
    seen = view.seen.astype(np.float32)
    own, first, second = view.observed * seen, view.predicted * seen, view.second_opinion * seen
    products = {"seen": seen, "own²": own**2, "first²": first**2, "second²": second**2}
    products |= {"own first": own * first, "own second": own * second}
    if view.stride > 1:  # over one row, the jumps say it
        products["miss"] = own - first
    return {name: block_means(one, blocks, view.stride) for name, one in products.items()}


def _familiarity(series: Floats) -> tuple[Mask, Floats]:
    """Tell whether each value is read only once, and over what share of the rows it recurs.

    A sensor reads the same few values again and again, and arithmetic on them gives new ones.
    """
    order = np.argsort(series, axis=1)
    ranked, rows = np.take_along_axis(series, order, axis=1), order.ravel()
    is_new = np.ones(series.shape, bool)
    is_new[:, 1:] = ranked[:, 1:] != ranked[:, :-1]
    starts = np.flatnonzero(is_new)
    reach = np.maximum.reduceat(rows, starts) - np.minimum.reduceat(rows, starts)
    reach = np.repeat(reach.astype(np.float32), np.diff(starts, append=len(rows)))
    recurrence = np.empty(series.shape, np.float32)
    np.put_along_axis(recurrence, order, reach.reshape(series.shape), axis=1)
    return recurrence == 0, np.sqrt(recurrence / series.shape[1])
