"""The methods of Kulinski, Bagchi and Inouye: score a window, judge it against a bootstrap."""

from fsviz.detection.windowed.comparing import compare, feature_scores
from fsviz.detection.windowed.scanning import scan
from fsviz.detection.windowed.timing import estimate_seconds

__all__ = ["compare", "estimate_seconds", "feature_scores", "scan"]
