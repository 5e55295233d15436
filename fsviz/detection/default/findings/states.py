"""A reference from another operating state is a fact about the plant, and accuses no sensor."""

import numpy as np

from fsviz.detection.default.findings.finding import Finding
from fsviz.detection.default.signals.scaling import quantiles
from fsviz.detection.default.signals.sections import Sections

MANY, FEWEST = 1 / 3, 3  # sensors: as a share of those that move, and as a number
SAMPLE = 10_000  # rows on each side of the seam


def change_of_state(findings: list[Finding], sections: Sections) -> tuple[list[Finding], int]:
    """The findings that it leaves, and how many sensors it changed: 0 if there was none."""
    reference, data, channels = sections.reference, sections.data, sections.channels
    if not len(reference):
        return findings, 0
    low, usual, high = quantiles(channels.series(reference[-SAMPLE:]), [0.01, 0.5, 0.99])
    lower, now, higher = quantiles(channels.series(data[:SAMPLE]), [0.01, 0.5, 0.99])
    apart = (now < low) | (now > high) | (usual < lower) | (usual > higher)

    def is_of_the_state(one: Finding) -> bool:
        whole = len(data) if one.start >= 0 else len(reference)
        return one.kind == "woke" or (
            one.start < whole / 10 and one.rows > whole / 2 and not one.lag
        )

    changed = {
        *channels.sensors[apart].tolist(),
        *(f.sensor for f in findings if is_of_the_state(f)),
    }
    if len(changed) < max(MANY * len(np.unique(channels.sensors)), FEWEST):
        return findings, 0
    return [one for one in findings if not is_of_the_state(one)], len(changed)
