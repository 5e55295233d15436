"""Take the strongest candidates, and set aside what they explain."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.table import Evidence
from fsviz.detection.default.judge.network import FITS
from fsviz.types import Floats, Ints

COVERED = 0.35  # of a candidate's rows: then what was picked explains it
LEANS = 0.03  # the share of a prediction from which a liar spoils it
EVEN = 0.7  # log odds within which the judge cannot tell two sensors apart


class Picks(NamedTuple):
    taken: Ints  # places among the candidates, the strongest first
    rivals: Ints  # for each, a channel that would explain it as well, or -1
    deferred: Ints  # on the neighbours of those taken: to be judged again without them


def pick(evidence: Evidence, found: Stretches, odds: Floats, threshold: float) -> Picks:
    passing = np.flatnonzero(odds[:, 0] > threshold)
    # Among the many spans that the judge is sure of, the one that fits the lie best.
    merit = np.log(expit(odds[passing, : len(FITS)].astype(float)).mean(axis=1))
    passing = passing[np.argsort(-merit, kind="stable")]
    found, odds = found[passing], odds[passing, 0]
    reliance, sensors = evidence.views.reliance, evidence.section.sensors
    tied = np.maximum(reliance, reliance.T) > LEANS
    own, others = np.zeros((2, len(found)))
    taken, rivals, deferred = [], [], []
    for place in range(len(found)):
        if own[place] > COVERED:
            continue
        if others[place] > COVERED:
            deferred.append(place)
            continue
        channel, start, stop = found.channel[place], found.start[place], found.stop[place]
        shared = found.shared(start, stop)
        own += (sensors[found.channel] == sensors[channel]) * shared / found.length
        others += tied[found.channel, channel] * shared / found.length
        partner = evidence.neighbours[channel, 0]
        alike = (found.channel == partner) & (found.fit(start, stop) > FITS[1])
        is_even = odds[alike].max(initial=-np.inf) > odds[place] - EVEN
        taken.append(place)
        rivals.append(partner if is_even and tied[channel, partner] else -1)
    return Picks(passing[taken], np.array(rivals, int), passing[deferred])
