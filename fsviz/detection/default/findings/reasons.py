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
TELLING = 1.0  # a strength: four spreads from usual, or a jump higher than the sensor often makes

Reason = tuple[float, str]  # its strength, and its words
LAST_RESORT = (1e-9, "Its other measures are odd only when taken together.")


def reasons(evidence: Evidence, stretches: Stretches) -> list[tuple[str, ...]]:
    inside = evidence.measures.of(stretches)
    middle, spread, _, _ = evidence.habits.beside(stretches)
    measured = np.transpose([inside, middle, np.nan_to_num((inside - middle) / spread / 4)])
    first, last = (
        np.transpose([jumps.near(row, stretches)[:2] for jumps in evidence.jumps])
        for row in (stretches.start, stretches.stop)
    )
    held, elsewhere = evidence.holds.overlap(stretches), evidence.holds.longest_other(stretches)
    found = []
    for place, length in enumerate(stretches.length.tolist()):
        offered = [
            *_of_measures(dict(zip(NAMES, measured[place], strict=True)), length),
            _of_jump(first[place], "begins"),
            _of_jump(last[place], "ends"),
            _of_hold(held[place], elsewhere[place], length),
            LAST_RESORT,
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
    now, usual, strength = measured["familiarity"]
    if now < usual / 2:
        yield -strength / 2, "Many of its values are ones that it reads at no other time."
    now, usual, strength = measured["jolt"]
    if usual > 0.01 and now > 1.1 * usual:
        words = f"{_times(now / usual)} as much as usual"
        yield strength, f"From row to row it strays from what the other sensors predict {words}."
    now, usual, strength = strongest("miss", 1)
    if now > usual + 0.1:
        words = f"{_times(np.exp(now - usual))} as much as usual"
        yield 0.5 * strength, f"Its rises and falls miss what the other sensors predict by {words}."


def _of_jump(measures: Floats, when: str) -> Reason:
    size, rarity = np.abs(measures[:, np.abs(measures[1]).argmax()]) * [3, 0.5]
    words = f"a jump that the other sensors do not account for, {_times(size)} its usual error"
    return rarity * (size > 2), f"It {when} with {words}."


def _of_hold(rows: int, elsewhere: float, length: int) -> Reason:
    words = f"It holds one value for {counted(rows, 'row')}, longer than it holds it anywhere else."
    return rows / elsewhere * (rows > max(elsewhere, length / 2)), words


def _times(ratio: float) -> str:
    return f"{reading(ratio, digits=2)} times"
