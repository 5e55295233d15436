"""A stretch in which one sensor failed a check."""

from dataclasses import dataclass

from fsviz.detection.runs import shared_rows


@dataclass(frozen=True)
class Suspicion:
    sensor: int
    start: int
    raised: int
    stop: int
    peak: float  # the most evidence gathered, as a multiple of the limit
    kind: str = "shifted"
    view: int = 0
    witnesses: frozenset[int] = frozenset()  # whom the sensor was held against
    rivals: tuple[int, ...] = ()  # who could as well be the culprit
    lag: int = 0  # if it repeats earlier readings: from how many rows back

    @property
    def rows(self) -> int:
        return self.stop - self.start

    def overlap(self, other: "Suspicion") -> int:
        return shared_rows(self.start, self.stop, other.start, other.stop)

    def covers(self, other: "Suspicion") -> bool:
        """At least half of it."""
        return 2 * self.overlap(other) >= other.rows

    def borders(self, other: "Suspicion") -> bool:
        """Apart by at most half of the longer one."""
        gap = max(self.start, other.start) - min(self.stop, other.stop)
        return 2 * gap <= max(self.rows, other.rows)
