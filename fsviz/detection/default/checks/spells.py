"""The spells in which one channel fails a check, and how much each takes to be believed."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.checks import readings
from fsviz.detection.default.signals.channels import Form, is_switch
from fsviz.detection.runs import clustered, cover
from fsviz.types import Floats, Ints, Mask
from fsviz.wording import counted, reading

FEWEST_READINGS = 50
PAUSE = 24  # the most readings between two of one spell
LASTING = 8  # readings
HABIT, PARTS = 0.1, 8  # a habit shows in this share of the readings, in nearly all so many parts
SHORTEST = 24  # readings in a line; more at rest, and in a tag that is stored in steps or lines
NEAR_REST = 0.01  # of the range
FAR = 6  # times the margin of the range
STATE = 5  # so many lasting spells on one side of the range are a state of the plant


@dataclass(frozen=True, eq=False)
class Spell:
    channel: int
    rows: Ints  # of the readings that failed
    kind: str
    words: str
    # "bad" stands whatever the others say, "suspect" unless they bear it out, and "doubtful" only
    # if they contradict it.
    standing: str
    excess: Floats  # of each reading, as a multiple of the check's limit
    is_toward_rest: bool = False  # as in a shutdown
    # One that only just fails is not taught as honest. A scan leaves it to the network.
    is_mild: bool = False
    rivals: tuple[int, ...] = ()  # channels that may be at fault instead


def spells(channel: int, series: Floats, form: Form, seam: int) -> Iterator[Spell]:
    rows = np.flatnonzero(~np.isnan(series))
    values = series[rows]
    if len(rows) < FEWEST_READINGS or (is_switch(values) and form != "rate"):
        return
    yield from _flat(channel, rows, values)
    if form == "reading":
        yield from _straight(channel, rows, values)
    if form in ("reading", "rate"):
        yield from _beyond_range(channel, rows, values, int(rows.searchsorted(seam)))


def _flat(channel: int, rows: Ints, values: Floats) -> Iterator[Spell]:
    runs = readings.flat_lines(values)
    if not len(runs):
        return
    others = values[~cover(runs, len(values))]
    # A light sensor's night may lie a digit above its lowest reading.
    lowest, near = values.min(), NEAR_REST * np.ptp(values)
    holds = _is_habit(np.diff(others) == 0)
    is_compressed = len(others) > 2 and _is_habit(readings.is_straight(others))
    for start, stop, limit in runs.tolist():
        rests = bool(readings.is_resting_value(values[start], values))
        standing = "suspect" if rests or holds else "bad"
        parts = np.unique(runs[values[runs[:, 0]] == values[start], 0] * PARTS // len(values))
        if len(parts) >= PARTS / 2 or _is_habit(others == values[start]):
            standing = "doubtful"
        is_low = values[start] - lowest < near
        fewest = SHORTEST * (3 if holds or is_compressed else 2 if rests or is_low else 1)
        words = f"It holds one value for {counted(stop - start, 'reading')}, far longer than usual."
        excess = np.arange(1, stop - start + 1) / limit
        is_mild = stop - start < fewest
        yield Spell(channel, rows[start:stop], "stuck", words, standing, excess, rests, is_mild)


def _straight(channel: int, rows: Ints, values: Floats) -> Iterator[Spell]:
    for start, stop, limit in readings.straight_lines(values).tolist():
        others = np.r_[values[:start], values[stop:], values[:3]]
        is_habit = _is_habit(readings.is_straight(others) | (others[2:] == others[:-2]))
        words = f"Its {stop - start:,} readings lie on one straight line, as in a filled gap."
        standing, excess = "doubtful" if is_habit else "bad", np.arange(1, stop - start + 1) / limit
        is_mild = stop - start < SHORTEST
        yield Spell(channel, rows[start:stop], "filled", words, standing, excess, is_mild=is_mild)


def _beyond_range(channel: int, rows: Ints, values: Floats, trusted: int) -> Iterator[Spell]:
    low, high = readings.usual_range(values, trusted)
    outside, spikes = readings.out_of_range(values, low, high), readings.spikes(values, low, high)
    clusters = clustered(np.flatnonzero(outside), PAUSE)
    sides = [np.median(values[one]) > high for one in clusters if len(one) >= LASTING]
    jumps = np.abs(np.diff(values[~outside & ~spikes])) if clusters else np.zeros(0)
    usual_jump = np.partition(np.r_[jumps, np.zeros(STATE)], -STATE)[-STATE]
    for places in clusters:
        read = values[places]
        typical = np.median(read)
        span = values[places[0] : places[-1] + 1]
        # An honest burst also has many readings on the way from its range to its peaks.
        on_the_way = len(np.unique(span[(span < low) | (span > high)])) - len(np.unique(read))
        is_burst = on_the_way > 0.1 * len(np.unique(read)) and len(places) < 0.8 * len(span)
        is_state = len(places) >= LASTING and (is_burst or sides.count(typical > high) >= STATE)
        distance = np.median(np.abs(read - (low + high) / 2))
        edge = _last_edge(values, places, trusted)
        is_abrupt = np.ptp(edge) > max(distance / 2, 1.5 * usual_jump)
        spikes[places] &= is_state or not is_abrupt
        words = (
            f"It reads {reading(read[np.abs(read - low).argmax()])}, "
            f"far outside its usual range of {reading(low)} to {reading(high)}."
        )
        standing = "suspect" if is_abrupt and not is_state else "doubtful"
        excess = np.maximum(read - high, low - read) / (readings.MARGIN * (high - low))
        is_toward_rest = bool(-low / 20 < typical < low)
        is_sharp = np.abs(np.diff(edge)).max(initial=0) > max(distance / 3, usual_jump)
        is_mild = excess.max() < FAR and not (is_sharp and standing == "suspect")
        yield Spell(
            channel, rows[places], "impossible", words, standing, excess, is_toward_rest, is_mild
        )
    for places in clustered(np.flatnonzero(spikes), 1):
        yield Spell(channel, rows[places], "spike", "", "suspect", np.ones(len(places)))


def _last_edge(values: Floats, places: Ints, trusted: int) -> Floats:
    """A flood may come at once, but it recedes slowly. A fault ends with a jump, if it ends."""
    edge = places[-1] + 1 if places[-1] + PAUSE < len(values) else places[0]
    # Over several rows, since a row that is a mean may hold some of each side.
    return values[:1] if edge in (0, trusted) else values[max(edge - 2, 0) : edge + 2]


def _is_habit(shows: Mask) -> bool:
    parts = np.array_split(shows, PARTS)
    return sum(part.sum() > HABIT * len(part) for part in parts) >= PARTS - 1
