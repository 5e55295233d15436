"""The strongest evidence against a stretch, in plain words."""

from collections.abc import Iterator

import numpy as np

from fsviz.detection.default.predictions.views import View, Views
from fsviz.detection.runs import flat_runs
from fsviz.types import Floats, Mask
from fsviz.wording import counted, reading

FEWEST, MOST = 2, 3
TELLING = 1.0  # the strength of a measure that is about twice or half what is usual
FEWEST_SPANS = 8  # in a stretch, for its changes over that span to be measured

Reason = tuple[float, str]  # its strength, and its words
LAST_RESORT = (1e-9, "Its other measures are odd only when taken together.")


def reasons(views: Views, channel: int, start: int, stop: int) -> tuple[str, ...]:
    section, rows = views.section, np.arange(views.section.rows)
    inside = section.seen[channel] & (start <= rows) & (rows < stop)
    usual = section.seen[channel] & ~section.suspected[channel] & ~inside
    usual = usual if usual.any() else inside
    offered = [LAST_RESORT, *_of_errors(views, channel, inside, usual)]
    offered.append(_of_hold(section.series[channel], start, stop))
    measured = [one for span, one in views.changes.items() if FEWEST_SPANS * span <= stop - start]
    if measured:
        clearest = max(measured, key=lambda one: _movements(one, channel, usual)[0])
        offered += _of_movements(*(_movements(clearest, channel, one) for one in (inside, usual)))
    ranked = sorted((reason for reason in offered if reason[0] > 0), reverse=True)
    count = np.clip(sum(strength > TELLING for strength, _ in ranked), FEWEST, MOST)
    return tuple(words for _, words in ranked[:count])


def _of_errors(views: Views, channel: int, inside: Mask, usual: Mask) -> Iterator[Reason]:
    errors = views.levels.observed[channel] - views.levels.predicted[channel]
    errors -= errors[usual].mean()
    if (ratio := abs(offset := errors[inside].mean()) / _size(errors[usual])) > 0.5:
        side, times = "higher" if offset > 0 else "lower", _times(ratio)
        words = f"It reads {side} than the other sensors predict, by {times} its usual error."
        yield np.log2(ratio + 0.5), words
    steps = views.steps
    errors = (steps.observed[channel] - steps.predicted[channel]) * steps.seen[channel]
    errors /= _size(errors[usual])
    first, last = np.flatnonzero(inside)[[0, -1]]
    if last > first and (ratio := _size(errors[inside][1:])) > 1.1:
        words = f"what the other sensors predict {_times(ratio)} as much as usual"
        yield np.log2(ratio), f"From row to row it strays from {words}."
    for when, row in ("begins", first), ("ends", last + 1):
        if (size := np.abs(errors[row : row + 1]).sum()) > 3:
            words = f"that the other sensors do not account for, {_times(size)} its usual error"
            yield np.log2(size / 3), f"It {when} with a jump {words}."


def _movements(view: View, channel: int, rows: Mask) -> tuple[float, float, float]:
    """Give their correlation with the predicted ones, and the size of each."""
    samples = rows[:: view.stride] & view.seen[channel]
    own, due = view.observed[channel, samples], view.predicted[channel, samples]
    return own @ due / max(len(own), 1) / _size(own) / _size(due), _size(own), _size(due)


def _of_movements(now: tuple[float, ...], usual: tuple[float, ...]) -> Iterator[Reason]:
    if usual[0] > 0.2 and now[0] < 0.8 * usual[0]:
        words = f"by a correlation of {now[0]:z.2f}, where {usual[0]:.2f} is usual"
        yield 4 * (usual[0] - now[0]), f"It follows the movements of the other sensors {words}."
    ratio = now[1] / now[2] / (usual[1] / usual[2])
    if min(now[0], usual[0]) > 0.5 and abs(np.log(ratio)) > 0.15:
        words = f"It swings {_times(ratio)} as far as the other sensors predict."
        yield 4 * abs(np.log2(ratio)), words
    elif 0.01 < (ratio := now[1] / usual[1]) < 0.6:
        yield -np.log2(ratio) / 2, f"It moves only {_times(ratio)} as much as usual."


def _of_hold(series: Floats, start: int, stop: int) -> Reason:
    runs = flat_runs(series)
    lengths, overlaps = runs[:, 1] - runs[:, 0], (runs[:, 0] < stop) & (runs[:, 1] > start)
    rows, elsewhere = (int(lengths[one].max(initial=1)) for one in (overlaps, ~overlaps))
    words = f"It holds one value for {counted(rows, 'row')}, longer than it holds one elsewhere."
    return rows / elsewhere * (rows > max(elsewhere, (stop - start) / 2)), words


def _size(values: Floats) -> float:
    return float(np.sqrt(values @ values / max(len(values), 1))) + 1e-6


def _times(ratio: float) -> str:
    return f"{reading(ratio, digits=2)} times"
