"""Designing a simulated network."""

from functools import lru_cache
from typing import Any

import streamlit as st

from fsviz.charts.network import network_chart
from fsviz.simulation import ATTACKS, SIMULATION_OPTIONS, Simulation, network
from fsviz.ui.state import Visit
from fsviz.ui.widgets import NO_TOOLBAR, show_chart, showing_errors
from fsviz.ui.workspace import simulated_workspace

_ROWS_OF_FIELDS = (
    ("graph", "sensors", "mutual_information"),
    ("marginals", "autocorrelation", "rows"),
    ("attack", "attacked"),
    ("onset", "seed"),
)

_network = lru_cache(maxsize=4)(network)


def designer(visit: Visit, current: Simulation) -> None:
    picture, controls = st.columns([2, 3], gap="medium")
    with picture:
        figure = network_chart(_network(current), current.attacked_names)
        show_chart(figure, key="network", alt="Which sensors are tied to which", config=NO_TOOLBAR)
    with controls, st.form("simulation", border=False):
        chosen = {
            name: _field(place, name, current)
            for names in _ROWS_OF_FIELDS
            for place, name in zip(st.columns(len(names)), names, strict=True)
        }
        if st.form_submit_button("Simulate", icon=":material/casino:"):
            with showing_errors(), st.spinner("Simulating…"):
                visit.open(simulated_workspace(Simulation(**chosen)))
                st.rerun()


def _field(place: Any, name: str, current: Simulation) -> Any:
    option, value = SIMULATION_OPTIONS[name], getattr(current, name)
    common = {"help": option.help, "key": f"simulation-{name}-{value}"}
    if option.choices:
        index = option.choices.index(value)
        return place.selectbox(option.label, option.choices, index, _choice_label, **common)
    if option.many:
        numbers = range(1, int(option.high) + 1)
        return place.multiselect(
            option.label, numbers, value, placeholder="The middle one", select_all=False, **common
        )
    return place.number_input(
        option.label,
        option.type(option.low),
        option.type(option.high),
        value if value is None else option.type(value),
        step=0.05 if option.type is float else 1,
        placeholder="At 70% of the rows",
        **common,
    )


def _choice_label(choice: str) -> str:
    return ATTACKS[choice].label if choice in ATTACKS else choice.capitalize()
