"""A sensor's ties to its neighbours, one pair at a time: what an analyst can check by eye."""

from dataclasses import dataclass

import numpy as np

from fsviz.detection.default.predictions.views import SPANS, movements
from fsviz.detection.default.signals.section import Section
from fsviz.types import Floats, Mask

MOST_LINKS = 12
WEAKEST = 0.1
BROKEN = 0.5  # of the usual correlation
CERTAIN = 2.5  # standard errors
SPAN = 4  # rows
STRIDE = SPANS[SPAN]


@dataclass(frozen=True)
class Link:
    """The correlation of two sensors' movements: in the other rows, and in the stretch."""

    neighbour: int
    reference: float
    query: float
    broken: bool


class Links:
    def __init__(self, section: Section) -> None:
        _, moves, self._seen = movements(section, SPAN)
        self._moves, self._sensors, self._seam = moves * self._seen, section.sensors, section.seam

    def of(self, channel: int, start: int, stop: int, honest: Mask) -> list[Link]:
        """The strongest first. Usual is what holds in the reference and the other `honest` rows."""
        rows = np.arange(self._moves.shape[1]) * STRIDE - self._seam
        during = (start <= rows) & (rows < stop)
        elsewhere = (rows < 0) | (honest[rows.clip(0)] & ~during)
        usual = self._correlations(channel, elsewhere if elsewhere.sum() > 20 else during)
        now, error = self._correlations(channel, during), np.sqrt(SPAN / max(stop - start, 1))
        strength = np.nan_to_num(np.abs(usual)) * (self._sensors != self._sensors[channel])
        links: dict[int, Link] = {}
        for other in np.argsort(-strength)[:MOST_LINKS].tolist():
            if strength[other] > max(WEAKEST, 4 * np.sqrt(SPAN / STRIDE / len(rows))):
                lost = strength[other] - now[other] * np.sign(usual[other])
                least = max(
                    (1 - BROKEN) * strength[other], CERTAIN * error * (1 - usual[other] ** 2)
                )
                link = Link(
                    int(self._sensors[other]),
                    float(usual[other]),
                    float(now[other]),
                    bool(lost > least),
                )
                links.setdefault(link.neighbour, link)
        return list(links.values())

    def _correlations(self, channel: int, samples: Mask) -> Floats:
        samples = samples & self._seen[channel]
        moves, own = self._moves[:, samples], self._moves[channel, samples]
        sizes = np.sqrt(np.square(moves).sum(axis=1) * (self._seen[:, samples] @ np.square(own)))
        return moves @ own / np.where(sizes > 0, sizes, np.nan)  # movements have no mean
