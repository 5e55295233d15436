"""The stretches worth judging: a few for each channel and length, wherever anything is odd."""

from collections.abc import Iterator

import numpy as np

from fsviz.detection.default.evidence.habits import peaks
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.table import Evidence
from fsviz.detection.default.signals.section import Section
from fsviz.types import Floats, Ints

LOUD = 1.15  # times what a channel often reaches
ODD = 1.15
RARE = 1.35
PAIRED = 4  # of a channel's largest jumps, any two may be the ends of one lie


def candidates(evidence: Evidence) -> Stretches:
    """In the data, and with less effort in the reference."""
    seam, rows = evidence.section.seam, evidence.section.rows
    in_data = _between(evidence, seam, rows, effort=3 + (rows - seam) // 8000)
    return Stretches.joined([_between(evidence, 0, seam, effort=1), in_data]) if seam else in_data


def nearby(found: Stretches, section: Section, share: float) -> Stretches:
    """The new stretches that come of moving either end, or both, by a `share` of the length."""
    by = np.ceil(share * found.length).astype(int) * np.array([-1, 0, 1])[:, None]
    in_data = found.start >= section.seam
    limits = in_data * section.seam, np.where(in_data, section.rows, section.seam)
    start, stop = (found.start + by).clip(*limits)[:, None], (found.stop + by).clip(*limits)
    return Stretches.of(found.channel, start, stop, section.rows).distinct(found)


def _between(evidence: Evidence, first: int, last: int, effort: int) -> Stretches:
    """`effort` is how many places are tried for each channel and length."""
    sources = (_odd, _loud, _between_jumps, _held)
    found = Stretches.joined(
        [p for source in sources for p in source(evidence, first, last, effort)]
    )
    start, stop = found.start.clip(first, last), found.stop.clip(first, last)
    return Stretches.of(found.channel, start, stop, evidence.section.rows).distinct()


def _odd(evidence: Evidence, first: int, last: int, effort: int) -> Iterator[Stretches]:
    length = 22
    for survey in evidence.habits.surveys:
        length = survey.length
        middles = survey.starts + length // 2
        channel, middle = _highest(survey.oddness, middles, first, last, effort, ODD)
        yield Stretches.of(channel, middle - length // 2, middle + length // 2, 0)
    # Longer stretches are too few to have habits, so all are tried.
    each = np.arange(len(evidence.neighbours))[:, None]
    while length < last - first:
        length = int(1.45 * length) + 1
        starts = np.r_[np.arange(last - length, first, -length // 3), first]
        yield Stretches.of(each, starts, starts + length, 0)


def _loud(evidence: Evidence, first: int, last: int, effort: int) -> Iterator[Stretches]:
    for length, (starts, loudness) in evidence.bursts.surveys.items():
        channel, start = _highest(loudness, starts, first, last, effort, LOUD)
        yield Stretches.of(channel, start, start + length, 0)


def _between_jumps(evidence: Evidence, first: int, last: int, effort: int) -> Iterator[Stretches]:
    each = np.arange(len(evidence.neighbours))[:, None]
    for jumps in evidence.jumps:
        span, stride = jumps.view.span, jumps.view.stride
        if (rarity := jumps.rarity[:, first // stride : last // stride]).size:
            samples = peaks(rarity, effort + 1, apart=2 * span // stride + 1)
            rows = np.column_stack([(samples + first // stride) * stride, 0 * each + last])
            sizes = np.column_stack([rarity[each, samples], 0 * each + 1])
            one, other = np.triu_indices(rows.shape[1], 1)
            ends = np.sort([rows[:, one], rows[:, other]], axis=0)
            apart = np.diff(rows.argsort().argsort()[:, [one, other]], axis=1)[:, 0]
            paired = (other < PAIRED) | (other > effort) | (np.abs(apart) == 1)
            rare = sizes[:, one] * sizes[:, other] > 1
            yield Stretches.of(each, *ends, 0)[(paired & rare).ravel()]
            if span in (4, 16):  # a ramp jumps at only one of its ends
                channel = np.flatnonzero(sizes[:, 0] > RARE)[:, None]
                row, lengths = rows[channel, 0], np.geomspace(24, (last - first) / 2, 9).astype(int)
                yield Stretches.of(channel, row - lengths, row, 0)
                yield Stretches.of(channel, row, row + lengths, 0)


def _held(evidence: Evidence, first: int, last: int, effort: int) -> Iterator[Stretches]:
    holds = evidence.holds
    within = np.flatnonzero((holds.all.shared(first, last) > 0) & (holds.oddness > 1))
    order = within[np.lexsort((-holds.oddness[within], holds.all.channel[within]))]
    channel = holds.all.channel[order]
    yield holds.all[order[np.arange(len(order)) - np.searchsorted(channel, channel) < effort]]


def _highest(
    sizes: Floats, rows: Ints, first: int, last: int, count: int, least: float
) -> tuple[Ints, Ints]:
    """The channel and row of each channel's highest peaks between two rows."""
    within = slice(*np.searchsorted(rows, [first, last]))
    sizes, rows = sizes[:, within], rows[within]
    if not len(rows):
        return rows, rows
    places = peaks(sizes, count)
    channel, rank = np.nonzero(np.take_along_axis(sizes, places, axis=1) > least)
    return channel, rows[places[channel, rank]]
