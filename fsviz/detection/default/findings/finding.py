"""One sensor that lies over one span of rows."""

from dataclasses import dataclass, replace

from fsviz.detection.runs import shared_rows

ODDS_PER_E = 4  # a score grows e-fold with each so many log odds, and is 1 at the threshold


@dataclass(frozen=True, kw_only=True)
class Finding:
    """Rows count from the first of the data, so those of the reference are negative."""

    sensor: int
    start: int
    stop: int
    raised: int  # the last row that the first alarm needed
    score: float  # at least 1
    confidence: float
    kind: str
    evidence: tuple[str, ...]
    rivals: tuple[int, ...] = ()  # sensors that would explain the rows as well
    lag: int = 0  # of a literal loop

    @property
    def rows(self) -> int:
        return self.stop - self.start

    @property
    def span(self) -> tuple[int, int, int]:
        return self.sensor, self.start, self.stop

    def shared(self, other: "Finding") -> int:
        return shared_rows(self.start, self.stop, other.start, other.stop)

    def placed(self, first: int, rows_each: int = 1) -> "Finding":
        """From a section that began at row `first`, and whose rows were means of `rows_each`."""
        start, stop, raised = (
            first + rows_each * r for r in (self.start, self.stop, self.raised + 1)
        )
        return replace(self, start=start, stop=stop, raised=raised - 1)
