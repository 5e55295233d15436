"""What to sweep, and which attacks to plant."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from fsviz.charts.text import visible
from fsviz.charts.tune import value_label
from fsviz.errors import InputError
from fsviz.evaluation.bench import Bench
from fsviz.evaluation.dials import (
    DIALS,
    METHOD,
    WINDOW,
    Choices,
    Dial,
    attack_lengths,
    windows_that_fit,
)
from fsviz.evaluation.methods import method_of, with_method
from fsviz.evaluation.recommendation import USUAL_TOLERANCE
from fsviz.evaluation.sweeps import Sweep
from fsviz.evaluation.trials import Plan
from fsviz.settings import Settings
from fsviz.simulation import ATTACKS
from fsviz.ui import state
from fsviz.ui.kept import kept, section_picker


@dataclass(frozen=True)
class Setup:
    dial: Dial
    base: Settings  # the Scan page's settings, with the method chosen here
    usual: Any  # the dial's value in a scan that leaves it alone
    sweep: Sweep[Any]
    tolerance: float


def pick_dial() -> Dial:
    return DIALS[section_picker("What to tune", DIALS, key="tune")]


def pick_base(dial: Dial, bench: Bench) -> Settings:
    """The Scan page's settings, with what the sweep holds fixed: the method, or its window."""
    with st.spinner("Preparing the record…"):
        base = dial.prepare(state.settings(), bench)
    style: dict[str, Any] = {"label_visibility": "collapsed", "width": 310}
    if dial.methods:
        method = method_of(base)
        method = st.selectbox(
            "Method to tune",
            dial.methods,
            dial.methods.index(method),
            **style | kept("tune-method", dial.title, method),
        )
        return with_method(base, method)

    windows = sorted({*windows_that_fit(bench)[1:], base.window or 0})
    users = "the paper's methods" if dial is METHOD else "KNN"
    window = st.selectbox(
        f"Window K for {users}",
        windows,
        windows.index(base.window or 0),
        format_func=lambda window: f"Window K = {window:,} for {users}",
        **style | kept("tune-window", dial.title, base.window, windows),
    )
    return base if window == base.window else WINDOW.turn(base, window)


def set_up(dial: Dial, base: Settings, bench: Bench) -> Setup:
    st.subheader("Set up the sweep", anchor=False)
    left, right = st.columns(2, border=True)
    with left, st.spinner("Preparing the record…"):
        choices = dial.choices(base, bench)
    with left:
        values = _values(dial, choices)
        tolerance = _tolerance()
        seed = st.number_input(
            "Seed", min_value=0, help="Another seed plants other attacks.", **kept("tune-seed")
        )
    with right:
        plan = replace(_plan(dial, base, bench), seed=seed)
    if not values:
        raise InputError("There is nothing to sweep. Choose at least one value to try.")
    return Setup(dial, base, choices.usual, dial.sweep(bench, base, values, plan), tolerance)


def _values(dial: Dial, choices: Choices) -> list[Any]:
    by_label = {value_label(value): value for value in choices.offered}
    chosen = st.multiselect(
        "Values to try" if dial is not METHOD else "Methods to try",
        by_label,
        list(map(value_label, choices.first)),
        help=dial.meaning,
        wrap=True,
        **kept("tune-values", dial.title, choices),
    )
    return [value for label, value in by_label.items() if label in chosen]


def _tolerance() -> float:
    percent = st.slider(
        "False alarms that you can live with, as a share of the clean rows",
        min_value=1,
        max_value=50,
        value=round(100 * USUAL_TOLERANCE),
        format="%d%%",
        help="A value above it is recommended only if all that find the attacks are.",
        **kept("tune-tolerance"),
    )
    return percent / 100


def _plan(dial: Dial, base: Settings, bench: Bench) -> Plan:
    names, sensors, lengths = bench.frame.columns, bench.frame.shape[1], attack_lengths(bench)
    kinds = st.multiselect(
        "Attacks to plant",
        ATTACKS,
        Plan.kinds,
        format_func=lambda kind: ATTACKS[kind].label,
        help="\n".join(f"- **{attack.label}**: {attack.help}" for attack in ATTACKS.values()),
        wrap=True,
        **kept("tune-kinds"),
    )
    rows = st.select_slider(
        "Rows that an attack lasts",
        lengths.offered,
        lengths.usual,
        format_func=value_label,
        help="The best window depends on it: one much longer than the attack dilutes it.",
        **kept("tune-rows", lengths),
    )
    targets = st.multiselect(
        "Sensors to attack",
        names,
        [name for name in names if name == base.sensor],  # the only one that the scan tests
        format_func=visible,
        placeholder="Any, drawn at random",
        **kept("tune-targets", hash((*names, base.sensor))),
    )
    attacked = st.number_input(
        "Sensors in each attack",
        min_value=1,
        max_value=sensors - 1,
        value=max(1, min(dial.attacked, (sensors - 1) // 2)),
        **kept("tune-attacked", dial.attacked, sensors),
    )
    attacked = min(attacked, len(targets) or attacked)
    plan = Plan(rows=rows, kinds=tuple(kinds), targets=tuple(targets), attacked=attacked)
    if any(ATTACKS[kind].has_strength for kind in kinds):
        label = "Strength, in standard deviations"
        plan = replace(plan, strength=st.slider(label, 0.1, 5.0, 1.0, 0.1, **kept("tune-strength")))
    if "conditional" in kinds:
        label = "Other sensors that the attacker reads"
        reads = st.slider(label, 0, sensors - 1, 1, **kept("tune-reads", sensors))
        plan = replace(plan, reads=reads)
    return plan
