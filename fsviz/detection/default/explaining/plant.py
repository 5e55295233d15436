"""What a finished scan knows about a plant. Each part is worked out when it is first asked for."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fsviz.detection.default.explaining.expectation import Expectation
from fsviz.detection.default.explaining.links import Link, Links
from fsviz.detection.default.signals.channels import TURN, is_switch
from fsviz.detection.default.signals.sections import Sections
from fsviz.detection.runs import true_runs
from fsviz.types import Floats, Mask


class Expected(NamedTuple):
    expected: Floats
    low: Floats
    high: Floats
    gap: Floats  # read less expected; for an angle, the short way round


class Limits(NamedTuple):
    """Of what a sensor has honestly read."""

    low: float
    high: float
    is_switch: bool


class Plant:
    def __init__(
        self, sections: Callable[[], Sections], suspected: list[tuple[int, int, int]]
    ) -> None:
        """Each suspected span is (sensor, start, stop), counted from the data's first row."""
        self._make_sections, self._suspected = sections, suspected
        self._expectations: dict[tuple[int, int | None], Expectation] = {}
        self._known_limits: dict[int, Limits] = {}
        self._links: dict[int, Links] = {}

    @cached_property
    def _sections(self) -> Sections:
        return self._make_sections()

    def expected(self, sensor: int, rows: slice) -> Expected:
        """The same for a row whichever `rows` it is asked among."""
        sections = self._sections
        channels, observed = sections.channels, sections.data[:, sensor]
        source, own = channels.copies.get(sensor, sensor), channels.of_sensor(sensor)
        limits = self._limits(sensor)
        if not len(own) or np.isnan(limits.low):
            flat = np.full(len(observed[rows]), limits.low if limits.low == limits.high else np.nan)
            return Expected(flat, flat, flat, observed[rows] - flat)
        form = channels.forms[own[0]]
        if form == "rate":
            band = self._counted(source, ~self._honest(source))[:, rows]
        elif form == "cosine":
            band = _angles(self._band(own[0], rows), self._band(own[1], rows), limits.low)
        else:
            band = self._band(own[0], rows)
        if source != sensor:
            band = _restated(band, sections.data[:, source], observed)
        if form != "rate":
            band = _readable(band, limits)
        gap = observed[rows] - band[0]
        gap = (gap + TURN / 2) % TURN - TURN / 2 if form == "cosine" else gap
        return Expected(band[0], band[1], band[2], gap)

    def effect(self, sensor: int, rows: slice, kind: str) -> float:
        """Read less expected: typically for an offset, at the end for a ramp; else without sign."""
        gaps = self.expected(sensor, rows).gap
        gaps = gaps[np.isfinite(gaps)]
        # An on/off tag is in the wrong state or the right one, and never a little too high.
        if not len(gaps) or (self._limits(sensor).is_switch):
            return np.nan
        if kind == "ramp":
            return float(np.median(gaps[-max(len(gaps) // 10, 1) :]))
        return float(np.median(gaps if kind == "offset" else np.abs(gaps)))

    def links(self, sensor: int, rows: slice) -> list[Link]:
        own, spans = self._sections.channels.of_sensor(sensor), self._sections.spans
        if not len(own):
            return []
        number = next(
            n for n, span in enumerate(spans) if (rows.start + rows.stop) // 2 <= span.stop
        )
        links = self._links.get(number) or Links(self._sections.section(spans[number]))
        self._links = {number: links}
        first = spans[number].start
        elsewhere = self._honest(self._sections.channels.sensors[own[0]])[spans[number]]
        return links.of(own[0], rows.start - first, rows.stop - first, elsewhere)

    def _limits(self, sensor: int) -> Limits:
        if sensor not in self._known_limits:
            sections = self._sections
            honest = self._honest(sections.channels.copies.get(sensor, sensor))
            read = np.r_[np.nan, sections.reference[:, sensor], sections.data[:, sensor][honest]]
            limits = Limits(np.fmin.reduce(read), np.fmax.reduce(read), is_switch(read))
            self._known_limits[sensor] = limits
        return self._known_limits[sensor]

    def _honest(self, sensor: int) -> Mask:
        honest = np.ones(len(self._sections.data), bool)
        for suspect, start, stop in self._suspected:
            if self._sections.channels.copies.get(suspect, suspect) == sensor:
                honest[max(start, 0) : max(stop, 0)] = False
        return honest

    def _band(self, channel: int, rows: slice) -> Floats:
        parts, done = list[Floats]([np.empty((3, 0))]), rows.start
        for number, span in enumerate(self._sections.spans):
            if done < (stop := min(span.stop, rows.stop)):
                wanted = slice(done - span.start, stop - span.start)
                parts.append(self._expectation(number, channel).of(channel, wanted))
                done = stop
        return np.hstack(parts)

    def _expectation(self, number: int, channel: int) -> Expectation:
        """A lie that fills a section leaves nothing to learn from, so it borrows honest rows."""
        sections, span = self._sections, self._sections.spans[number]
        honest = self._honest(sections.channels.sensors[channel])
        needs_rows = not len(sections.reference) and honest[span].mean() < 1 / 8 < honest.mean()
        if (key := (number, channel if needs_rows else None)) not in self._expectations:
            if needs_rows:
                rows = np.flatnonzero(honest)
                nearest = np.sort(
                    rows[np.abs(rows - span.start).argsort()[: span.stop - span.start]]
                )
                elapsed = np.r_[sections.elapsed[nearest], sections.elapsed]
                sections = replace(sections, reference=sections.data[nearest], elapsed=elapsed)
            self._expectations[key] = Expectation(sections.section(span, self._suspected))
        return self._expectations[key]

    def _counted(self, sensor: int, suspected: Mask) -> Floats:
        """A counter goes on from its last honest reading, at the expected rate."""
        observed = self._sections.data[:, sensor]
        [channel] = self._sections.channels.of_sensor(sensor)
        rates = self._band(channel, slice(0, len(observed))).clip(0)
        rates *= np.nan_to_num(self._sections.elapsed[self._sections.seam :], nan=1)
        before = np.r_[observed[0] - rates[0, 0], observed[:-1]]
        band = before + rates
        was_reset = (observed < before / 2) & ~suspected
        band[:, was_reset] = observed[was_reset]
        for start, stop in true_runs(suspected).tolist():
            band[:, start:stop] = before[start] + np.cumsum(rates[:, start:stop], axis=1)
        return band


def _angles(cosines: Floats, sines: Floats, lowest: float) -> Floats:
    first = -TURN / 2 if lowest < -TURN / 8 else 0
    angle = (np.degrees(np.arctan2(sines[0], cosines[0])) - first) % TURN + first
    error = np.hypot(cosines[2] - cosines[0], sines[2] - sines[0])
    width = np.degrees(np.arctan2(error, np.hypot(cosines[0], sines[0])))
    band = angle + np.outer([0, -1, 1], width)
    # An arc across the wrap has no low and high end but those of the whole turn.
    band[1:, (band[1] < first) | (band[2] > first + TURN)] = [[first], [first + TURN]]
    return band


def _restated(band: Floats, source: Floats, copy: Floats) -> Floats:
    """In the units of a copy of the source."""
    low, high = np.nanargmin(source), np.nanargmax(source)
    band = copy[low] + (band - source[low]) * (
        (copy[high] - copy[low]) / (source[high] - source[low])
    )
    return np.array([band[0], band[1:].min(axis=0), band[1:].max(axis=0)])


def _readable(band: Floats, limits: Limits) -> Floats:
    """Within what the sensor has honestly read; and an on/off tag is on or off."""
    low, high, on_or_off = limits
    return np.where(band > low / 2 + high / 2, high, low) if on_or_off else band.clip(low, high)
