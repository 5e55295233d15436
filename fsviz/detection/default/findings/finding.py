"""One sensor that lies over one span of rows."""

from dataclasses import dataclass, replace

import numpy as np

from fsviz.detection.runs import shared_rows
from fsviz.types import Floats

BRIEF = 3  # rows
ODDS_PER_E = 4  # a score grows e-fold with each so many log odds, and is 1 at the threshold


def margin_of(excess: Floats | float) -> Floats:
    """Put evidence that needs no network, as a multiple of its limit, on the network's scale."""
    return 2 + 2 * np.log(np.clip(excess, 1e-9, 1e4))


@dataclass(frozen=True, kw_only=True)
class Finding:
    """Rows count from the first of the data, so those of the reference are negative."""

    sensor: int
    start: int
    stop: int
    raised: int  # the last row that the first alarm needed
    margin: float  # by which its highest score, in logits, passes the threshold
    confidence: float
    kind: str
    evidence: tuple[str, ...]
    rivals: tuple[int, ...] = ()  # sensors that would explain the rows as well
    lag: int = 0  # of a literal loop
    is_checked: bool = False  # found by a check, and not by the network

    @property
    def rows(self) -> int:
        return self.stop - self.start

    @property
    def span(self) -> tuple[int, int, int]:
        return self.sensor, self.start, self.stop

    def is_brief(self, rows: int) -> bool:
        """A few stray readings make no incident, unless they go on to the last of so many rows."""
        return self.rows <= BRIEF and self.kind != "woke" and self.stop < rows

    def shared(self, other: "Finding") -> int:
        return shared_rows(self.start, self.stop, other.start, other.stop)

    def placed(self, first: int, rows_each: int = 1) -> "Finding":
        """From a section that began at row `first`, and whose rows were means of `rows_each`."""
        start, stop, raised = (
            first + rows_each * r for r in (self.start, self.stop, self.raised + 1)
        )
        return replace(self, start=start, stop=stop, raised=raised - 1)
