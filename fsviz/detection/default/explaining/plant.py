"""What a finished scan knows about a plant. Each part is worked out when it is first asked for."""

from typing import NamedTuple

import numpy as np

from fsviz.detection.default.exact.wakings import constants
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


class Plant:
    def __init__(self, sections: Sections, suspected: list[tuple[int, int, int]]) -> None:
        """Each suspected span is (sensor, start, stop), counted from the data's first row."""
        self._sections, self._suspected = sections, suspected
        self._expectations: dict[int, Expectation] = {}
        self._links: dict[int, Links] = {}

    def expected(self, sensor: int, rows: slice) -> Expected:
        """The same for a row whichever `rows` it is asked among."""
        sections = self._sections
        channels, observed = sections.channels, sections.data[:, sensor]
        source, own = channels.copies.get(sensor, sensor), channels.of_sensor(sensor)
        honest = self._honest(source)
        readings = np.r_[sections.reference[:, sensor], observed[honest]]
        readings = readings[~np.isnan(readings)]
        if not len(own) or not len(readings):
            usual = constants(readings[:, None]).get(0, np.nan)
            return Expected(*np.full((3, len(observed[rows])), usual), observed[rows] - usual)
        form = channels.forms[own[0]]
        if form == "rate":
            band = self._counted(source, ~honest)[:, rows]
        elif form == "cosine":
            band = _angles(self._band(own[0], rows), self._band(own[1], rows), readings.min())
        else:
            band = self._band(own[0], rows)
        if source != sensor:
            band = _restated(band, sections.data[:, source], observed)
        if form != "rate":
            band = _readable(band, readings)
        gap = observed[rows] - band[0]
        return Expected(*band, (gap + TURN / 2) % TURN - TURN / 2 if form == "cosine" else gap)

    def effect(self, sensor: int, rows: slice, kind: str) -> float:
        """Read less expected: typically for an offset, at the end for a ramp; else without sign."""
        gaps = self.expected(sensor, rows).gap
        gaps = gaps[np.isfinite(gaps)]
        # An on/off tag is in the wrong state or the right one, and never a little too high.
        if not len(gaps) or (kind != "woke" and is_switch(self._sections.data[:, sensor])):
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
        if number not in self._links:
            self._links = {number: Links(self._sections.section(spans[number]))}
        first = spans[number].start
        elsewhere = self._honest(self._sections.channels.sensors[own[0]])[spans[number]]
        return self._links[number].of(own[0], rows.start - first, rows.stop - first, elsewhere)

    def _honest(self, sensor: int) -> Mask:
        honest = np.ones(len(self._sections.data), bool)
        for suspect, start, stop in self._suspected:
            if self._sections.channels.copies.get(suspect, suspect) == sensor:
                honest[max(start, 0) : max(stop, 0)] = False
        return honest

    def _band(self, channel: int, rows: slice) -> Floats:
        parts, done = [np.empty((3, 0))], rows.start
        for number, span in enumerate(self._sections.spans):
            if done < (stop := min(span.stop, rows.stop)):
                if number not in self._expectations:
                    section = self._sections.section(span, self._suspected)
                    self._expectations[number] = Expectation(section)
                parts.append(
                    self._expectations[number].of(channel)[:, done - span.start : stop - span.start]
                )
                done = stop
        return np.hstack(parts)

    def _counted(self, sensor: int, suspected: Mask) -> Floats:
        """A counter goes on from its last honest reading, at the expected rate."""
        observed = self._sections.data[:, sensor]
        [channel] = self._sections.channels.of_sensor(sensor)
        rates = self._band(channel, slice(0, len(observed))).clip(0)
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
    return angle + np.outer(
        [0, -1, 1], np.degrees(np.arctan2(error, np.hypot(cosines[0], sines[0])))
    )


def _restated(band: Floats, source: Floats, copy: Floats) -> Floats:
    """In the units of a copy of the source."""
    low, high = np.nanargmin(source), np.nanargmax(source)
    band = copy[low] + (band - source[low]) * (
        (copy[high] - copy[low]) / (source[high] - source[low])
    )
    return np.array([band[0], band[1:].min(axis=0), band[1:].max(axis=0)])


def _readable(band: Floats, readings: Floats) -> Floats:
    """Within what the sensor has honestly read; and an on/off tag is on or off."""
    low, high = readings.min(), readings.max()
    band = band.clip(low, high)
    if is_switch(readings):
        return np.where(band > low / 2 + high / 2, high, low)
    return band
