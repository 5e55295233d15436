"""An attacked sensor and its closest honest neighbour, before the onset and after it."""

import math
from dataclasses import dataclass

import numpy as np

from fsviz.divergences.samples import kolmogorov_smirnov
from fsviz.records.record import Record
from fsviz.simulation.conditional import normal_scores
from fsviz.simulation.networks import Network
from fsviz.simulation.options import Simulation
from fsviz.types import Floats

_MOST_ROWS = 20_000  # on each side of the onset
# What chance exceeds once in a thousand: in standard errors, and in those of a KS distance.
_SURE, _SURE_KS = 3.3, 1.95


@dataclass(frozen=True, eq=False)
class Pair:
    sensors: tuple[str, str]  # the neighbour, then the attacked sensor, as are the columns
    before: Floats
    after: Floats
    titles: tuple[str, str]
    finding: str


def closest_pair(record: Record, simulation: Simulation, network: Network) -> Pair:
    names, attacked, onset = network.names, simulation.attacked_names, simulation.onset_row
    target = names.index(attacked[0]) if attacked else simulation.middle
    ties = np.abs(network.correlation[target]) - np.isin(names, attacked)
    ties[target] = -np.inf
    sensors = names[int(ties.argmax())], names[target]
    readings = record.frame[list(sensors)].to_numpy()
    before, after = readings[:onset][-_MOST_ROWS:], readings[onset:][:_MOST_ROWS]
    titles = ("Before", "Under attack" if attacked else "Later, with no attack")
    finding = _finding(sensors, before, after, simulation.autocorrelation)
    return Pair(sensors, before, after, titles, finding)


def _finding(sensors: tuple[str, str], before: Floats, after: Floats, memory: float) -> str:
    neighbour, target = sensors
    # Rows that resemble the one before count for less.
    error = math.sqrt((1 / len(before) + 1 / len(after)) * (1 + memory) / (1 - memory))
    earlier, later = _correlation(before), _correlation(after)
    has_moved = kolmogorov_smirnov(before[:, 1], after[:, 1]) > _SURE_KS * error
    has_parted = abs(earlier - later) > _SURE * error
    own = f"{target}'s own values {'are shifted' if has_moved else 'look the same'}"
    tie = f"its correlation with {neighbour} goes from {earlier:z.2f} to {later:z.2f}"
    if has_moved:
        return f"{own}, so a test of it alone can see this; {tie}."
    if has_parted:
        return f"{own}, but {tie}. Only a conditional test sees that."
    return f"{own}, and {tie}, which could be chance."


def _correlation(rows: Floats) -> float:
    """Of the ranks' normal scores, as in the copula. 0 where a sensor stands still."""
    first, second = normal_scores(rows).T
    return float(first @ second / (np.linalg.norm(first) * np.linalg.norm(second) or 1))
