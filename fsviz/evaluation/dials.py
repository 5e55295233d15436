"""What a sweep can vary. The paper calls three different things K or k; here each has a name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from fsviz.evaluation.methods import DEFAULT_METHOD, METHODS, PAPER_NAMES, method_of, with_method
from fsviz.evaluation.trials import attack_rows, longest_window
from fsviz.settings import Settings

_ROUND_NUMBERS = [5] + [step * 10**power for power in range(5) for step in (10, 15, 20, 30, 50, 75)]
_USUAL_WINDOW = 500
_MOST_BUDGET = 10


class Choices(NamedTuple):
    offered: list[Any]  # None, where it is one, leaves the choice to the detector
    first: list[Any]  # the few that a sweep starts with


@dataclass(frozen=True, kw_only=True)
class Dial:
    title: str
    meaning: str
    axis: str
    name: Callable[[Any], str]  # a value, as a sentence names it
    turn: Callable[[Settings, Any], Settings]
    choices: Callable[[Settings, int, int], Choices]  # given the clean rows and the sensors
    # For a dial that picks the method itself: settles the method's window, given the clean rows.
    prepare: Callable[[Settings, int], Settings] | None = None
    attacked: int = 1  # how many sensors to attack, unless the user says


def _round_numbers(most: int) -> list[int]:
    return [number for number in _ROUND_NUMBERS if number <= most]


def _spaced(numbers: list[int], count: int) -> list[int]:
    """The first, the last, and others evenly between them."""
    return sorted(
        {numbers[round(each * (len(numbers) - 1) / (count - 1))] for each in range(count)}
    )


def _windows(settings: Settings, rows: int, sensors: int) -> Choices:
    offered, quick = _round_numbers(longest_window(rows)), _round_numbers(attack_rows(rows))
    if settings.uses_default_detector:
        return Choices([*offered, None], [*_spaced(quick, 4)[:-1], None])
    # A model of all the sensors needs more rows than it has sensors.
    roomy = [window for window in quick if window > 2 * sensors]
    return Choices(offered, _spaced(roomy if len(roomy) > 2 else quick[-3:], 5))


def paper_windows(rows: int) -> list[int]:
    """The windows to hold fixed while something else turns. Each leaves room for neighbours."""
    return _round_numbers(longest_window(rows))[1:]


def _with_fixed_window(settings: Settings, rows: int) -> Settings:
    if settings.uses_default_detector:
        settings = with_method(settings, method_of(Settings(model="gaussian")))
    if settings.window and paper_windows(rows)[0] <= settings.window <= longest_window(rows):
        return settings
    window = _round_numbers(min(attack_rows(rows), _USUAL_WINDOW))[-1]
    return replace(settings, window=window, step=None)


def _for_knn(settings: Settings, rows: int) -> Settings:
    if settings.model != "knn":
        settings = with_method(settings, method_of(Settings(model="knn")))
    return _with_fixed_window(settings, rows)


def _neighbors(settings: Settings, rows: int, sensors: int) -> Choices:
    offered = _round_numbers((settings.window or 0) // 2)  # the model takes no more
    return Choices(offered, _spaced(offered, 4))


def _budgets(settings: Settings, rows: int, sensors: int) -> Choices:
    counts = list(range(1, min(sensors, _MOST_BUDGET + 1)))
    return Choices([*counts, None], [*counts[:4], None])


def _methods(settings: Settings, rows: int, sensors: int) -> Choices:
    papers = [method for method, pair in METHODS.items() if pair in PAPER_NAMES]
    return Choices(list(METHODS), [DEFAULT_METHOD, *papers])


WINDOW = Dial(
    title="Window K",
    meaning="The window K is how many rows are tested together. The default detector weighs "
    "stretches of many lengths instead, and K is the longest that it tries.",
    axis="Window K (rows)",
    name=lambda window: f"a window of K = {window:,} rows" if window else "an automatic window",
    turn=lambda settings, window: replace(settings, window=window, step=None),
    choices=_windows,
)
NEIGHBORS = Dial(
    title="Neighbours k",
    meaning="Neighbours k is how many similar rows the nearest-neighbours model (KNN) looks up "
    "inside a window. No other model uses it.",
    axis="Neighbours k (rows looked up)",
    name="k = {:,} neighbours".format,
    turn=lambda settings, neighbors: replace(settings, neighbors=neighbors),
    choices=_neighbors,
    prepare=_for_knn,
)
BUDGET = Dial(
    title="Budget k",
    meaning="The budget k is how many sensors one incident may name: as many as you can go and "
    "check.",
    axis="Budget k (sensors named)",
    name=lambda budget: f"a budget of k = {budget}" if budget else "an automatic budget",
    turn=lambda settings, budget: replace(settings, budget=budget),
    choices=_budgets,
    attacked=3,
)
METHOD = Dial(
    title="Methods",
    meaning="Each method meets the same attacks. The names in brackets are the paper's.",
    axis="Method",
    name=lambda method: "the default detector" if method == DEFAULT_METHOD else method,
    turn=with_method,
    choices=_methods,
    prepare=_with_fixed_window,
)
DIALS = {dial.title: dial for dial in (WINDOW, NEIGHBORS, BUDGET, METHOD)}
