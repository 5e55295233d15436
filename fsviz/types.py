"""Names for the shapes that every layer passes around."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating]
Ints: TypeAlias = NDArray[np.integer]
Mask: TypeAlias = NDArray[np.bool_]

# A column label. Files give text; an array's sensors are its column positions.
Sensor: TypeAlias = str | int

# Told the share of the work done, 0 to 1, and what is under way.
Progress: TypeAlias = Callable[[float, str], None]


def no_progress(done: float, activity: str) -> None:
    """The `Progress` of a caller who isn't watching."""
