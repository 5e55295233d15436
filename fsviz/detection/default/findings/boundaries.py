"""The network scores blocks. These find the very rows: the onset, the end and the first alarm."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from fsviz.detection.default.findings.finding import BRIEF
from fsviz.detection.default.predictions.views import Views
from fsviz.detection.default.signals.section import BLOCK
from fsviz.types import Floats, Mask

FREEDOM = 5  # of the Student distribution that errors are taken to follow
TRUST = 0.2  # how much of a block's logit counts toward each of its rows
CLEARED = -2  # the logit below which a block, with its neighbours, is not taken in
BEYOND_USUAL = 1.1  # times the farthest that a mean of so many honest rows has strayed
FEWEST_EARLIER = 200  # honest rows before an onset, without which the later ones count too


def sharpened(views: Views, logits: Floats, channel: int, start: int, stop: int) -> tuple[int, int]:
    """Move both ends to where the rows stop being more like those inside than those outside."""
    section, steps = views.section, views.steps
    first, last = (0, section.seam) if start < section.seam else (section.seam, section.rows)
    stop, reach = min(stop, last), max((stop - start) // 2, BLOCK)
    window = slice(max(start - 2 * reach, first), min(stop + 2 * reach, last))
    ends = np.arange(window.start, window.stop + 1)
    gains = _gains(views, channel, window, start - window.start, stop - window.start)
    blocks = ends[:-1] // BLOCK
    is_cleared = maximum_filter1d(logits[channel], 3)[blocks] < CLEARED
    gains = np.where(is_cleared, np.minimum(gains, 0), gains)
    totals = np.r_[0, np.cumsum(gains + TRUST * logits[channel, blocks])]
    errors = np.abs(steps.observed[channel] - steps.predicted[channel]) * steps.seen[channel]
    usual = 1.9 * errors.sum() / max(steps.seen[channel].sum(), 1) + 1e-9
    merits = _misfit(np.append(errors, 0)[ends] / usual) + np.array([-totals, totals])
    outward = np.array([start - ends, ends - stop])
    is_allowed = (outward <= reach) & (-outward <= max((stop - start) // 4, BLOCK))
    of_starts, of_stops = np.where(is_allowed, merits, -np.inf)
    if stop == last and stop - start > BLOCK:  # a lie that is still going on has no end to find
        of_stops[:-1] = -np.inf
    place = 1 + int((np.maximum.accumulate(of_starts)[:-1] + of_stops[1:]).argmax())
    rows = np.arange(ends[of_starts[:place].argmax()], ends[place])
    rows = rows[section.seen[channel, rows]]
    if 0 < len(rows) <= BRIEF:  # the jump back from a stray reading takes in the next one
        misses = np.abs(
            views.levels.observed[channel, rows] - views.levels.predicted[channel, rows]
        )
        rows = rows[misses >= misses.max() / 3]
    return (int(rows[0]), int(rows[-1]) + 1) if len(rows) else (start, start)


def alarm_row(views: Views, channel: int, start: int, stop: int) -> int:
    """Find the first row at which the rows since the onset had strayed as no honest ones did."""
    section, levels, steps = views.section, views.levels, views.steps
    seen, own, due = section.seen[channel], steps.observed[channel], steps.predicted[channel]
    honest = seen & ~section.suspected[channel]
    honest[start : None if honest[:start].sum() >= FEWEST_EARLIER else stop] = False
    miss, is_held = (own - due) * steps.seen[channel], own == 0
    level_miss = levels.observed[channel] - levels.predicted[channel]
    signs = np.array([level_miss, miss, np.abs(miss), miss * np.sign(due), is_held])
    signs = (signs - signs[:, honest].sum(axis=1, keepdims=True) / max(honest.sum(), 1)) * seen
    usual, since, first = signs * honest, signs[:, start:stop], stop - start - 1
    for rows in 2 ** np.arange(int(first + 1).bit_length()):
        if rows > 1:
            usual, since = (one[:, rows // 2 :] + one[:, : -rows // 2] for one in (usual, since))
        limits = BEYOND_USUAL * np.abs(usual).max(axis=1, keepdims=True)
        beyond = np.flatnonzero((np.abs(since) > limits).any(axis=0))
        first = int(min([first, *(beyond[:1] + rows - 1)]))
        if first < 2 * rows:
            break
    return start + first


def _gains(views: Views, channel: int, window: slice, start: int, stop: int) -> Floats:
    """Tell for each row how much better it fits in with the stretch than with those around it."""
    levels, steps = views.levels, views.steps
    at, rows = (channel, window), np.arange(window.stop - window.start)
    seen, margin = steps.seen[at], (stop - start) // 8
    inside = seen & (rows >= start + margin) & (rows < stop - margin)
    outside = seen & ((rows < start - margin) | (rows >= stop + margin))
    if min(inside.sum(), outside.sum()) < 4:
        return np.zeros(len(rows))
    one, later = np.ones(len(rows)), rows > (start + stop) / 2

    def gain(errors: Floats, lying: list[Floats], honest: list[Floats]) -> Floats:
        within, without = _left(errors, lying, inside), _left(errors, honest, outside)
        size, usual = np.abs(within[inside]).mean() + 1e-3, np.abs(without[outside]).mean() + 1e-3
        ratio = _misfit(without / usual) - _misfit(within / size) + np.log(usual / size)
        # Errors that change slowly say the same thing many times over.
        novelty = np.abs(np.diff(without))[outside[1:]].mean() / usual
        return ratio * np.clip(novelty**2 / 2, 0.1, 1)

    shapes = [one, rows / len(rows), levels.predicted[at]]
    gains = gain(levels.observed[at] - levels.predicted[at], shapes, [1.0 * later, 1.0 * ~later])
    gains += gain(steps.observed[at] - steps.predicted[at], [steps.predicted[at]], [one])
    still = steps.observed[at] == 0
    within, without = ((still[own].sum() + 0.5) / (own.sum() + 1) for own in (inside, outside))
    gains += np.where(still, np.log(within / without), np.log((1 - within) / (1 - without))) / 2
    return gains * seen


def _left(errors: Floats, shapes: list[Floats], rows: Mask) -> Floats:
    """Take from the errors the mix of `shapes` that is nearest to them in those rows."""
    terms = np.transpose(shapes)
    return errors - terms @ np.linalg.lstsq(terms[rows], errors[rows], rcond=1e-4)[0]


def _misfit(errors: Floats) -> Floats:
    return (FREEDOM + 1) / 2 * np.log1p(np.square(errors) / FREEDOM)
