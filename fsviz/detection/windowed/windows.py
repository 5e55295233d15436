"""A window sliding over the query, and what each of its positions is compared with."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from fsviz.detection.windowed.batches import Job, in_batches
from fsviz.detection.windowed.plan import first_baseline
from fsviz.detection.windowed.samples import ENOUGH_READINGS, Samples
from fsviz.models import build_model
from fsviz.settings import Settings
from fsviz.types import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Windows:
    samples: Samples
    settings: Settings
    starts: Ints
    length: int

    def rows(self, window: int) -> slice:
        return slice(self.starts[window], self.starts[window] + self.length)

    def baseline(self, window: int) -> Floats:
        return self._lagged[self.rows(window)] if self.has_moving_baseline else self._fixed

    @property
    def has_moving_baseline(self) -> bool:
        return self.settings.baseline == "preceding"

    def scores(self, report: Callable[[float], None]) -> Floats:
        """Shaped (windows, sensors), with NaN where a sensor was too seldom read."""
        model, query = build_model(self.settings), self.samples.query
        first = self.baseline(0)
        fixed = model.fit(first[None])

        def job(batch: slice) -> Job:
            span = slice(self.starts[batch][0], self.starts[batch][-1] + self.length)
            fit = partial(
                model.fit_windows, starts=self.starts[batch] - span.start, window=self.length
            )
            rows = query[span]
            if self.has_moving_baseline:
                lagged = self._lagged[span]
                return lambda: model.scores(fit(lagged), fit(rows))
            return lambda: model.scores(fixed, fit(rows))

        shape = (self.length + model.rereads_baseline * len(first), query.shape[1])
        scores = in_batches(job, len(self.starts), model, shape, report)
        scores[self._unread()] = np.nan
        scores = self.samples.widen(scores)
        for column, moved in self.samples.moved.items():
            scores[:, column] = self._shares(moved)
        return scores

    @cached_property
    def _fixed(self) -> Floats:
        return first_baseline(self.samples.reference, self.length, self.settings)

    @cached_property
    def _lagged(self) -> Floats:
        """The query, one window late. The end of the reference precedes its first rows."""
        return np.concatenate([self.samples.reference[-self.length :], self.samples.query])

    def _unread(self) -> Mask:
        unread = np.zeros((len(self.starts), len(self.samples.columns)), dtype=bool)
        gaps = self.samples.query_gaps
        if gaps is None:
            return unread
        for column in np.flatnonzero(gaps.any(axis=0)):
            unread[:, column] = self._shares(gaps[:, column]) > 1 - ENOUGH_READINGS
            if self.has_moving_baseline:
                lagged = np.concatenate([np.zeros(self.length, dtype=bool), gaps[:, column]])
                unread[:, column] |= self._shares(lagged) > 1 - ENOUGH_READINGS
        return unread

    def _shares(self, flags: Mask) -> Floats:
        running = np.cumulative_sum(flags, include_initial=True)
        return np.divide(running[self.starts + self.length] - running[self.starts], self.length)
