"""Each sensor's readings on the scale of its reference."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fsviz.detection.witness.tracks import REACH, Track, blank_track, lagged
from fsviz.types import Floats

FARTHEST = 100.0  # deviations; a reading further out only says "far off"
FEWEST_READINGS = 30


@dataclass(frozen=True, eq=False)
class Scale:
    """Per sensor, measured on the reference less its spikes. NaN where there is no scale."""

    centre: Floats
    deviation: Floats
    low: Floats  # in deviations from the centre, as is `high`
    high: Floats
    restlessness: Floats  # the variance of a change from one row to the next

    @classmethod
    def of(cls, reference: Floats) -> "Scale":
        return cls(*np.array([_measure(column) for column in reference.T]).T)

    @np.errstate(over="ignore")
    def standardize(self, readings: Floats, sensors: list[int]) -> Floats:
        """(rows, all sensors) in their own units -> (`sensors`, rows) in deviations."""
        standard = np.empty((len(sensors), len(readings)), np.float32)
        for start in range(0, len(readings), 4096):
            block = readings[start : start + 4096, sensors] - self.centre[sensors]
            block /= self.deviation[sensors]
            standard[:, start : start + 4096] = block.clip(-FARTHEST, FARTHEST).T
        return standard

    def track(self, readings: Floats, sensors: Iterable[int]) -> Track:
        """A gap holds the last reading. A relation is doubted beyond the range it was learnt on."""
        track = blank_track(readings.shape[1], len(readings), np.float32)
        sensors = list(sensors)
        for sensor, values in zip(sensors, self.standardize(readings, sensors), strict=True):
            present = track.present[sensor] = ~np.isnan(values)
            doubt = np.zeros_like(values)
            if not present.all():
                rows = np.arange(len(values))
                latest = np.maximum.accumulate(np.where(present, rows, 0))
                values = np.nan_to_num(values[latest])
                age = np.where(present[latest], rows - latest, np.inf)
                doubt += np.minimum(4 * self.restlessness[sensor] * age, 4)
            doubt += np.square(self._beyond_range(values, sensor))
            track.values[sensor, REACH:-REACH], track.doubt[sensor, REACH:-REACH] = values, doubt
        return track

    def overshoot(self, track: Track, sensor: int, rows: slice) -> float:
        """By how many deviations a sensor is beyond its range in the reference, on average."""
        values = lagged(track.values[sensor], 0, rows)
        return float(np.abs(self._beyond_range(values, sensor)).mean())

    def _beyond_range(self, values: Floats, sensor: int) -> Floats:
        return values - values.clip(float(self.low[sensor]), float(self.high[sensor]))


@np.errstate(over="ignore")
def _measure(column: Floats) -> tuple[float, ...]:
    readings = column[~np.isnan(column)]
    if len(readings) < FEWEST_READINGS or not np.ptp(readings):
        return (np.nan,) * 5
    low, high = np.quantile(readings, [0.01, 0.99], method="nearest")
    # A pump that is hardly ever on has no spread by which to call its runs spikes.
    margin = (high - low) or np.inf
    usual = readings[(readings >= low - margin) & (readings <= high + margin)]
    extent = np.ptp(usual)
    shares = (usual - low) / extent  # squares of the readings themselves might overflow or vanish
    standard = (shares - shares.mean()) / shares.std()
    return (
        low + extent * shares.mean(),
        extent * shares.std(),
        standard.min(),
        standard.max(),
        np.square(np.diff(standard)).mean(),
    )
