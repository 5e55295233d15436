"""Records whose truth is known: the paper's simulation, the demo plant, and planted attacks."""

from fsviz.simulation.attacks import ATTACKS
from fsviz.simulation.copula import MARGINALS
from fsviz.simulation.graphs import GRAPHS
from fsviz.simulation.networks import Network, network, simulate
from fsviz.simulation.options import SIMULATION_OPTIONS, Simulation
from fsviz.simulation.plant import DEMO_REFERENCE_ROWS, demo_plant
from fsviz.simulation.planting import plant_attack

__all__ = [
    "ATTACKS",
    "DEMO_REFERENCE_ROWS",
    "GRAPHS",
    "MARGINALS",
    "SIMULATION_OPTIONS",
    "Network",
    "Simulation",
    "demo_plant",
    "network",
    "plant_attack",
    "simulate",
]
