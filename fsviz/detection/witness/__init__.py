"""The default detector: each sensor is held against its witnesses, the sensors that predict it."""

from fsviz.detection.witness.comparing import compare
from fsviz.detection.witness.scanning import scan

__all__ = ["compare", "scan"]
