"""Which readings to set aside before a section is scored again."""

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from fsviz.detection.default.predictions.views import Views, baseline_rows
from fsviz.detection.default.signals.section import BLOCK
from fsviz.detection.runs import true_runs
from fsviz.types import Floats, Mask

SUSPECT = -0.4  # the logit from which a block is set aside, with one more on each side
TIED = 0.05  # of one channel's prediction, from which another can cause an echo in it
STRETCH, FEWEST_STRETCHES = 8, 5  # blocks that are set against the baseline; and such in a row
ASTRAY, CALM = 8, 3  # mean squared errors, as multiples of the baseline's
MOST_ASTRAY = 3  # channels


def all_suspects(logits: Floats, views: Views) -> Mask:
    """Give (channels, blocks)."""
    return maximum_filter1d(logits > SUSPECT, 3)


def leading_suspects(logits: Floats, views: Views) -> Mask:
    """Leave out what may be the echo of a stronger suspect, so that it can clear itself."""
    suspects = astray_from_baseline(views, logits.shape[1])
    sensors, is_tied = views.section.sensors, np.maximum(views.reliance, views.reliance.T) > TIED
    runs = [
        (channel, slice(start, stop))
        for channel, own in enumerate(all_suspects(logits, views))
        for start, stop in true_runs(own).tolist()
    ]
    for channel, blocks in sorted(runs, key=lambda run: -(logits[run] - SUSPECT).clip(0).sum()):
        if suspects[is_tied[channel], blocks].any(axis=0).mean() < 0.5:
            suspects[sensors == sensors[channel], blocks] = True
    return suspects


def astray_from_baseline(views: Views, blocks: int) -> Mask:
    """Find the few channels without which the others go on agreeing as they did in the baseline.

    A lie that lasts bends the fits so far that the first scores may not show it.
    """
    section, moves = views.section, views.changes[4]
    first = -(-baseline_rows(section) // BLOCK)
    starts = range(first, blocks, STRETCH)
    astray = np.zeros((len(section.values), len(starts)), bool)
    for values, each in (section.values, BLOCK), (moves.observed, BLOCK // moves.stride):
        baseline = values[:, : first * each].astype(float)
        if baseline.shape[1] > 10 * len(values) > 20:
            covariance = np.cov(baseline)
            precision = np.linalg.inv(covariance + np.diag(1e-3 * np.diag(covariance) + 1e-4))
            errors = precision @ (values - baseline.mean(axis=1, keepdims=True))
            for place, start in enumerate(starts):
                own = errors[:, start * each : (start + STRETCH) * each]
                astray[_isolated(own, precision), place] = True
    # A stretch may be lost in a lie, and a few stretches make none.
    astray = minimum_filter1d(maximum_filter1d(astray, 3), 3)
    astray = maximum_filter1d(minimum_filter1d(astray, FEWEST_STRETCHES), FEWEST_STRETCHES)
    return np.pad(astray.repeat(STRETCH, axis=1), [(0, 0), (first, 0)])[:, :blocks]


def _isolated(errors: Floats, precision: Floats) -> list[int]:
    """Take out the worst channel until the rest are calm; then put back each that can be."""

    def sizes_without(taken: list[int]) -> Floats:
        shares = np.linalg.solve(precision[np.ix_(taken, taken)], precision[taken]).T
        variances = np.diag(precision) - np.vecdot(shares, precision[:, taken])
        sizes = np.square(errors - shares @ errors[taken]).mean(axis=1) / variances.clip(1e-9)
        sizes[taken] = 0
        return sizes

    sizes, taken = sizes_without([]), list[int]()
    if not errors.size or (worst := sizes.max()) < ASTRAY:
        return []
    calm = max(CALM, worst / 20)
    while sizes.max() > calm and len(taken) <= MOST_ASTRAY:
        sizes = sizes_without(taken := [*taken, int(sizes.argmax())])
    for channel in list(taken):
        if sizes_without(fewer := [one for one in taken if one != channel]).max() <= calm:
            taken = fewer
    is_few = len(taken) <= min(MOST_ASTRAY, len(errors) // 3)
    return taken if is_few and sizes.max() <= calm else []
