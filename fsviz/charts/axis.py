"""The axes that charts share: time across, and lanes down."""

import re
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from fsviz.errors import InputError

# The first row, and the one after the last.
Span: TypeAlias = tuple[int, int]

# With the month as a word or the year first, so that 03/04 is never a guess.
_TYPED_TIME = re.compile(
    r"(\d{4}-\d\d?-\d\d?|\d\d? [a-z]{3,9} \d{4})(?:[ T](\d\d?:\d\d)(:\d\d)?)?", re.IGNORECASE
)
_TYPED_ROW = re.compile(r"(?:row )?(\d[\d,]{0,14})", re.IGNORECASE)
_DAY_MS = 86_400_000
# Day first, as in the sentences. What follows a line break is drawn only where it changes.
_DATE_FORMATS = {
    "hoverformat": "%-d %b %Y %H:%M:%S",
    "tickformatstops": [
        {"dtickrange": [None, 999], "value": "%H:%M:%S.%L\n%-d %b %Y"},
        {"dtickrange": [999, 59_999], "value": "%H:%M:%S\n%-d %b %Y"},
        {"dtickrange": [59_999, _DAY_MS - 1], "value": "%H:%M\n%-d %b %Y"},
        {"dtickrange": [_DAY_MS - 1, 27 * _DAY_MS], "value": "%-d %b\n%Y"},
    ],
}


class TimeAxis:
    """Places rows at their time, or at their number where a record has no clock that runs on."""

    def __init__(self, index: pd.Index) -> None:
        self.rows = len(index)
        has_clock = isinstance(index, pd.DatetimeIndex) and index.is_monotonic_increasing
        self.clock = index if has_clock else None

    def at(self, rows: ArrayLike) -> NDArray[Any]:
        """The places of some rows. The row after the last, which ends a span, is at the last."""
        inside = np.clip(np.atleast_1d(rows), 0, self.rows - 1).astype(int)
        if self.clock is None:
            return inside
        # As text, because the browser would shift a number by its own time zone.
        times = self.clock[inside].tz_localize(None).to_numpy()
        whole_seconds = (times == times.astype("datetime64[s]")).all()
        return np.datetime_as_string(times, unit="s" if whole_seconds else "us")

    def span(self, start_row: int, stop_row: int) -> list[Any]:
        return list(self.at([start_row, stop_row]).tolist())

    def row_at(self, place: str | float) -> int:
        """The first row at or after a place that the browser reported."""
        if self.clock is None:
            return int(np.clip(np.ceil(float(place)), 0, self.rows))
        moment = pd.Timestamp(place).tz_localize(
            self.clock.tz, ambiguous=True, nonexistent="shift_forward"
        )
        return int(self.clock.searchsorted(moment.as_unit(self.clock.unit)))

    def typed(self, text: str) -> Span:
        """The rows of the day, minute, second or row that a person typed."""
        text = " ".join(text.split())
        example = "row 120" if self.clock is None else f"{self.label(0)}, or 2025-03-14"
        if (row := _TYPED_ROW.fullmatch(text)) and (self.clock is None or not text.isdigit()):
            start = int(row[1].replace(",", ""))
            stop = start + 1
        else:
            try:
                start, stop = self._rows_of(_TYPED_TIME.fullmatch(text))
            except (ValueError, OverflowError):
                raise InputError(
                    f"{text[:40]!r} is not understood. Write as in {example}."
                ) from None
        if start >= self.rows or stop <= 0:
            raise InputError(f"{text} is outside the record: {self.describe(0, self.rows)}.")
        return start, stop

    def _rows_of(self, time: re.Match[str] | None) -> Span:
        if time is None or self.clock is None:
            raise ValueError
        first = pd.Timestamp(time[0])
        length = pd.Timedelta(1, "s" if time[3] else "min" if time[2] else "D")
        return self.row_at(str(first)), self.row_at(str(first + length))

    def label(self, row: int) -> str:
        """A row as a person would name it."""
        row = min(row, self.rows - 1)
        if self.clock is None:
            return f"row {row:,}"
        moment = self.clock[row]
        return f"{moment.day} {moment:%b %Y %H:%M}" + (f":{moment:%S}" if moment.second else "")

    def describe(self, start_row: int, stop_row: int) -> str:
        return f"{self.label(start_row)} to {self.label(stop_row - 1)}"

    def layout(self, start_row: int = 0, stop_row: int | None = None) -> dict[str, Any]:
        """The Plotly axis that shows a span of rows, by default all."""
        shown = self.span(start_row, self.rows if stop_row is None else stop_row)
        if self.clock is None:
            return {"type": "linear", "range": shown, "title": {"text": "Row"}, "tickformat": ",d"}
        return {"type": "date", "range": shown} | _DATE_FORMATS


def lane_axis(labels: Sequence[str], headroom: float = 0) -> dict[str, Any]:
    """Lanes 0, 1, 2... from the top. Numbered, so that names such as 773869 stay names."""
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": list(labels),
        "range": [len(labels) - 0.5, -0.5 - headroom],
        "showgrid": False,
        "fixedrange": True,
    }
