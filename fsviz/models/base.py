"""The contract of a model. Rows reach it standardized, with no gaps and no constant column."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np

from fsviz.types import Floats, Ints

Rows = TypeVar("Rows", Floats, Ints)


@dataclass(frozen=True)
class Model(ABC):
    """Works on stacks of samples, so that windows and bootstrap draws are scored in batches."""

    label: ClassVar[str]
    help: ClassVar[str]
    divergences: ClassVar[tuple[str, ...]]  # the first is what "auto" picks
    options: ClassVar[tuple[str, ...]] = ()  # the settings that only this model reads
    wants_normal_scores: ClassVar[bool] = False  # in place of the readings
    rereads_baseline: ClassVar[bool] = False  # for each window, having no summary of it
    reads_ranks: ClassVar[bool] = False  # so a filled gap must be a value the sensor can take
    needs_processes: ClassVar[bool] = False  # its NumPy calls are too short to share among threads

    divergence: str
    neighbors: int
    layers: int

    @abstractmethod
    def fit(self, samples: Floats) -> Any:
        """Learn from each of a stack of samples, shaped (batch, rows, sensors)."""

    @abstractmethod
    def scores(self, reference: Any, query: Any) -> Floats:
        """The expected divergence of each sensor's conditionals, shaped (batch, sensors).

        A reference that was fitted to a batch of one serves every query.
        """

    @abstractmethod
    def conditional(self, sample: Floats, column: int, point: Floats, grid: Floats) -> Floats:
        """The density of `column` along `grid`, given that the other sensors read `point`."""

    @abstractmethod
    def seconds(self, rows: int, sensors: int) -> float:
        """Roughly what one statistic takes, for samples of `rows` rows together.

        Its growth matters most: estimates scale it by a trial on the machine at hand.
        """

    def compare(self, reference: Floats, query: Floats) -> Floats:
        return self.scores(self.fit(reference[None]), self.fit(query[None]))[0]

    def fit_windows(self, rows: Floats, starts: Ints, window: int) -> Any:
        return self.fit(rows[starts[:, None] + np.arange(window)])


class PairwiseModel(Model):
    """A model that gains nothing from batches, and so takes one sample at a time."""

    @abstractmethod
    def fit_one(self, sample: Floats) -> Any: ...

    @abstractmethod
    def score_pair(self, reference: Any, query: Any) -> Floats: ...

    def fit(self, samples: Floats) -> list[Any]:
        return [self.fit_one(sample) for sample in samples]

    def scores(self, reference: list[Any], query: list[Any]) -> Floats:
        references = reference * len(query) if len(reference) == 1 else reference
        return np.array([self.score_pair(*pair) for pair in zip(references, query, strict=True)])


def spread_rows(sample: Rows, count: int) -> Rows:
    """At most `count` rows from all over the sample, in order and in step with no cycle."""
    if len(sample) <= count:
        return sample
    edges = np.arange(count + 1) * len(sample) // count
    golden_ratio = (1 + 5**0.5) / 2
    offsets = np.arange(count) * golden_ratio % 1 * np.diff(edges)
    return sample[edges[:-1] + offsets.astype(int)]
