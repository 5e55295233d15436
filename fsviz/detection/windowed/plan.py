"""What is chosen from the data before any work starts."""

import math
from dataclasses import replace

import numpy as np

from fsviz.detection.windowed.samples import Samples
from fsviz.errors import InputError
from fsviz.models import build_model
from fsviz.models.base import spread_rows
from fsviz.settings import Settings
from fsviz.types import Floats, Ints

_USUAL_WINDOW = 500  # the paper's advice
_STEPS_PER_WINDOW = 10
_USUAL_MOST_WINDOWS = 2000
_SMALLEST_ALPHA = 1e-4


def plan(samples: Samples, settings: Settings, *, whole: bool) -> tuple[Settings, list[str]]:
    """The settings with nothing left on "auto", and what the user should know about them."""
    (reference_rows, sensors), query_rows = samples.reference.shape, len(samples.query)
    remembers = _has_memory(samples.reference, lag=settings.differences + 1)
    by_time = settings.bootstrap == "time" or (settings.bootstrap == "auto" and remembers)
    if whole:
        window = step = query_rows
    else:
        window, step = window_and_step(reference_rows, query_rows, sensors, settings, by_time)
    settings = replace(settings, window=window, step=step)
    fewest = _fewest_rows_by_time(window, settings)
    by_time = by_time and (settings.bootstrap == "time" or reference_rows >= fewest)
    settings = replace(
        settings,
        model=settings.paper_model,
        divergence=build_model(settings).divergence,
        bootstrap="time" if by_time else "simple",
    )
    _check(settings, window, reference_rows, query_rows, sensors, whole)

    notes = _bootstrap_notes(settings, window, reference_rows, remembers)
    shortest = min(window, reference_rows)
    if "neighbors" in build_model(settings).options and settings.neighbors > shortest // 2:
        settings = replace(settings, neighbors=shortest // 2)
        notes.append(f"Neighbours were cut to {shortest // 2}, half of a sample's rows.")
    if shortest < 2 * sensors:
        notes.append(
            f"{shortest} rows are few for {sensors} sensors, so only a gross shift will show. "
            f"Samples of {10 * sensors:,} rows would do better."
        )
    if step > window:
        notes.append("The step is longer than the window, so rows between windows are not tested.")
    return settings, notes


def window_starts(rows: int, window: int, step: int) -> Ints:
    """One start every `step` rows, and a last one for the window that ends with the data."""
    return np.append(np.arange(0, rows - window, min(step, rows)), rows - window)


def first_baseline(reference: Floats, window: int, settings: Settings) -> Floats:
    """The rows that the first window is compared with, and under a fixed baseline every window."""
    size = baseline_rows(len(reference), window, settings)
    return reference[-size:] if settings.baseline == "preceding" else spread_rows(reference, size)


def baseline_rows(reference_rows: int, window: int, settings: Settings) -> int:
    """How many rows a window is compared with. Beyond this many, more only cost time."""
    if settings.baseline == "preceding":
        return min(reference_rows, window)
    return min(reference_rows, max(10_000, 4 * window))


def bootstrap_draws(alpha: float) -> int:
    """Enough that ten fall beyond the threshold, where that is affordable."""
    return min(max(200, math.ceil(10 / alpha)), round(1 / _SMALLEST_ALPHA)) - 1


def window_and_step(
    reference_rows: int, query_rows: int, sensors: int, settings: Settings, by_time: bool
) -> tuple[int, int]:
    window = settings.window
    if window is None:
        window = max(_USUAL_WINDOW, 4 * sensors)
        if by_time:  # shorter, so that the reference holds enough separate windows
            window = min(window, max(reference_rows // 10, 4 * sensors, 20))
        window = max(2, min(window - window % _STEPS_PER_WINDOW, query_rows, reference_rows))
    steps = max(1, min(_STEPS_PER_WINDOW, _USUAL_MOST_WINDOWS * window // max(query_rows, 1)))
    return window, settings.step or max(1, window // steps)


def _time_span(window: int, settings: Settings) -> int:
    """The run of reference rows that one draw of the time bootstrap takes."""
    return 2 * window if settings.baseline == "preceding" else window


def _fewest_rows_by_time(window: int, settings: Settings) -> int:
    """Room for a draw to slide two windows along. With less, all draws are nearly the same."""
    return _time_span(window, settings) + 2 * window


def _has_memory(rows: Floats, lag: int) -> bool:
    """Whether any sensor's value, or the size of it, clearly depends on that `lag` rows back."""
    for series in (rows, np.abs(rows)):
        centred = series - series.mean(axis=0)
        shared = np.abs(np.einsum("ij,ij->j", centred[lag:], centred[:-lag]))
        if (
            shared > max(0.2, 4 / len(rows) ** 0.5) * np.einsum("ij,ij->j", centred, centred)
        ).any():
            return True
    return False


def _check(
    settings: Settings, window: int, reference_rows: int, query_rows: int, sensors: int, whole: bool
) -> None:
    if settings.alpha < _SMALLEST_ALPHA:
        raise InputError(f"A bootstrap cannot resolve an alpha below {_SMALLEST_ALPHA}. Raise it.")
    if window > query_rows:
        raise InputError(
            f"The window of {window:,} rows is longer than the {query_rows:,} rows to test. "
            "Choose a shorter window."
        )
    if settings.bootstrap == "time":
        fewest = _fewest_rows_by_time(window, settings)
        remedy = "test fewer rows at once, or use the simple bootstrap"
    elif whole:
        return
    else:
        fewest = max(3 * sensors, window if settings.baseline == "preceding" else 0)
        remedy = "a shorter window or fewer sensors"
    if reference_rows < fewest:
        raise InputError(
            f"The reference is too short: with {window:,} rows of {sensors} sensors tested at a "
            f"time, the {settings.bootstrap} bootstrap needs at least {fewest} rows, and it has "
            f"{reference_rows}. Give a longer reference, {remedy}."
        )


def _bootstrap_notes(
    settings: Settings, window: int, reference_rows: int, remembers: bool
) -> list[str]:
    if settings.bootstrap == "simple" and remembers:
        return [
            "Readings depend on the ones before them, which the simple bootstrap ignores: expect "
            "many more false alarms than alpha. The time bootstrap allows for it, given a "
            f"reference of at least {_fewest_rows_by_time(window, settings):,} rows."
        ]
    ample = math.ceil(_time_span(window, settings) / (2 * settings.alpha))
    if settings.bootstrap == "time" and reference_rows < ample:
        return [
            "The reference holds few separate windows, so false alarms may exceed alpha. "
            f"To hold it, the time bootstrap needs about {ample:,} rows."
        ]
    return []
