"""Choosing how to scan: four options in view, for one method or two, and the rest a click away."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fsviz.detection.results import ScanResult
from fsviz.evaluation.methods import DEFAULT_METHOD, with_method
from fsviz.models import MODELS
from fsviz.settings import OPTIONS, Settings
from fsviz.ui.internals import Place
from fsviz.ui.widgets import bound
from fsviz.ui.workspace import Workspace
from fsviz.wording import counted

IN_VIEW = {
    "model": "How a sensor is predicted from the others.",
    "divergence": "How a change in that prediction is scored.",
    "window": "Rows per test: longer is surer, but later.",
    "bootstrap": "Sets the thresholds. Time allows for drift.",
}
_MODELS = {**OPTIONS["model"].choices, "auto": DEFAULT_METHOD}
_WINDOWS = (30, 50, 100, 200, 300, 500, 1000, 2000, 5000)  # any other can be typed


def compare_switch(workspace: Workspace) -> None:
    def switch(is_on: bool) -> None:
        # The marginal test is the paper's foil: it shows what conditioning adds.
        foils = {"auto": "gaussian", "marginal": "gaussian"}
        model = foils.get(model_in_use(workspace.settings), "marginal")
        workspace.compare_with(Settings(model=model) if is_on else None)

    is_on = workspace.rival is not None
    bound(st.toggle, "Compare two methods", key="compare", current=is_on, on_change=switch)


def bar(workspace: Workspace) -> None:
    rival = workspace.rival_settings
    with st.container(border=True, gap="xsmall", key="method"):
        places = [column.container(gap="xxsmall") for column in st.columns(len(IN_VIEW))]
        _fields(places, workspace, workspace.settings, workspace.use_method, "A: " if rival else "")
        if rival:
            _fields(places, workspace, rival, workspace.compare_with, "B: ")
        for place, line in zip(places, IN_VIEW.values(), strict=True):
            place.caption(line)
        for settings in filter(None, [workspace.settings, rival]):
            if not settings.uses_default_detector and not workspace.has_reference:
                when = workspace.axis.describe(*workspace.reference_span_with(settings) or ())
                st.caption(
                    ":orange[:material/warning:] The paper's methods need a reference, so they "
                    f"trust the rows from {when}. You can pick others on the Data page."
                )
                break


def model_in_use(settings: Settings) -> str:
    return "auto" if settings.uses_default_detector else settings.paper_model


def method_sentence(result: ScanResult) -> str:
    """The method of a finished scan, with what was chosen from the data."""
    settings = result.settings
    parts = [method_phrase(settings)]
    if settings.budget:
        parts.append(f"at most {counted(settings.budget, 'sensor')} named")
    if settings.sensor is not None:
        parts.append(f"testing only {settings.sensor}")
    trusted = f"; {counted(len(result.reference), 'trusted row')}" if len(result.reference) else ""
    return f"{', '.join(parts)}{trusted}; false-alarm rate (alpha) {settings.alpha:g}."


def method_phrase(settings: Settings) -> str:
    """Of a result's settings, in which nothing is left automatic."""
    if settings.uses_default_detector:
        return "The default detector"
    return (
        f"{_MODELS[settings.model]} with {OPTIONS['divergence'].choices[settings.divergence]}, "
        f"{settings.bootstrap} bootstrap, windows of {counted(settings.window or 0, 'row')}, "
        f"{settings.step:,} apart"
    )


def _fields(
    places: Sequence[Place],
    workspace: Workspace,
    settings: Settings,
    use: Callable[[Settings], None],
    mark: str,
) -> None:
    """`mark` tells two methods apart. The second stands under the labels of the first."""
    is_default, is_second = settings.uses_default_detector, mark == "B: "
    for place, (name, choices) in zip(places, _choices(workspace, settings).items(), strict=True):
        label = "Window K" if name == "window" else OPTIONS[name].label
        current = None if is_default else getattr(settings, name) or "auto"
        if name == "model":
            current, choices = model_in_use(settings), {k: mark + v for k, v in choices.items()}
        with place:
            bound(
                st.selectbox,
                mark + label if is_second else label,
                key=f"{'second' if is_second else 'method'}-{name}",
                current=current,
                on_change=partial(_choose, settings, use, name),
                options=list(choices),
                format_func=partial(_label, choices),
                placeholder="Only for the paper's models",
                accept_new_options=name == "window",
                help=_model_help() if name == "model" else None,
                label_visibility="collapsed" if is_second else "visible",
            )


def _choices(workspace: Workspace, settings: Settings) -> dict[str, Mapping[Any, str]]:
    """For each option in view, the labels of its values."""
    divergences = ["auto", *MODELS[settings.paper_model].divergences]
    windows = {*(each for each in _WINDOWS if 2 * each <= workspace.record.rows), settings.window}
    return {
        "model": _MODELS,
        "divergence": {name: OPTIONS["divergence"].choices[name] for name in divergences},
        "window": {"auto": "Automatic"}
        | {window: counted(window, "row") for window in sorted(filter(None, windows))},
        "bootstrap": OPTIONS["bootstrap"].choices,
    }


def _label(choices: Mapping[Any, str], value: Any) -> str:
    return choices.get(value, str(value))


def _choose(settings: Settings, use: Callable[[Settings], None], name: str, value: Any) -> None:
    if name == "model":
        use(_with_model(settings, value))
        return
    if name == "window" and isinstance(value, str):  # typed, unless it is "auto"
        digits = value.replace(",", "").removesuffix("rows").strip()
        value = int(digits) if re.fullmatch("[0-9]{1,12}", digits) else value
    changes: dict[str, Any] = {name: None if value == "auto" else value}
    if settings.uses_default_detector:
        use(replace(_with_model(settings, "gaussian"), **changes))
        st.toast(f"The default detector has no {name}, so the model is now Gaussian.")
    else:
        use(replace(settings, **changes))


def _with_model(settings: Settings, model: str) -> Settings:
    """The divergence stays where the new model has it."""
    if model == "auto":
        return with_method(settings, DEFAULT_METHOD)
    divergence = settings.divergence if settings.divergence in MODELS[model].divergences else "auto"
    window = None if settings.uses_default_detector else settings.window
    return replace(settings, model=model, divergence=divergence, window=window)


def _model_help() -> str:
    lines = [f"- **{model.label}**: {model.help}" for model in MODELS.values()]
    return "\n".join([f"- **{DEFAULT_METHOD}**: Made for real records. It needs no K.", *lines])
