"""Find which sensors are lying, since when, and what they should have read."""

from importlib import import_module
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from fsviz.errors import InputError

if TYPE_CHECKING:
    from fsviz.detection.api import compare, feature_scores, scan
    from fsviz.detection.evidence import expected_values
    from fsviz.live.monitor import Monitor
    from fsviz.records import read

__all__ = ["InputError", "Monitor", "compare", "expected_values", "feature_scores", "read", "scan"]
__version__ = version("fsviz")

# Imported on first use, so that the command line starts without waiting for SciPy.
_HOMES = {
    "Monitor": "fsviz.live.monitor",
    "compare": "fsviz.detection.api",
    "expected_values": "fsviz.detection.evidence",
    "feature_scores": "fsviz.detection.api",
    "read": "fsviz.records",
    "scan": "fsviz.detection.api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fsviz' has no attribute {name!r}")
    globals()[name] = getattr(import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
