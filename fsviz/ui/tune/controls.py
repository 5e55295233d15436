"""What to sweep, and which attacks to plant."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from fsviz.charts.tune import value_label
from fsviz.errors import InputError
from fsviz.evaluation.dials import METHOD, NEIGHBORS, Dial
from fsviz.evaluation.methods import METHODS, method_of
from fsviz.evaluation.sweeps import Sweep
from fsviz.evaluation.trials import Plan, check_length, for_trials
from fsviz.settings import Settings
from fsviz.simulation import ATTACKS
from fsviz.ui import state
from fsviz.ui.kept import kept


@dataclass(frozen=True)
class Setup:
    sweep: Sweep[Any]
    base: Settings  # the Scan page's settings, with the method chosen here
    tolerance: float


def show(dial: Dial, clean: pd.DataFrame) -> Setup:
    check_length(clean)
    st.subheader("Set up the sweep")
    left, right = st.columns(2, border=True)
    with left:
        values = _values(dial, clean)
        base = state.settings() if dial in (METHOD, NEIGHBORS) else _method()
        tolerance = st.slider(
            "False alarms that you can live with",
            min_value=1,
            max_value=50,
            value=5,
            format="%d%%",
            help="The share of clean stretches with any incident. A value that is clearly above "
            "it is not recommended.",
            **kept("tune-tolerance"),
        )
    with right:
        plan = _plan(dial, clean)
    if not values:
        raise InputError("There is nothing to sweep. Choose at least one value to try.")
    candidates = {value: dial.turn(for_trials(base, len(clean)), value) for value in values}
    return Setup(Sweep(clean, candidates, plan), base, tolerance / 100)


def _values(dial: Dial, clean: pd.DataFrame) -> list[Any]:
    choices = {value_label(value): value for value in dial.choices(*clean.shape)}
    chosen = st.multiselect(
        f"{dial.axis} to try",
        choices,
        [value_label(value) for value in dial.first_choices(*clean.shape)],
        help=dial.meaning,
        wrap=True,
        **kept("tune", dial.title, *clean.shape),
    )
    return [value for label, value in choices.items() if label in chosen]


def _method() -> Settings:
    current = state.settings()
    method = st.selectbox(
        "Method",
        METHODS,
        list(METHODS).index(method_of(current)),
        help="Its other options, such as the bootstrap, are those of the Scan page.",
        **kept("tune-method", method_of(current)),
    )
    return METHOD.turn(current, method)


def _plan(dial: Dial, clean: pd.DataFrame) -> Plan:
    plan, sensors = Plan(), clean.shape[1]
    kinds = st.multiselect(
        "Attacks to plant",
        ATTACKS,
        plan.kinds,
        format_func=lambda kind: ATTACKS[kind].label,
        help="\n".join(f"- **{attack.label}**: {attack.help}" for attack in ATTACKS.values()),
        wrap=True,
        **kept("tune-kinds"),
    )
    targets = st.multiselect(
        "Sensors to attack",
        clean.columns,
        placeholder="Any, drawn at random",
        **kept("tune-targets", hash(tuple(clean.columns))),
    )
    first, second = st.columns(2)
    attacked = first.number_input(
        "Sensors in each attack",
        min_value=1,
        max_value=sensors - 1,
        value=max(1, min(dial.attacked, (sensors - 1) // 2)),
        **kept("tune-attacked", dial.attacked, sensors),
    )
    seed = second.number_input("Seed", min_value=0, help="Draws other trials.", **kept("tune-seed"))
    plan = Plan(
        kinds=tuple(kinds),
        targets=tuple(targets),
        attacked=min(attacked, len(targets) or attacked),
        seed=seed,
    )
    if any(ATTACKS[kind].has_strength for kind in kinds):
        strength = st.slider(
            "Strength, in standard deviations", 0.1, 5.0, 1.0, 0.1, **kept("tune-strength")
        )
        plan = replace(plan, strength=strength)
    if "conditional" in kinds:
        reads = st.slider(
            "Other sensors that the attacker reads",
            0,
            sensors - 1,
            1,
            **kept("tune-reads", sensors),
        )
        plan = replace(plan, reads=reads)
    return plan
