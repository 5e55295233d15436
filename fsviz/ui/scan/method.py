"""Choosing how to scan. Only the options that the chosen model can use are offered."""

from dataclasses import replace
from typing import Any

import streamlit as st

from fsviz.detection.results import ScanResult
from fsviz.models import MODELS
from fsviz.settings import DEFAULTS, OPTIONS, Settings
from fsviz.ui.scanning import approve, expected_seconds
from fsviz.ui.widgets import grid, showing_errors
from fsviz.ui.workspace import Workspace
from fsviz.wording import counted, duration

_FOR_EVERY_METHOD = ("window", "step", "alpha", "budget", "sensor", "seed")
_LARGEST_IN_A_BROWSER = 2**53 - 1
_MODEL_OPTIONS = {name for model in MODELS.values() for name in model.options}
_PAPER_ONLY = [name for name, option in OPTIONS.items() if option.paper_only]


def button(workspace: Workspace) -> None:
    model = OPTIONS["model"].choices[_model_in_use(workspace.settings)]
    if st.button(f"Method: {model}", icon=":material/tune:", key="method"):
        _dialog(workspace)


def method_sentence(result: ScanResult) -> str:
    """The method of a finished scan, with what was chosen from the data."""
    settings = result.settings
    parts = ["The default detector"]
    if not settings.uses_default_detector:
        divergence = OPTIONS["divergence"].choices[settings.divergence]
        model = OPTIONS["model"].choices[settings.model]
        parts = [f"{model} with {divergence}", f"{settings.bootstrap} bootstrap"]
    if settings.window:
        parts.append(f"windows of {counted(settings.window, 'row')}, {settings.step:,} apart")
    if settings.budget:
        parts.append(f"at most {counted(settings.budget, 'sensor')} named")
    if settings.sensor is not None:
        parts.append(f"testing only {settings.sensor}")
    trusted = f"; {counted(len(result.reference), 'trusted row')}" if len(result.reference) else ""
    return f"{', '.join(parts)}{trusted}; false-alarm rate (alpha) {settings.alpha:g}."


def offered_options(model: str) -> list[str]:
    if model == "auto":
        return list(_FOR_EVERY_METHOD)
    unused = _MODEL_OPTIONS - set(MODELS[model].options)
    return [name for name in OPTIONS if name in {*_PAPER_ONLY, *_FOR_EVERY_METHOD} - unused]


@st.dialog("How to scan", width=900)
def _dialog(workspace: Workspace) -> None:
    settings = workspace.settings
    models = OPTIONS["model"].choices
    with st.container(gap="xxsmall"):
        model = st.segmented_control(
            OPTIONS["model"].label,
            list(models),
            default=_model_in_use(settings),
            format_func=models.__getitem__,
            required=True,
        )
        st.caption(OPTIONS["model"].help if model == "auto" else MODELS[model].help)
        if model != "auto" and not workspace.has_reference:
            st.caption(_assumed_reference(workspace, model))

    chosen: dict[str, Any] = {name: DEFAULTS[name] for name in _PAPER_ONLY} | {"model": model}
    names = offered_options(model)
    for name, place in zip(names, grid(len(names), 3), strict=True):
        with place.container(gap="xxsmall"):
            chosen[name] = _field(workspace, model, name)
            st.caption(OPTIONS[name].help)

    with showing_errors(), st.container(horizontal=True, vertical_alignment="center"):
        draft = replace(settings, **chosen)
        seconds = expected_seconds(workspace, draft)
        if st.button("Scan", type="primary", icon=":material/radar:"):
            workspace.update_settings(**chosen)
            approve(draft)
            st.rerun()
        if seconds is not None:
            wait = duration(max(round(seconds), 1))
            st.markdown(f"This will take about **{wait}**, or longer on a busy machine.")


def _assumed_reference(workspace: Workspace, model: str) -> str:
    settings = Settings(model=model, reference_start=workspace.settings.reference_start)
    when = workspace.axis.describe(*workspace.reference_span_with(settings) or ())
    return (
        f":orange[:material/warning:] This method needs a reference, so it will trust the rows "
        f"from {when} and not test them. You can pick others on the Data page."
    )


def _model_in_use(settings: Settings) -> str:
    return "auto" if settings.uses_default_detector else settings.paper_model


def _field(workspace: Workspace, model: str, name: str) -> Any:
    option, value = OPTIONS[name], getattr(workspace.settings, name)
    key = f"option-{name}"
    match option.kind:
        case "choice":
            choices = list(option.choices)
            if name == "divergence":
                choices, key = ["auto", *MODELS[model].divergences], f"{key}-{model}"
            index = choices.index(value) if value in choices else 0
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
