"""All the exact evidence in a record."""

from dataclasses import replace

import numpy as np

from fsviz.detection.default.exact.loops import loops, overlap_lag
from fsviz.detection.default.exact.wakings import wakings
from fsviz.detection.default.findings.finding import Finding
from fsviz.detection.default.signals.channels import Channels
from fsviz.types import Floats, Ints


def find_proofs(
    readings: Floats, seam: int, channels: Channels, origins: Ints | None
) -> tuple[list[Finding], range]:
    """Also give the rows of the data that the reference, before row `seam`, holds too."""
    sensors = np.unique(channels.sensors).tolist()
    found = loops(readings, sensors, seam)
    if origins is not None:
        found = [_trusted_copy(loop) if _is_the_original(loop, origins) else loop for loop in found]
    lag = overlap_lag(found, len(sensors), seam, len(readings) - seam) if seam else 0
    shared = range(max(lag - seam, 0), min(lag, len(readings) - seam))
    woken = [one for one in wakings(readings[:seam], readings[seam:]) if one.sensor in sensors]
    return [loop for loop in found if loop.lag != lag] + woken, shared


def _trusted_copy(loop: Finding) -> Finding:
    """It is kept out of the fits, and not reported, since the user vouches for those rows."""
    return replace(loop.placed(-loop.lag), confidence=0)


def _is_the_original(loop: Finding, origins: Ints) -> bool:
    """Whether the trusted rows that it equals came later, so that they are the copy."""
    source = loop.start - loop.lag + len(origins)
    return 0 <= source < len(origins) and origins[source] > loop.start >= 0
