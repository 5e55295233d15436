"""How well the other sensors can vouch for each one."""

import numpy as np

from fsviz.detection.default.evidence.measures import places
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.table import Evidence
from fsviz.detection.default.predictions.views import SPANS
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.section import Section
from fsviz.detection.findings import Protection
from fsviz.types import Floats

# The most rows for which a replay may run unseen at each level.
LEVELS = {"strong": 150, "weak": 2000}
PLAIN = 4  # how many spreads a closeness of 0 has to lie from usual
MOST_WITNESSES = 8
SAMPLE = 6000  # rows
LEAST_SHARE = 0.04  # of the prediction, for a witness to be named


def protection_in(readings: Floats) -> dict[int, Protection]:
    """Of a record that was not scanned."""
    readings = readings[-SAMPLE:]
    channels = Channels.of(readings)
    if not len(channels):
        return {}
    section = Section.of(channels.sensors, *map(channels.series, (readings[:0], readings)))
    return protection(Evidence(section), channels)


def protection(evidence: Evidence, channels: Channels) -> dict[int, Protection]:
    """By sensor. A replay brings its closeness to 0, which shows if it never falls that low."""
    section, closeness = evidence.section, places(*(f"closeness/{span}" for span in SPANS))
    each, levels = np.arange(len(section.values)), np.full(len(section.values), "none", object)
    for level, rows in reversed(LEVELS.items()):
        usual, spread = evidence.habits.of(Stretches.of(each, 0, rows, 0))[:, closeness]
        enough = 8 * np.array(list(SPANS)) <= min(rows, section.rows / 6)
        levels[((usual > PLAIN * spread) & enough[:, None]).any(axis=0)] = level
    whole = evidence.measures.of(Stretches.of(each, 0, section.rows, section.rows))[closeness[:2]]
    explained = np.tanh(np.nan_to_num(whole).max(axis=0).clip(0)) ** 2
    found = {}
    for channel, shares in enumerate(evidence.views.reliance):
        named = np.argsort(-shares)[: (shares > LEAST_SHARE).sum() * (levels[channel] != "none")]
        witnesses = tuple(dict.fromkeys(section.sensors[named].tolist()))[:MOST_WITNESSES]
        found[int(section.sensors[channel])] = Protection(
            float(explained[channel]), levels[channel], witnesses
        )
    return found | {copy: found[source] for copy, source in channels.copies.items()}
