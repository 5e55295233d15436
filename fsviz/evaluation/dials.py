"""What a sweep can vary. The paper calls three different things K or k; here each has a name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from fsviz.evaluation.methods import DEFAULT_METHOD, METHODS, PAPER_NAMES, method_of, with_method
from fsviz.evaluation.trials import attack_rows, longest_window
from fsviz.settings import Settings

_ROUND_NUMBERS = [5] + [step * 10**power for power in range(5) for step in (10, 15, 20, 30, 50, 75)]


@dataclass(frozen=True, kw_only=True)
class Dial:
    title: str
    meaning: str
    axis: str
    name: Callable[[Any], str]  # a value, as a sentence names it
    turn: Callable[[Settings, Any], Settings]
    choices: Callable[[int, int], list[Any]]  # given the clean rows and the sensors
    first_choices: Callable[[int, int], list[Any]]
    attacked: int = 1  # how many sensors to attack, unless the user says


def _round_numbers(most: int) -> list[int]:
    return [number for number in _ROUND_NUMBERS if number <= most]


def _doublings(most: int, count: int) -> list[int]:
    """Round numbers up to `most`, each about twice the one before."""
    return sorted(_round_numbers(most)[::-2][:count])


def _budgets(rows: int, sensors: int) -> list[int | None]:
    return [*range(1, min(sensors, 11)), None]


def _with_neighbors(settings: Settings, neighbors: int) -> Settings:
    divergence = settings.divergence if settings.model == "knn" else "auto"
    return replace(settings, model="knn", divergence=divergence, neighbors=neighbors)


WINDOW = Dial(
    title="Window K",
    meaning="The window K is how many rows are tested together. For the default detector, "
    "which tries many lengths at once, it is the longest.",
    axis="Window K (rows)",
    name="a window of K = {:,} rows".format,
    turn=lambda settings, window: replace(settings, window=window, step=None),
    choices=lambda rows, _: _round_numbers(longest_window(rows)),
    first_choices=lambda rows, _: _doublings(attack_rows(rows), 5),
)
NEIGHBORS = Dial(
    title="Neighbours k",
    meaning="Neighbours k is how many similar rows the nearest-neighbours model (KNN) looks up "
    "inside a window. No other model uses it.",
    axis="Neighbours k (rows looked up)",
    name="k = {:,} neighbours".format,
    turn=_with_neighbors,
    choices=lambda rows, _: _round_numbers(attack_rows(rows)),
    first_choices=lambda rows, _: _doublings(attack_rows(rows) // 3, 4),
)
BUDGET = Dial(
    title="Budget k",
    meaning="The budget k is how many sensors an alarm may name: as many as you can go and check.",
    axis="Budget k (sensors named)",
    name=lambda budget: f"a budget of k = {budget}" if budget else "an estimated budget",
    turn=lambda settings, budget: replace(settings, budget=budget),
    choices=_budgets,
    first_choices=lambda rows, sensors: [*range(1, min(sensors, 5)), None],
    attacked=3,
)
METHOD = Dial(
    title="Methods",
    meaning="Each method meets the same attacks. The names in brackets are the paper's.",
    axis="Method",
    name=lambda method: "the default detector" if method == DEFAULT_METHOD else method,
    turn=lambda settings, method: (
        settings if method == method_of(settings) else with_method(settings, method)
    ),
    choices=lambda rows, sensors: list(METHODS),
    first_choices=lambda rows, sensors: [
        method
        for method, pair in METHODS.items()
        if method == DEFAULT_METHOD or pair in PAPER_NAMES
    ],
)
DIALS = (WINDOW, NEIGHBORS, BUDGET, METHOD)
