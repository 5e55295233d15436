"""The shared time axis: rows to places on a chart, and back."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray


class TimeAxis:
    """Places rows at their time, or at their number where a record has no clock."""

    def __init__(self, index: pd.Index) -> None:
        self.rows = len(index)
        self._clock = index if isinstance(index, pd.DatetimeIndex) else None

    def at(self, rows: ArrayLike) -> NDArray[Any]:
        """The places of some rows. The row after the last, which ends a span, is at the last."""
        inside = np.clip(np.atleast_1d(rows), 0, self.rows - 1).astype(int)
        if self._clock is None:
            return inside
        # As text, because the browser would shift a number by its own time zone.
        times = self._clock[inside].tz_localize(None).to_numpy()
        whole_seconds = (times == times.astype("datetime64[s]")).all()
        return np.datetime_as_string(times, unit="s" if whole_seconds else "us")

    def span(self, start_row: int, stop_row: int) -> list[Any]:
        return list(self.at([start_row, stop_row]).tolist())

    def row_at(self, place: str | float) -> int:
        """The first row at or after a place that the browser reported."""
        if self._clock is None:
            return int(np.clip(np.ceil(float(place)), 0, self.rows))
        moment = pd.Timestamp(place).tz_localize(
            self._clock.tz, ambiguous=True, nonexistent="shift_forward"
        )
        return int(self._clock.searchsorted(moment.as_unit(self._clock.unit)))

    def label(self, row: int) -> str:
        """A row as a person would name it."""
        row = min(row, self.rows - 1)
        if self._clock is None:
            return f"row {row:,}"
        moment = self._clock[row]
        return f"{moment.day} {moment:%b %Y %H:%M}" + (f":{moment:%S}" if moment.second else "")

    def layout(self, start_row: int = 0, stop_row: int | None = None) -> dict[str, Any]:
        """The Plotly axis that shows a span of rows, by default all."""
        shown = self.span(start_row, self.rows if stop_row is None else stop_row)
        if self._clock is None:
            return {"type": "linear", "range": shown, "title": {"text": "Row"}, "tickformat": ",d"}
        return {"type": "date", "range": shown, "hoverformat": "%-d %b %Y %H:%M:%S"}
