"""Sensors that never move in the reference, and then do."""

from collections.abc import Iterator

import numpy as np

from fsviz.detection.default.findings.finding import Finding, margin_of
from fsviz.detection.default.signals.channels import FEWEST_READINGS
from fsviz.detection.runs import true_runs
from fsviz.types import Floats
from fsviz.wording import counted, reading

FLICKER = 0.01  # a change by less than this share of the reading is its last digit
LEAST_CONFIDENCE = 1 / 3  # a reference shorter than half the data says too little about rest


def constants(reference: Floats) -> dict[int, float]:
    """The sensors that never move, and what they read."""
    low = np.fmin.reduce(reference, initial=np.inf)
    high = np.fmax.reduce(reference, initial=-np.inf)
    constant = (low == high) & ((~np.isnan(reference)).sum(axis=0) >= FEWEST_READINGS)
    return {sensor: float(low[sensor]) for sensor in np.flatnonzero(constant).tolist()}


def wakings(reference: Floats, data: Floats) -> Iterator[Finding]:
    # The chance that an honest first move would have come within the reference.
    confidence = len(reference) / (len(reference) + len(data))
    for sensor, constant in constants(reference).items() if confidence >= LEAST_CONFIDENCE else ():
        moved = np.abs(data[:, sensor] - constant) > FLICKER * abs(constant)
        for start, stop in true_runs(moved).tolist():
            rest = f"It read {reading(constant)} in all {len(reference):,} rows of the reference."
            yield Finding(
                sensor=sensor,
                start=start,
                stop=stop,
                raised=start,
                margin=float(margin_of(1)),
                confidence=confidence,
                kind="woke",
                evidence=(rest, f"It then reads otherwise for {counted(stop - start, 'row')}."),
            )
