"""How well the other sensors can vouch for each one."""

import numpy as np

from fsviz.detection.default.predictions.views import View, Views
from fsviz.detection.default.signals.channels import Channels
from fsviz.detection.default.signals.scaling import quantiles
from fsviz.detection.default.signals.section import Section
from fsviz.detection.findings import Protection
from fsviz.types import Floats, Mask

# The most rows for which a replay may run unseen at each level.
LEVELS = {"strong": 150, "weak": 2000}
PLAIN = 4  # how many spreads a correlation of 0 has to lie from usual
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
    return protection(Views.of(section), channels)


def protection(views: Views, channels: Channels) -> dict[int, Protection]:
    """A replay brings a sensor's correlation to 0, which shows if it never falls that low."""
    section, levels = views.section, np.full(len(channels), "none", object)
    for level, most_rows in reversed(LEVELS.items()):
        rows = min(most_rows, section.rows // 6)
        for span, view in views.changes.items():
            if 8 * span <= rows:
                levels[_stays_close(view, rows)] = level
    closeness = [one.correlations(one.seen, one.predicted) for one in views.changes.values()]
    explained = np.max(closeness[:2], axis=0).clip(0, 1) ** 2
    found = {}
    for channel, shares in enumerate(views.reliance):
        named = np.argsort(-shares)[: (shares > LEAST_SHARE).sum() * (levels[channel] != "none")]
        witnesses = tuple(dict.fromkeys(section.sensors[named].tolist()))[:MOST_WITNESSES]
        found[int(section.sensors[channel])] = Protection(
            float(explained[channel]), levels[channel], witnesses
        )
    return found | {copy: found[source] for copy, source in channels.copies.items()}


def _stays_close(view: View, rows: int) -> Mask:
    """Tell whether the correlation in stretches of so many rows is plainly above 0."""
    own, due = view.observed * view.seen, view.predicted * view.seen
    each = rows // view.stride // 2
    count = own.shape[1] // each
    products = np.array([own * due, own**2, due**2, view.seen])[..., : count * each]
    halves = products.reshape(4, len(own), count, each).sum(axis=3)
    together, first, second, seen = halves[..., 1:] + halves[..., :-1]
    closeness = np.arctanh(0.999 * together / np.sqrt(first * second + 1e-9))
    # Rows in which nothing is due to move, such as nights, neither expose a replay nor hide one.
    is_telling = (seen > each / 2) & (second > second.mean(axis=1, keepdims=True) / 20)
    low, usual, high = quantiles(np.where(is_telling, closeness, np.nan), [0.2, 0.5, 0.8])
    return usual > PLAIN * (np.minimum(high - low, 4 * (usual - low)) / 1.68 + (high - low) / 10)
