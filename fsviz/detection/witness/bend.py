"""The curve in a relation. Without it, every unusually high or low load reads as an offset."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from fsviz.types import Floats

FEWEST_READINGS = 200
LEAST_GAIN = 0.1  # the share of the errors' variance that a curve has to explain


@dataclass(frozen=True, eq=False)
class Bend:
    """Adds a parabola to a linear prediction, within the range that it was fitted on."""

    coefficients: Floats
    low: float
    high: float

    @classmethod
    def fit(cls, predicted: Floats, errors: Floats) -> "Bend | None":
        if len(errors) < FEWEST_READINGS:
            return None
        powers = polynomial.polyvander(predicted.astype(float), 2)
        products, shared = powers.T @ powers, powers.T @ errors
        curve = np.linalg.lstsq(products, shared, rcond=1e-9)[0]
        line = np.linalg.lstsq(products[:2, :2], shared[:2], rcond=1e-9)[0]
        if curve @ shared - line @ shared[:2] <= LEAST_GAIN * (errors @ errors):
            return None
        return cls(curve.astype(np.float32), float(predicted.min()), float(predicted.max()))

    def __call__(self, predicted: Floats) -> Floats:
        within = predicted.clip(self.low, self.high)
        return predicted + polynomial.polyval(within, self.coefficients)
