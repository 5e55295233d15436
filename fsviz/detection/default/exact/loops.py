"""Literal loops: stretches whose readings repeat an earlier stretch, digit for digit."""

from collections.abc import Iterator

import numpy as np

from fsviz.detection.default.findings.finding import Finding, margin_of
from fsviz.detection.runs import true_runs
from fsviz.types import Floats, Ints
from fsviz.wording import counted

PHRASE = 8  # changes of value that are looked up together; a power of 2
SHORTEST = 16  # changes of value
MARGIN = 3  # times the repeats that the sensor makes all along
FEWEST_SIZES = 5  # of a change: a switch, or a valve on its way, repeats itself honestly
PROVEN = 0.99  # the confidence from twice the needed length on, which chance does not reach
CLOSE, ALIKE = 0.8, 0.05  # a neighbour's correlation; and its repeat's error, as a share


def loops(readings: Floats, sensors: list[int], seam: int) -> list[Finding]:
    """`readings` are the reference, and from row `seam` the data."""
    found = [loop for sensor in sensors for loop in _repeats(sensor, readings[:, sensor], seam)]
    return [loop for loop in found if not _is_confirmed(loop, found, readings, seam)]


def overlap_lag(found: list[Finding], sensors: int, seam: int, rows: int) -> int:
    """The lag at which the reference and the data are exports of the same rows, or 0.

    Then most sensors repeat the reference at once, from the start of one record to the end of one.
    A whole plant played back for a while in the middle of the data is an incident.
    """
    for lag in {loop.lag for loop in found}:
        start, stop = max(lag - seam, 0), min(lag, rows)
        same = [loop for loop in found if loop.lag == lag]
        first, last = min(loop.start for loop in same), max(loop.stop for loop in same)
        is_wide = sum(loop.rows for loop in same) > 0.4 * (stop - start) * sensors
        if is_wide and abs(first - start) <= 2 and abs(last - stop) <= 2:
            return lag
    return 0


def _repeats(sensor: int, readings: Floats, seam: int) -> Iterator[Finding]:
    # Only changes of value count: anything at rest repeats itself.
    readings = np.ascontiguousarray(readings)
    rows = np.flatnonzero(~np.isnan(readings))
    rows = rows[np.r_[True, readings[rows[1:]] != readings[rows[:-1]]]]
    values = readings[rows]
    starts, stops, lags = _matches(values)
    # A schedule repeats itself in every part of the record, and a lie only in some.
    parts = np.linspace(0, len(values), 9).astype(int)[1:]
    within = (starts < parts[1:, None]) & (stops > parts[:-1, None])
    needed = max(SHORTEST, MARGIN * np.sort((within * (stops - starts)).max(1, initial=0))[1])
    first_of_data = int(np.searchsorted(rows, seam))
    for first, stop, lag in np.column_stack([starts, stops, lags])[
        stops - starts > needed
    ].tolist():
        first = first_of_data if first < first_of_data < stop - needed else first
        sizes = np.unique(np.abs(np.diff(values[first:stop].clip(-1e30, 1e30))).astype(np.float32))
        if len(sizes) >= FEWEST_SIZES:
            start, raised, last = (rows[[first, first + needed, stop - 1]] - seam).tolist()
            back = int(rows[first + 1] - rows[first + 1 - lag])
            words = f"Its readings repeat those of {counted(back, 'row')} before, digit for digit."
            yield Finding(
                sensor=sensor,
                start=start,
                stop=last + 1,
                raised=raised,
                margin=float(margin_of((stop - first) / needed)),
                confidence=min(float((stop - first) / needed / 2), PROVEN),
                kind="replayed",
                evidence=(words, f"{stop - first:,} changes of value in a row are the same."),
                lag=back,
            )


@np.errstate(all="ignore")
def _is_confirmed(loop: Finding, found: list[Finding], readings: Floats, seam: int) -> bool:
    """Whether a close neighbour with no loop all but repeats itself too, as on cloudless days."""
    rows = np.arange(loop.start, loop.stop)[:: loop.rows // 1000 + 1] + seam
    now, then = readings[rows], readings[(rows - loop.lag).clip(0)]
    known = ~np.isnan(now + then)
    count = known.sum(axis=0)
    swings = np.where(known, now - np.sum(now, axis=0, where=known) / count, 0)
    sizes = np.linalg.norm(swings, axis=0)
    close = np.abs(swings[:, loop.sensor] @ swings) > CLOSE * sizes * sizes[loop.sensor]
    alike = np.linalg.norm(np.where(known, now - then, 0), axis=0) < ALIKE * sizes
    alike[[other.sensor for other in found if other.shared(loop)]] = False
    return bool((close & alike & ((now != then) & known).any(axis=0)).any())


def _matches(values: Floats) -> tuple[Ints, Ints, Ints]:
    """Start and stop of each stretch that occurred before, and how far back it last did."""
    phrases = (values + 0.0).view(np.uint64)  # adding 0 turns -0.0 into 0.0
    for width in 2 ** np.arange(PHRASE.bit_length() - 1):
        odd = np.uint64(0x9E3779B97F4A7C15 + 2 * int(width))
        mixed = (phrases[:-width] ^ (phrases[:-width] >> 29)) * odd
        phrases = (mixed ^ (mixed >> 32)) + phrases[width:]
    lags = np.zeros(len(phrases), int)
    if not np.diff(np.sort(phrases)).all():
        order = np.argsort(phrases, kind="stable")
        lags[order[1:]] = np.diff(order) * (np.diff(phrases[order]) == 0)
    starts, stops = true_runs((lags[1:] == lags[:-1]) & (lags[1:] > 0)).T
    return starts, stops + PHRASE, lags[starts]
