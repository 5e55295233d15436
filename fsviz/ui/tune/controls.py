"""What to sweep, and which attacks to plant."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from fsviz.charts.text import visible
from fsviz.charts.tune import value_label
from fsviz.errors import InputError
from fsviz.evaluation.dials import DIALS, METHOD, WINDOW, Dial, paper_windows
from fsviz.evaluation.methods import METHODS, method_of, with_method
from fsviz.evaluation.recommendation import Tolerance, Yardstick
from fsviz.evaluation.sweeps import Sweep
from fsviz.evaluation.trials import Plan, for_trials
from fsviz.settings import Settings
from fsviz.simulation import ATTACKS
from fsviz.ui import state
from fsviz.ui.kept import kept, section_picker


@dataclass(frozen=True)
class Setup:
    dial: Dial
    base: Settings  # the Scan page's settings, with the method chosen here
    sweep: Sweep[Any]
    tolerance: Tolerance


def pick_dial() -> Dial:
    return DIALS[section_picker("What to tune", DIALS, key="tune")]


def without_reference(clean_rows: int, rows: int) -> str:
    return (
        f"With no reference, the clean rows are the {clean_rows:,} of {rows:,} that lie outside "
        "the default detector's incidents and any known attack."
    )


def pick_base(dial: Dial, rows: int) -> Settings:
    """The Scan page's settings, with what the sweep holds fixed: the method, or its window."""
    current = state.settings()
    style: dict[str, Any] = {"label_visibility": "collapsed", "width": 310}
    if dial.prepare is None:
        method = method_of(current)
        method = st.selectbox(
            "Method to tune",
            METHODS,
            list(METHODS).index(method),
            **style | kept("tune-method", method),
        )
        return with_method(current, method)

    base = dial.prepare(current, rows)
    windows = sorted({*paper_windows(rows), base.window or 0})
    users = "the paper's methods" if dial is METHOD else "KNN"
    window = st.selectbox(
        f"Window K for {users}",
        windows,
        windows.index(base.window or 0),
        format_func=lambda window: f"Window K = {window:,} for {users}",
        **style | kept("tune-window", dial.title, base.window, rows),
    )
    return base if window == base.window else WINDOW.turn(base, window)


def set_up(dial: Dial, base: Settings, clean: pd.DataFrame) -> Setup:
    st.subheader("Set up the sweep", anchor=False)
    left, right = st.columns(2, border=True)
    with left:
        values = _values(dial, base, clean)
        # Methods need one yardstick. Otherwise it is the one that the method's own alpha uses.
        by_stretch = dial is METHOD or base.uses_default_detector
        tolerance = _tolerance("stretches" if by_stretch else "windows")
        seed = st.number_input(
            "Seed", min_value=0, help="Another seed draws other trials.", **kept("tune-seed")
        )
    with right:
        plan = replace(_plan(dial, clean), seed=seed)
    if not values:
        raise InputError("There is nothing to sweep. Choose at least one value to try.")
    candidates = {value: dial.turn(for_trials(base, len(clean)), value) for value in values}
    return Setup(dial, base, Sweep(clean, candidates, plan), tolerance)


def _values(dial: Dial, base: Settings, clean: pd.DataFrame) -> list[Any]:
    choices = dial.choices(base, *clean.shape)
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


def _tolerance(of: Yardstick) -> Tolerance:
    percent = st.slider(
        f"False alarms that you can live with, in clean {of}",
        min_value=1,
        max_value=50,
        value=5,
        format="%d%%",
        help="A value that is clearly above it is recommended only if all are.",
        **kept("tune-tolerance"),
    )
    return Tolerance(percent / 100, of)


def _plan(dial: Dial, clean: pd.DataFrame) -> Plan:
    sensors = clean.shape[1]
    kinds = st.multiselect(
        "Attacks to plant",
        ATTACKS,
        Plan().kinds,
        format_func=lambda kind: ATTACKS[kind].label,
        help="\n".join(f"- **{attack.label}**: {attack.help}" for attack in ATTACKS.values()),
        wrap=True,
        **kept("tune-kinds"),
    )
    targets = st.multiselect(
        "Sensors to attack",
        clean.columns,
        format_func=visible,
        placeholder="Any, drawn at random",
        **kept("tune-targets", hash(tuple(clean.columns))),
    )
    attacked = st.number_input(
        "Sensors in each attack",
        min_value=1,
        max_value=sensors - 1,
        value=max(1, min(dial.attacked, (sensors - 1) // 2)),
        **kept("tune-attacked", dial.attacked, sensors),
    )
    plan = Plan(
        kinds=tuple(kinds), targets=tuple(targets), attacked=min(attacked, len(targets) or attacked)
    )
    if any(ATTACKS[kind].has_strength for kind in kinds):
        label = "Strength, in standard deviations"
        plan = replace(plan, strength=st.slider(label, 0.1, 5.0, 1.0, 0.1, **kept("tune-strength")))
    if "conditional" in kinds:
        label = "Other sensors that the attacker reads"
        reads = st.slider(label, 0, sensors - 1, 1, **kept("tune-reads", sensors))
        plan = replace(plan, reads=reads)
    return plan
