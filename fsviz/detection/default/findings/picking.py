"""Take the strongest candidates, and set aside what they explain."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from fsviz.detection.default.evidence.measures import places
from fsviz.detection.default.evidence.stretches import Stretches
from fsviz.detection.default.evidence.table import Evidence
from fsviz.detection.default.findings.weighing import Weighed
from fsviz.detection.default.judge.network import FITS
from fsviz.types import Floats, Ints

COVERED = 0.35  # of a candidate's rows: then what was picked explains it
CLEAR = 0.05  # the same, for one that passes only with the backing of a steady plant
JUMP = 8  # rows; around a longer lie, a stretch may be odd only for that one's sake
ECHO = 2  # rows: the jumps at the ends of a lie reach that far beyond it
LEANS = 0.03  # the share of a prediction from which a liar spoils it
EVEN = 0.7  # log odds within which the judge cannot tell two sensors apart
# So many more if all witnesses are silent: their gaps were filled from the two, and take sides.
UNWITNESSED = 8
[SILENT] = places("silent witnesses")


class Picks(NamedTuple):
    taken: Ints  # places among the candidates, the strongest first
    rivals: Ints  # for each, a channel that would explain it as well, or -1
    deferred: Ints  # on the neighbours of those taken: to be judged again without them


def pick(
    evidence: Evidence, weighed: Weighed, threshold: Floats | float, proven: Stretches
) -> Picks:
    passing = np.flatnonzero(weighed.odds > threshold)
    # Among the many spans that the judge is sure of, the one that fits the lie best.
    fits = weighed.fits - weighed.fits[:, :1] + weighed.judged[:, None]
    merit = expit(fits[passing]).mean(axis=1)
    passing = passing[np.argsort(-merit, kind="stable")]
    allowed = np.where((weighed.judged > threshold)[passing], COVERED, CLEAR)
    found, odds = weighed.stretches[passing], weighed.fits[passing, 0]
    reliance, sensors = evidence.views.reliance, evidence.section.sensors
    tied = np.maximum(reliance, reliance.T) > LEANS  # never two of one sensor
    doubt = EVEN + UNWITNESSED * np.nan_to_num(evidence.measures.of(found)[SILENT])
    own, others = np.zeros((2, len(found)))

    def explain(stretches: Stretches, place: int) -> None:
        channel, length = stretches.channel[place], stretches.length[place]
        shared = found.shared(stretches.start[place] - ECHO, stretches.stop[place] + ECHO)
        within = (sensors[found.channel] == sensors[channel]) * shared / found.length
        own[:] += within
        spoiled = (
            tied[found.channel, channel] | (allowed == CLEAR) | ((within > 0) & (length > JUMP))
        )
        others[:] += spoiled * shared / np.minimum(found.length, length)

    for place in range(len(proven)):
        explain(proven, place)
    others += own > 0  # a longer stretch around a proof may be odd only for the proof's sake
    taken, rivals, deferred = [], [], []
    for place, channel in enumerate(found.channel.tolist()):
        if own[place] > allowed[place]:
            continue
        if others[place] > allowed[place]:
            deferred.append(place)
            continue
        explain(found, place)
        partner = evidence.neighbours[channel, 0]
        alike = found.fit(found.start[place], found.stop[place]) > FITS[1]
        best = odds[alike & (found.channel == partner)].max(initial=-np.inf)
        taken.append(place)
        rivals.append(
            partner if best > odds[place] - doubt[place] and tied[channel, partner] else -1
        )
    return Picks(passing[taken], np.array(rivals, int), passing[deferred])
