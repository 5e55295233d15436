"""Move a stretch's ends to the rows at which the lie most likely began and ended."""

import numpy as np

from fsviz.detection.default.evidence.table import Evidence
from fsviz.types import Floats, Mask

SHORTEST = 6  # rows from which a stretch can be learnt from
FREEDOM = 5  # of the Student distribution that errors are taken to follow
RELUCTANCE = 8  # the log likelihood that a move by the whole length has to gain
PASSES, FARTHEST = 3, 0.75  # in all, an end moves at most this share of the length that was judged


def sharpened(evidence: Evidence, channel: int, start: int, stop: int) -> tuple[int, int]:
    seam, rows = evidence.section.seam, evidence.section.rows
    first, last = (0, seam) if start < seam else (seam, rows)
    leeway = max(FARTHEST * (stop - start), 2 * SHORTEST)
    lowest, highest = start - leeway, stop + leeway
    for _ in range(PASSES):
        length = stop - start
        if length < SHORTEST:
            break
        window = slice(max(start - length - 8, first), min(stop + length + 8, last))
        gains = _gains(evidence, channel, window, start - window.start, stop - window.start)
        if not gains.any():  # there is nothing around it to compare with
            break
        jumps = _misfit(np.append(evidence.jumps[0].errors[channel, window], 0) / 1.5)
        totals, ends = np.r_[0, np.cumsum(gains)], np.arange(window.start, window.stop + 1)
        moved = []
        for end, side in ((start, -1), (stop, 1)):
            distance = np.abs(ends - end) / length
            merit = side * totals + jumps - RELUCTANCE * distance
            reach = 0 if end == last else 0.5  # a lie that is still going on has no end to find
            allowed = (side * (ends - end) > -0.4 * length) & (distance <= reach)
            allowed &= (lowest <= ends) & (ends <= highest)
            moved.append(int(ends[np.where(allowed, merit, -np.inf).argmax()]))
        settled = max(abs(moved[0] - start), abs(moved[1] - stop)) < length / 10
        start, stop = moved
        if settled:
            break
    return start, stop


def _gains(evidence: Evidence, channel: int, window: slice, start: int, stop: int) -> Floats:
    """For each row, how much better it fits in with the stretch than with the rows around it."""
    levels, steps = evidence.views.levels, evidence.views.steps
    at, rows = (channel, window), np.arange(window.stop - window.start)
    seen, margin = steps.seen[at], (stop - start) // 8
    inside = seen & (rows >= start + margin) & (rows < stop - margin)
    outside = seen & ((rows < start - margin) | (rows >= stop + margin))
    if min(inside.sum(), outside.sum()) < 3:
        return np.zeros(len(rows))
    one, later = np.ones(len(rows)), rows > (start + stop) / 2

    def gain(view_errors: Floats, lying: list[Floats], honest: list[Floats]) -> Floats:
        within, without = _left(view_errors, lying, inside), _left(view_errors, honest, outside)
        sizes = [
            np.abs(left[own]).mean() + 1e-3 for left, own in ((within, inside), (without, outside))
        ]
        ratio = (
            _misfit(without / sizes[1]) - _misfit(within / sizes[0]) + np.log(sizes[1] / sizes[0])
        )
        # Errors that change slowly say the same thing many times over.
        novelty = np.abs(np.diff(without))[outside[1:]].mean() / sizes[1]
        return ratio * np.clip(novelty**2 / 2, 0.1, 1)

    level_errors = levels.observed[at] - levels.predicted[at]
    gains = gain(
        level_errors, [one, rows / len(rows), levels.predicted[at]], [1.0 * later, 1.0 * ~later]
    )
    gains += gain(steps.observed[at] - steps.predicted[at], [steps.predicted[at]], [one])
    still = steps.observed[at] == 0
    within, without = ((still[own].sum() + 0.5) / (own.sum() + 1) for own in (inside, outside))
    gains += np.where(still, np.log(within / without), np.log((1 - within) / (1 - without))) / 2
    return gains * seen


def _left(errors: Floats, shapes: list[Floats], rows: Mask) -> Floats:
    """The errors less the mix of `shapes` that is nearest to them in those rows."""
    terms = np.transpose(shapes)
    return errors - terms @ np.linalg.lstsq(terms[rows], errors[rows], rcond=1e-4)[0]


def _misfit(errors: Floats) -> Floats:
    return (FREEDOM + 1) / 2 * np.log1p(np.square(errors) / FREEDOM)
