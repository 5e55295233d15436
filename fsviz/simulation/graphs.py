"""Who is tied to whom: the paper's four graphs, on any number of sensors."""

import math
from collections.abc import Callable

import networkx as nx
import numpy as np

from fsviz.types import Floats

EDGE_CHANCE = 0.1


def _grid_width(sensors: int) -> int:
    return math.ceil(math.sqrt(sensors))


def _grid(sensors: int, rng: np.random.Generator) -> nx.Graph:
    """Filled row by row, so the last row may be short."""
    width = _grid_width(sensors)
    graph = nx.empty_graph(sensors)
    graph.add_edges_from((node - 1, node) for node in range(sensors) if node % width)
    graph.add_edges_from((node - width, node) for node in range(width, sensors))
    return graph


def _random(sensors: int, rng: np.random.Generator) -> nx.Graph:
    # At the paper's chance a small network would have hardly any ties.
    chance = max(EDGE_CHANCE, 2 / sensors)
    return nx.gnp_random_graph(sensors, chance, seed=int(rng.integers(2**32)))


GRAPHS: dict[str, Callable[[int, np.random.Generator], nx.Graph]] = {
    "complete": lambda sensors, rng: nx.complete_graph(sensors),
    "cycle": lambda sensors, rng: nx.cycle_graph(sensors),
    "grid": _grid,
    "random": _random,
}


def positions(shape: str, sensors: int) -> Floats:
    """Where to draw each sensor: (sensors, 2)."""
    nodes = np.arange(sensors)
    if shape == "grid":
        row, column = np.divmod(nodes, _grid_width(sensors))
        return np.column_stack([column, -row]).astype(float)
    angle = 2 * np.pi * nodes / sensors
    return np.column_stack([np.sin(angle), np.cos(angle)])
