"""The methods that can be compared: the default detector, and each model with each divergence."""

from dataclasses import replace

from fsviz.catalogue import DIVERGENCES
from fsviz.models import MODELS, build_model
from fsviz.settings import OPTIONS, Settings

DEFAULT_METHOD = "Default detector"
METHOD_OPTIONS = ["model", "window", "step", *(n for n, each in OPTIONS.items() if each.paper_only)]

PAPER_NAMES = {
    ("gaussian", "fisher"): "MB-SM",
    ("gaussian", "ks"): "MB-KS",
    ("knn", "ks"): "KNN-KS",
    ("marginal", "ks"): "Marginal-KS",
    ("flow", "fisher"): "Deep-SM",
}


def _label(model: str, divergence: str) -> str:
    if (model, divergence) in PAPER_NAMES:
        return f"{MODELS[model].label} ({PAPER_NAMES[model, divergence]})"
    return f"{MODELS[model].label}, {DIVERGENCES[divergence]}"


METHODS = {DEFAULT_METHOD: ("auto", "auto")} | {
    _label(model, divergence): (model, divergence)
    for model in MODELS
    for divergence in MODELS[model].divergences
}


def method_of(settings: Settings) -> str:
    if settings.uses_default_detector:
        return DEFAULT_METHOD
    return _label(settings.paper_model, build_model(settings).divergence)


def with_method_of(settings: Settings, other: Settings) -> Settings:
    """The same rows, sensors and alpha, but tested as `other` would test them."""
    return replace(settings, **{name: getattr(other, name) for name in METHOD_OPTIONS})


def with_method(settings: Settings, method: str) -> Settings:
    if method == method_of(settings):
        return settings
    if method == DEFAULT_METHOD:
        return with_method_of(settings, Settings())
    if settings.uses_default_detector:  # which has no use for a window
        settings = replace(settings, window=None, step=None)
    model, divergence = METHODS[method]
    return replace(settings, model=model, divergence=divergence)
