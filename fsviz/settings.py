"""The options of a scan, spelled the same in Python, on the command line and in saved files."""

from dataclasses import dataclass, fields
from difflib import get_close_matches
from typing import Any

from fsviz.catalogue import LISTINGS
from fsviz.errors import InputError
from fsviz.options import OPTIONS
from fsviz.types import Sensor

__all__ = ["DEFAULTS", "OPTIONS", "Settings"]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Valid once built. `OPTIONS` says what each field means."""

    model: str = "auto"
    divergence: str = "auto"
    bootstrap: str = "auto"
    window: int | None = None
    step: int | None = None
    alpha: float = 0.05
    budget: int | None = None
    neighbors: int = 100
    layers: int = 2
    baseline: str = "fixed"
    differences: int = 0
    yeo_johnson: bool = False
    sensor: Sensor | None = None
    seed: int = 0
    reference_rows: int | None = None
    reference_start: int = 0
    exclude: tuple[Sensor, ...] = ()
    normal: tuple[tuple[int, int], ...] = ()

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not DEFAULTS[name]:
                plain = DEFAULTS[name] if value is None else OPTIONS[name].checked(name, value)
                object.__setattr__(self, name, plain)
        valid = LISTINGS[self.paper_model].divergences
        if self.divergence != "auto" and self.divergence not in valid:
            raise InputError(
                f"The {self.paper_model} model has no {self.divergence} divergence. "
                f"Choose {' or '.join(valid)}, or another model."
            )
        if self.sensor in self.exclude:
            raise InputError(
                f"Sensor {self.sensor} is both the one to test and excluded. Drop one of the two."
            )

    @classmethod
    def from_options(cls, /, **options: Any) -> "Settings":
        """Build from a user's keywords, where a misspelt one is an InputError too."""
        for name in options:
            if name not in OPTIONS:
                close = get_close_matches(name, OPTIONS, n=1)
                remedy = f"Did you mean {close[0]}?" if close else f"Use {', '.join(OPTIONS)}."
                raise InputError(f"There is no option {name!r}. {remedy}")
        return cls(**options)

    @property
    def uses_default_detector(self) -> bool:
        return self.model == "auto" and all(
            getattr(self, name) == DEFAULTS[name]
            for name, option in OPTIONS.items()
            if option.paper_only
        )

    @property
    def paper_model(self) -> str:
        """The key in `MODELS` that serves wherever the default detector does not."""
        return "gaussian" if self.model == "auto" else self.model


DEFAULTS: dict[str, Any] = {field.name: field.default for field in fields(Settings)}
