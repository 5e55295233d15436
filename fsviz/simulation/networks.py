"""The paper's simulated sensor network."""

from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from fsviz.errors import InputError
from fsviz.records.record import Record
from fsviz.simulation.copula import correlation_with_information, draw
from fsviz.simulation.graphs import GRAPHS, positions
from fsviz.simulation.options import SIMULATION_OPTIONS, Simulation
from fsviz.simulation.planting import plant_attack
from fsviz.types import Floats

_RANDOM_GRAPH_TRIES = 200


@dataclass(frozen=True, eq=False)
class Network:
    names: list[str]
    edges: list[tuple[int, int]]  # by column position
    positions: Floats  # (sensors, 2): where to draw each
    correlation: Floats  # (sensors, sensors), of the normal values behind the readings


def network(options: Simulation) -> Network:
    """The graph behind `simulate` with the same options."""
    rng = np.random.default_rng([options.seed, 0])
    # In some random graphs the middle sensor has too few ties to reach the information asked for.
    for _ in range(_RANDOM_GRAPH_TRIES if options.graph == "random" else 1):
        graph = GRAPHS[options.graph](options.sensors, rng)
        correlation = correlation_with_information(
            nx.to_numpy_array(graph), options.middle, options.mutual_information
        )
        if correlation is not None:
            places = positions(options.graph, options.sensors)
            return Network(options.names, list(graph.edges), places, correlation)
    raise InputError(
        f"A {options.graph} graph of {options.sensors} sensors cannot reach a mutual information "
        f"of {options.mutual_information}. Ask for less, or choose another graph."
    )


def simulate(**options: Any) -> Record:
    """A record from a Gaussian copula on a graph. The options are the fields of `Simulation`."""
    if unknown := options.keys() - SIMULATION_OPTIONS.keys():
        raise InputError(
            f"A simulation has no option {min(unknown)!r}. Use {', '.join(SIMULATION_OPTIONS)}."
        )
    chosen = Simulation(**options)
    readings = draw(
        network(chosen).correlation,
        chosen.rows,
        np.random.default_rng([chosen.seed, 1]),
        marginals=chosen.marginals,
        memory=chosen.autocorrelation,
    )
    clean = Record(
        pd.DataFrame(readings, columns=chosen.names, copy=False),
        name=f"Simulated {chosen.graph} network",
    )
    if chosen.attack == "none":
        return clean
    return plant_attack(
        clean, chosen.attack, chosen.attacked_names, chosen.onset_row, seed=chosen.seed
    )
