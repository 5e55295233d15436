"""The options that are seldom changed. Only those that the chosen model can use are offered."""

from dataclasses import replace
from typing import Any

import streamlit as st

from fsviz.models import MODELS
from fsviz.settings import DEFAULTS, OPTIONS
from fsviz.ui.scan.method import IN_VIEW, model_in_use
from fsviz.ui.scanning import approve, expected_seconds
from fsviz.ui.widgets import grid, showing_errors
from fsviz.ui.workspace import Workspace
from fsviz.wording import duration

_FOR_EVERY_METHOD = ("step", "alpha", "budget", "sensor", "seed")
_LARGEST_IN_A_BROWSER = 2**53 - 1
_MODEL_OPTIONS = {name for model in MODELS.values() for name in model.options}
_PAPER_ONLY = [name for name, option in OPTIONS.items() if option.paper_only]


def button(workspace: Workspace) -> None:
    if st.button("More options", icon=":material/tune:"):
        _dialog(workspace)


def offered_options(model: str) -> list[str]:
    if model == "auto":
        return list(_FOR_EVERY_METHOD)
    elsewhere = {*IN_VIEW, *_MODEL_OPTIONS} - set(MODELS[model].options)
    return [name for name in OPTIONS if name in {*_PAPER_ONLY, *_FOR_EVERY_METHOD} - elsewhere]


@st.dialog("More options", width=900)
def _dialog(workspace: Workspace) -> None:
    model = model_in_use(workspace.settings)
    chosen: dict[str, Any] = {"model": model}
    names = offered_options(model)
    for name, place in zip(names, grid(len(names), 3), strict=True):
        with place.container(gap="xxsmall"):
            chosen[name] = _field(workspace, name)
            st.caption(OPTIONS[name].help)

    with showing_errors(), st.container(horizontal=True, vertical_alignment="center"):
        draft = replace(workspace.settings, **chosen)
        seconds = expected_seconds(workspace, draft)
        if st.button("Scan", type="primary", icon=":material/radar:"):
            workspace.update_settings(**chosen)
            approve(draft)
            st.rerun()
        if seconds is not None:
            wait = duration(max(round(seconds), 1))
            st.markdown(f"This will take about **{wait}**, or longer on a busy machine.")


def _field(workspace: Workspace, name: str) -> Any:
    option, value = OPTIONS[name], getattr(workspace.settings, name)
    key = f"option-{name}"
    match option.kind:
        case "choice":
            choices = list(option.choices)
            index = choices.index(value)
            return st.selectbox(option.label, choices, index, option.choices.__getitem__, key=key)
        case "sensor":
            excluded = workspace.settings.exclude
            sensors = [each for each in workspace.record.frame if each not in excluded]
            st.session_state.setdefault(key, value if value in sensors else None)
            return st.selectbox(option.label, sensors, None, key=key, placeholder="All sensors")
        case "flag":
            return st.toggle(option.label, value, key=key)
        case "share":
            low, high = min(0.0001, value), max(0.5, value)
            return st.number_input(option.label, low, high, value, 0.01, "%g", key=key)
    # A field can be cleared, which hands the choice back, only if it was empty to begin with.
    optional = DEFAULTS[name] is None
    if optional:
        st.session_state.setdefault(key, value)
    return st.number_input(
        option.label,
        option.minimum,
        option.maximum,
        None if optional else min(value, _LARGEST_IN_A_BROWSER),
        step=1,
        key=key,
        placeholder="Automatic",
    )
