"""The strongest evidence against a stretch, in plain words."""

from collections.abc import Iterator

import numpy as np

from fsviz.detection.default.evidence.measures import NAMES
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.table import Evidence
from fsviz.detection.default.predictions.views import SPANS
from fsviz.types import Floats
from fsviz.wording import counted, reading

FEWEST, MOST = 2, 3
TELLING = 1.0  # of the way from what is usual to the end of its tail

Reason = tuple[float, str]  # its strength, and its words


def reasons(evidence: Evidence, stretches: Stretches) -> list[tuple[str, ...]]:
    inside, (middle, _, below, above) = (
        evidence.measures.of(stretches),
        evidence.habits.of(stretches),
    )
    excess = inside - middle
    strength = np.nan_to_num(excess / np.where(excess < 0, below, above))
    jumps = [
        np.array([jumps.near(row, stretches)[:2] for jumps in evidence.jumps])
        for row in (stretches.start, stretches.stop)
    ]
    holds, found = evidence.holds.of(stretches), []
    for place, length in enumerate(stretches.length.tolist()):
        measured = dict(
            zip(NAMES, np.c_[inside[:, place], middle[:, place], strength[:, place]], strict=True)
        )
        offered = [
            *_of_measures(measured, length),
            _of_jump(jumps[0][:, :, place], "begins"),
            _of_jump(jumps[1][:, :, place], "ends"),
            _of_hold(holds[:, place], length),
        ]
        ranked = sorted((reason for reason in offered if reason[0] > 0), reverse=True)
        count = np.clip(sum(strength > TELLING for strength, _ in ranked), FEWEST, MOST)
        found.append(tuple(words for _, words in ranked[:count]))
    return found


def _of_measures(measured: dict[str, Floats], length: int) -> Iterator[Reason]:
    """Each measure comes as what it is now, what it usually is, and how far that is off."""

    def strongest(measure: str, side: int) -> Floats:
        names = [f"{measure}/{span}" for span in SPANS if 8 * span <= length] or ["offset"]
        found = max((measured[name] * [1, 1, side] for name in names), key=lambda one: one[2])
        return found * (length >= 8)

    now, usual, strength = strongest("closeness", -1)
    if (tied := np.tanh(usual)) > 0.2 and np.tanh(now) < 0.8 * tied:
        words = f"by a correlation of {np.tanh(now):z.2f}, where {tied:.2f} is usual"
        yield 1.5 * strength, f"It follows the movements of the other sensors {words}."
    now, usual, strength = max(
        strongest("slope", 1), strongest("slope", -1), key=lambda one: one[2]
    )
    if now > 0.1 and usual > 0.5 and abs(np.log(ratio := np.sinh(now) / np.sinh(usual))) > 0.2:
        yield strength, f"It swings {_times(ratio)} as far as the other sensors predict."
    now, usual, strength = strongest("own", -1)
    if now < usual - 1 and measured["stillness"][0] < 0.95:
        yield strength, f"It moves only {_times(np.exp((now - usual) / 2))} as much as usual."
    now, usual, strength = measured["offset"]
    if (ratio := abs(now - usual) / np.exp(measured["miss/level"][1])) > 0.5:
        side = "higher" if strength > 0 else "lower"
        words = (
            f"It reads {side} than the other sensors predict, by {_times(ratio)} its usual error."
        )
        yield abs(strength), words
    now, usual, strength = measured["jolt"]
    if usual > 0.01 and now > 1.1 * usual:
        words = f"{_times(now / usual)} as much as usual"
        yield strength, f"From row to row it strays from what the other sensors predict {words}."
    now, usual, strength = strongest("miss", 1)
    if now > usual + 0.1:
        words = f"{_times(np.exp(now - usual))} as much as usual"
        yield 0.5 * strength, f"Its rises and falls miss what the other sensors predict by {words}."


def _of_jump(measures: Floats, when: str) -> Reason:
    size, rarity = np.abs(measures[np.abs(measures[:, 1]).argmax()]) * [3, 0.5]
    words = (
        f"It {when} with a jump that no other sensor accounts for, {_times(size)} its usual error."
    )
    return rarity * (size > 2), words


def _of_hold(measures: Floats, length: int) -> Reason:
    rows, oddness = round(np.exp(2 * measures[2])), np.exp(measures[3])
    words = f"It holds one value for {counted(rows, 'row')}, longer than it ever holds that value elsewhere."
    return oddness * (oddness > 1 and rows > length / 2), words


def _times(ratio: float) -> str:
    return f"{reading(ratio, digits=2)} times"
