"""The options of a simulation. Widgets, the command line and the URL are made from this table."""

from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from fsviz.errors import InputError
from fsviz.simulation.attacks import ATTACKS
from fsviz.simulation.copula import MARGINALS
from fsviz.simulation.graphs import GRAPHS

MOST_READINGS = 50_000_000


@dataclass(frozen=True)
class SimulationOption:
    label: str
    help: str
    type: type  # of one value: int, float or str
    choices: tuple[str, ...] = ()
    low: float = 0
    high: float = 0
    many: bool = False  # a tuple of such values

    def check(self, name: str, value: object) -> None:
        if self.choices:
            if value not in self.choices:
                raise InputError(f"{name} cannot be {value!r}. Use {', '.join(self.choices)}.")
            return
        whole = self.type is int
        is_number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
        if not (is_number and self.low <= value <= self.high):  # type: ignore[operator]
            raise InputError(
                f"{name} cannot be {value!r}. Give a {'whole ' if whole else ''}number "
                f"from {self.low:,} to {self.high:,}."
            )


def _option(default: object, *description: Any, **limits: Any) -> Any:
    return field(default=default, metadata={"option": SimulationOption(*description, **limits)})


@dataclass(frozen=True, kw_only=True)
class Simulation:
    graph: str = _option(
        "grid", "Graph", "Which sensors are tied to which.", str, choices=tuple(GRAPHS)
    )
    sensors: int = _option(25, "Sensors", "How many sensors there are.", int, low=2, high=500)
    mutual_information: float = _option(
        0.2,
        "Mutual information",
        "How much the other sensors know about the middle one, in nats. Less is harder.",
        float,
        high=1.5,
    )
    marginals: str = _option(
        "beta",
        "Marginals",
        "The shape of each sensor's own values. The paper uses Beta(0.5, 0.5).",
        str,
        choices=tuple(MARGINALS),
    )
    autocorrelation: float = _option(
        0.0,
        "Autocorrelation",
        "How much each row resembles the one before. The paper's rows are independent.",
        float,
        high=0.99,
    )
    rows: int = _option(5000, "Rows", "The length of the record.", int, low=20, high=5_000_000)
    attack: str = _option(
        "marginal", "Attack", "What the attacker does.", str, choices=(*ATTACKS, "none")
    )
    attacked: tuple[int, ...] = _option(
        (),
        "Attacked sensors",
        "Their numbers, counted from 1. The middle sensor when none is given.",
        int,
        low=1,
        high=500,
        many=True,
    )
    onset: int | None = _option(
        None,
        "Onset",
        "The row where the attack starts; it lasts to the end. At 70% when not given.",
        int,
        low=10,
        high=5_000_000,
    )
    seed: int = _option(0, "Seed", "The same seed gives the same record.", int, high=2**32 - 1)

    def __post_init__(self) -> None:
        several = self.attacked if hasattr(self.attacked, "__iter__") else [self.attacked]
        object.__setattr__(self, "attacked", tuple(several))
        for name, option in SIMULATION_OPTIONS.items():
            value = getattr(self, name)
            if name != "onset" or value is not None:
                for each in value if option.many else [value]:
                    option.check(name, each)
        object.__setattr__(self, "attacked", tuple(dict.fromkeys(self.attacked)))
        if max(self.attacked, default=1) > self.sensors:
            raise InputError(
                f"Sensor {max(self.attacked)} cannot be attacked: there are only {self.sensors}. "
                "Attack another, or simulate more sensors."
            )
        if self.onset_row >= self.rows:
            raise InputError(
                f"The onset, row {self.onset_row:,}, is past the record's {self.rows:,} rows. "
                "Start the attack earlier, or simulate more rows."
            )
        if self.rows * self.sensors > MOST_READINGS:
            raise InputError(
                f"{self.rows:,} rows of {self.sensors} sensors are more than {MOST_READINGS:,} "
                "readings. Simulate fewer rows or fewer sensors."
            )

    @property
    def names(self) -> list[str]:
        digits = len(str(self.sensors))
        return [f"S{number:0{digits}}" for number in range(1, self.sensors + 1)]

    @property
    def middle(self) -> int:
        """The column whose mutual information is set."""
        return self.sensors // 2

    @property
    def attacked_names(self) -> list[str]:
        if self.attack == "none":
            return []
        return [self.names[number - 1] for number in self.attacked or [self.middle + 1]]

    @property
    def onset_row(self) -> int:
        return self.rows * 7 // 10 if self.onset is None else self.onset

    @property
    def reference_rows(self) -> int:
        """How many of the first rows make a fitting reference: all of them are clean."""
        return min(self.rows * 2 // 5, self.onset_row)


SIMULATION_OPTIONS: dict[str, SimulationOption] = {
    each.name: each.metadata["option"] for each in fields(Simulation)
}
