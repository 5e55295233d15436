"""What each option means and may hold: the one table behind validation, widgets and `--help`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np

from fsviz.catalogue import DIVERGENCES, LISTINGS
from fsviz.errors import InputError
from fsviz.types import Sensor

Kind = Literal["choice", "integer", "share", "flag", "sensor", "sensors", "spans"]


@dataclass(frozen=True)
class Option:
    label: str
    help: str
    kind: Kind
    choices: Mapping[str, str] = field(default_factory=dict)  # each value's label
    minimum: int = 0
    maximum: int | None = None
    paper_only: bool = False  # the default detector has no use for it

    def checked(self, name: str, value: object) -> Any:
        """`value` as a plain, hashable Python object, or an InputError."""
        try:
            return self._converted(value)
        except (TypeError, ValueError):
            raise InputError(f"{name} must be {self._expectation()}, not {value!r}.") from None

    def _converted(self, value: Any) -> Any:
        match self.kind:
            case "choice" if value in self.choices:
                return str(value)
            case "integer" if self.minimum <= _integer(value) <= (self.maximum or value):
                return int(value)
            case "share" if isinstance(value, Real) and 0 < float(value) < 1:
                return float(value)
            case "flag" if isinstance(value, bool | np.bool_):
                return bool(value)
            case "sensor":
                return _sensor(value)
            case "sensors" if not isinstance(value, Mapping):
                several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
                return tuple(map(_sensor, value if several else [value]))
            case "spans" if not isinstance(value, str | Mapping):
                return tuple(_span(*pair) for pair in value)
        raise ValueError

    def _expectation(self) -> str:
        limit = "up" if self.maximum is None else f"to {self.maximum}"
        return {
            "choice": f"one of {', '.join(self.choices)}",
            "integer": f"a whole number from {self.minimum} {limit}",
            "share": "a number between 0 and 1, such as 0.05",
            "flag": "True or False",
            "sensor": "a sensor's name or column position",
            "sensors": "a list of sensors' names or column positions",
            "spans": "a list of (start, stop) rows with 0 <= start < stop",
        }[self.kind]


def _integer(value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError
    return int(value)


def _sensor(value: object) -> Sensor:
    return str(value) if isinstance(value, str) else _integer(value)


def _span(start: object, stop: object) -> tuple[int, int]:
    if not 0 <= _integer(start) < _integer(stop):
        raise ValueError
    return _integer(start), _integer(stop)


OPTIONS = {
    "model": Option(
        "Model",
        "How a sensor is predicted from the others. Automatic is made for real records.",
        "choice",
        {"auto": "Automatic"} | {name: model.label for name, model in LISTINGS.items()},
    ),
    "divergence": Option(
        "Divergence",
        "How the difference between the reference and the tested rows is measured.",
        "choice",
        {"auto": "Automatic"} | DIVERGENCES,
        paper_only=True,
    ),
    "bootstrap": Option(
        "Bootstrap",
        "How thresholds are set: simple shuffles rows, time keeps their order to allow for drift.",
        "choice",
        {"auto": "Automatic", "simple": "Simple", "time": "Time"},
        paper_only=True,
    ),
    "window": Option(
        "Window",
        "Rows that a paper's method tests together. More see fainter attacks, but later.",
        "integer",
        minimum=2,
    ),
    "step": Option("Step", "Rows from one window to the next.", "integer", minimum=1),
    "alpha": Option(
        "False-alarm rate",
        "The chance of a false alarm: in the whole record, or per window with a named model.",
        "share",
    ),
    "budget": Option(
        "Budget",
        "How many sensors to name for an incident. Estimated when absent.",
        "integer",
        minimum=1,
    ),
    "neighbors": Option(
        "Neighbours",
        "How many similar rows the nearest-neighbours model looks up.",
        "integer",
        minimum=1,
        paper_only=True,
    ),
    "layers": Option(
        "Layers",
        "The depth of the flow. More layers fit odder shapes, and need more rows.",
        "integer",
        minimum=1,
        paper_only=True,
    ),
    "baseline": Option(
        "Baseline",
        "What each window is compared with: the fixed reference, or the window before it.",
        "choice",
        {"fixed": "Fixed reference", "preceding": "Preceding window"},
        paper_only=True,
    ),
    "differences": Option(
        "Differences",
        "Test the readings (0), their changes from row to row (1) or the changes of those (2).",
        "integer",
        maximum=2,
        paper_only=True,
    ),
    "yeo_johnson": Option(
        "Yeo-Johnson",
        "Even out skewed readings with a power transform before testing.",
        "flag",
        paper_only=True,
    ),
    "sensor": Option("Sensor", "Test only this sensor, against all the others.", "sensor"),
    "seed": Option(
        "Seed",
        "The same seed gives the same result.",
        "integer",
        maximum=2**53 - 1,  # the largest whole number that a browser holds exactly
    ),
    "reference_rows": Option(
        "Reference rows",
        "How many rows of the data are trusted and not tested. The default detector needs none.",
        "integer",
    ),
    "reference_start": Option("Reference start", "The first of those trusted rows.", "integer"),
    "exclude": Option("Excluded sensors", "Sensors to leave out altogether.", "sensors"),
    "normal": Option(
        "Normal stretches",
        "Spans of rows known to be normal operation: they join the reference and are not tested.",
        "spans",
    ),
}
