"""What a sweep can vary. The paper calls three different things K or k; here each has a name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from fsviz.evaluation.bench import Bench
from fsviz.evaluation.methods import DEFAULT_METHOD, METHODS, PAPER_NAMES, method_of, with_method
from fsviz.evaluation.sweeps import Sweep
from fsviz.evaluation.trials import Plan
from fsviz.settings import Settings

_ROUND_NUMBERS = [5] + [step * 10**power for power in range(5) for step in (10, 15, 20, 30, 50, 75)]
_USUAL_ATTACK_ROWS = 1000
_MOST_BUDGET = 10


class Choices(NamedTuple):
    offered: list[Any]  # None, where it is one, leaves the choice to the detector
    first: list[Any]  # the few that a sweep starts with
    usual: Any  # what a scan takes if nobody chooses


@dataclass(frozen=True, kw_only=True)
class Dial:
    title: str
    meaning: str
    axis: str
    name: Callable[[Any], str]  # a value, as a sentence names it
    turn: Callable[[Settings, Any], Settings]
    choices: Callable[[Settings, Bench], Choices]
    prepare: Callable[[Settings, Bench], Settings]  # gives the settings a method that has the dial
    methods: Sequence[str] = ()  # to choose from; with none, the window is chosen instead
    attacked: int = 1  # how many sensors to attack, unless the user says
    attacks: int = 8  # how many to plant at a time

    def sweep(self, bench: Bench, base: Settings, values: Sequence[Any], plan: Plan) -> Sweep[Any]:
        base = replace(base, exclude=())
        candidates = {value: self.turn(base, value) for value in values}
        has_default = any(each.uses_default_detector for each in candidates.values())
        yardstick = None if has_default else with_method(base, DEFAULT_METHOD)
        return Sweep(bench, candidates, plan, yardstick)


def attack_lengths(bench: Bench) -> Choices:
    offered = _round_numbers(bench.longest_stretch)[1:]
    fitting = min(max(bench.tested_rows // 5, offered[0]), offered[-1], _USUAL_ATTACK_ROWS)
    return Choices(offered, [], _round_numbers(fitting)[-1])


def windows_that_fit(bench: Bench) -> list[int]:
    """The time bootstrap needs three windows of reference."""
    return _round_numbers(max(min(bench.reference_rows // 3, bench.tested_rows // 2), 10))


def _round_numbers(most: int) -> list[int]:
    return [number for number in _ROUND_NUMBERS if number <= most]


def _spaced(numbers: list[int], count: int) -> list[int]:
    """The first, the last, and others evenly between them."""
    return sorted(
        {numbers[round(each * (len(numbers) - 1) / (count - 1))] for each in range(count)}
    )


def _windows(settings: Settings, bench: Bench) -> Choices:
    offered, usual = windows_that_fit(bench), bench.automatic_window(settings)
    useful = [window for window in offered if window <= 2 * attack_lengths(bench).usual]
    # A model of all the sensors needs more rows than it has sensors.
    roomy = [window for window in useful if window > 2 * bench.frame.shape[1]]
    first = _spaced(roomy if len(roomy) > 2 else useful[-3:], 5)
    return Choices(sorted({*offered, usual}), sorted({*first, usual}), usual)


def _with_paper_method(settings: Settings, bench: Bench) -> Settings:
    if settings.uses_default_detector:
        return with_method(settings, method_of(Settings(model="gaussian")))
    return settings


def _with_fixed_window(settings: Settings, bench: Bench) -> Settings:
    settings = _with_paper_method(settings, bench)
    return replace(settings, window=settings.window or bench.automatic_window(settings))


def _for_knn(settings: Settings, bench: Bench) -> Settings:
    if settings.model != "knn":
        settings = with_method(settings, method_of(Settings(model="knn")))
    return _with_fixed_window(settings, bench)


def _neighbors(settings: Settings, bench: Bench) -> Choices:
    most = max((settings.window or 0) // 2, 1)  # the model takes no more
    usual = min(Settings().neighbors, most)
    offered = sorted({*_round_numbers(most), usual})
    return Choices(offered, sorted({*_spaced(offered, 4), usual}), usual)


def _budgets(settings: Settings, bench: Bench) -> Choices:
    counts = list(range(1, min(bench.frame.shape[1], _MOST_BUDGET + 1)))
    return Choices([*counts, None], [*counts[:4], None], None)


def _methods(settings: Settings, bench: Bench) -> Choices:
    papers = [method for method, pair in METHODS.items() if pair in PAPER_NAMES]
    return Choices(list(METHODS), [DEFAULT_METHOD, *papers], DEFAULT_METHOD)


WINDOW = Dial(
    title="Window K",
    meaning="The window K is how many rows the paper's methods test together. "
    "A longer one sees more, but later.",
    axis="Window K (rows)",
    name="a window of K = {:,} rows".format,
    turn=lambda settings, window: replace(settings, window=window, step=None),
    choices=_windows,
    prepare=_with_paper_method,
    methods=[method for method in METHODS if method != DEFAULT_METHOD],
    attacks=24,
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
    prepare=lambda settings, bench: settings,
    methods=list(METHODS),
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
