"""Designing a simulated network. Each edit makes the record anew."""

from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import streamlit as st

from fsviz.charts.network import network_chart
from fsviz.charts.pair import pair_chart
from fsviz.simulation import ATTACKS, SIMULATION_OPTIONS, Simulation, network
from fsviz.simulation.preview import closest_pair
from fsviz.ui.state import Visit
from fsviz.ui.text import escape
from fsviz.ui.widgets import bound, grid, show_chart
from fsviz.ui.workspace import simulated_workspace

_FIELDS = (
    *("graph", "mutual_information", "marginals", "attack", "attacked"),
    *("sensors", "rows", "autocorrelation", "onset", "seed"),
)
_STEPS = {"rows": 1000, "onset": 100}

_network = lru_cache(maxsize=4)(network)


def designer(visit: Visit, current: Simulation) -> None:
    graph = _network(current)
    pair = closest_pair(visit.workspace.original, current, graph)
    still = {"staticPlot": True}
    left, right = st.columns([1, 2], gap="medium")
    with left.container(gap=None):
        st.markdown("The graph: which sensors are tied to which.")
        figure = network_chart(graph, current.attacked_names)
        show_chart(figure, key="network", alt="Which sensors are tied to which", config=still)
    with right.container(gap=None, key="preview"):
        st.markdown(escape(pair.finding))
        alt = "An attacked sensor against its neighbour, before the attack and under it"
        show_chart(pair_chart(pair), key="pair", alt=alt, config=still)
    for name, place in zip(_FIELDS, grid(len(_FIELDS), 5), strict=True):
        with place:
            _field(visit, name, current)


def _field(visit: Visit, name: str, current: Simulation) -> None:
    option, value = SIMULATION_OPTIONS[name], getattr(current, name)
    field = partial(
        bound,
        label=option.label,
        key=f"simulation-{name}",
        on_change=partial(_change, visit, name),
        help=option.help,
    )
    if option.choices:
        field(st.selectbox, current=value, options=option.choices, format_func=_choice_label)
    elif option.many:
        field(
            st.multiselect,
            current=list(value),
            options=range(1, current.sensors + 1),
            format_func=lambda number: current.names[number - 1],
            placeholder="The middle one",
            select_all=False,
        )
    else:
        field(
            st.number_input,
            current=value if value is None else option.type(value),
            min_value=option.type(option.low),
            max_value=option.type(option.high),
            step=0.05 if option.type is float else _STEPS.get(name, 1),
            value=None if name == "onset" else "min",  # None lets it be cleared again
            placeholder="At 70%",
        )


def _change(visit: Visit, name: str, value: Any) -> None:
    """The methods stay, so that one can be watched as the simulation gets harder."""
    earlier = visit.workspaces["simulation"]
    current, changes = earlier.simulation or Simulation(), {name: value}
    if name == "sensors":
        changes["attacked"] = [number for number in current.attacked if number <= value]
    if name == "rows" and (current.onset or 0) >= value:
        changes["onset"] = None
    with st.spinner("Simulating…"):
        workspace = simulated_workspace(replace(current, **changes))
    workspace.use_method(earlier.settings)
    workspace.compare_with(earlier.rival)
    visit.open(workspace)


def _choice_label(choice: str) -> str:
    return ATTACKS[choice].label if choice in ATTACKS else choice.capitalize()
