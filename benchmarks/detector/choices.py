"""Would the constants that were set on the public records hold on a record left out?"""

from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks.detector.public import SOURCES, replay_figures, replay_line
from fsviz.detection.witness import coupling, movements, plant
from fsviz.types import Floats

# Each constant, and a value to either side of it.
ALTERNATIVES = (
    (coupling, "GONE", (0.25, 0.5)),
    (coupling, "MARGIN", (1.2, 2)),
    (coupling, "IDLE", (0, 0.5)),
    (coupling, "TIGHT", (0, 1.1)),
    (movements, "LIVELINESS_FLOOR", (0.1, 1)),
    (plant, "SEEN_TO_HOLD", (2, 10)),
)
MERIT = np.array([-1, 1, -0.25])  # of flagged, named and innocent


def left_out(folder: Path, attacks: int) -> Iterator[str]:
    """For each record, the other records choose one change or none, and it is measured alone."""

    def measure() -> Floats:
        return np.array([replay_figures(folder, source, attacks) for source in SOURCES.values()])

    variants = {"no change": measure()}
    yield replay_line("no change", *variants["no change"].mean(axis=0))
    for module, constant, values in ALTERNATIVES:
        for value in values:
            name = f"{constant} = {value}"
            with mock.patch.object(module, constant, value):
                variants[name] = measure()
            yield replay_line(name, *variants[name].mean(axis=0))

    held_out = []
    for place, record in enumerate(SOURCES):
        merits = {name: np.delete(one @ MERIT, place).mean() for name, one in variants.items()}
        chosen = max(merits, key=merits.__getitem__)
        held_out.append(variants[chosen][place])
        yield replay_line(f"{record}, with {chosen}", *held_out[-1])
    yield replay_line("mean of the records left out", *np.mean(held_out, axis=0))
