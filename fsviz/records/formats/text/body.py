"""Finding where the readings begin, below any titles, comments, names and units."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

from fsviz.records.cells import Kind, is_value, kind_of

Rows: TypeAlias = list[list[str]]

_PROFILED_ROWS = 60
_FALSE_STARTS = 8  # rows of a preamble that may pass for readings


def is_comment(row: list[str]) -> bool:
    return bool(row) and row[0].startswith(("#", "//", "%")) and kind_of(row[0]) == "word"


@dataclass(frozen=True)
class Body:
    """What the rows of readings look like: the usual kind of cell in each column."""

    kinds: list[Kind]

    @classmethod
    def of(cls, rows: Rows) -> "Body":
        rows = [row for row in rows if any(map(is_value, row)) and not is_comment(row)] or rows
        rows = rows[-_PROFILED_ROWS:]
        # Weighted by width, so that a long preamble of short lines loses to a short table.
        widths = Counter(len(row) for row in rows)
        width = max(widths, key=lambda width: widths[width] * width, default=0)
        full = [row for row in rows if len(row) == width]
        return cls([_usual_kind(column) for column in zip(*full, strict=True)])

    def fits(self, row: list[str]) -> bool:
        """Whether a row could be one of readings."""
        if is_comment(row):
            return False
        found = Counter(zip(self.kinds, map(kind_of, row), strict=False))
        numbers = found["number", "number"]
        words = found["number", "word"] + found["number", "time"]
        if "time" in self.kinds:
            return found["time", "time"] > 0 and (2 * len(row) > len(self.kinds) or numbers > 0)
        if 2 * len(row) <= len(self.kinds):
            return False
        # A row of dashes says that the columns have no units.
        spelled_out = found["number", "missing"] > row.count("-") and not words
        return numbers >= max(words, 1) or spelled_out

    def could_be_named_by(self, row: list[str]) -> bool:
        names = {
            cell
            for kind, cell in zip(self.kinds, row, strict=False)
            if kind in ("number", "time") and kind_of(cell) == "word"
        }
        return 2 * len(names) > sum(kind in ("number", "time") for kind in self.kinds)


def _usual_kind(cells: tuple[str, ...]) -> Kind:
    kinds = Counter[Kind](kind for kind in map(kind_of, cells) if kind != "blank")
    if kinds["missing"] and not kinds["time"]:
        kinds["number"] += kinds.pop("missing")
    # On a tie the later rows win, since a header may be among the first.
    return max(reversed(kinds), key=kinds.__getitem__, default="blank")


def find_start(rows: Rows, body: Body) -> int | None:
    """The position of the first row of readings."""
    positions = (position for position, row in enumerate(rows) if body.fits(row))
    fitting = list(islice(positions, 2 * _FALSE_STARTS + 1))
    if not fitting:
        return None
    start = fitting[0]
    for passed in range(1, (len(fitting) + 1) // 2):
        between = rows[fitting[passed - 1] + 1 : fitting[passed]]
        new_names = (row for row in between if row not in rows[:start] and not is_comment(row))
        if any(map(body.could_be_named_by, new_names)):
            start = fitting[passed]
    return start


def is_numbered_header(row: list[str], below: Rows) -> bool:
    """Whether a first row of whole numbers is so unlike the readings that it must be names."""
    labels = {
        place: int(cell) for place, cell in enumerate(row) if re.fullmatch("[0-9]{1,15}", cell)
    }
    if len(labels) < len(row) - 1 or len(below) < 3:
        return False
    uses = Counter(labels.values())  # columns of flags may all have one name
    labels = {place: label for place, label in labels.items() if uses[label] == 1}
    if len(labels) < max(len(row) / 2, 2) or len(uses) > len(labels) + 1:
        return False
    columns = {
        place: [
            float(other[place].replace(",", "."))
            for other in below[:_PROFILED_ROWS]
            if place < len(other)
            and re.fullmatch(r"-?[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]+)?", other[place])
        ]
        for place in labels
    }
    cells = [cell for column in columns.values() for cell in column]
    fractional = sum(not cell.is_integer() for cell in cells) > 0.9 * len(cells)
    outlying = sum(_lies_far(labels[place], column) for place, column in columns.items())
    return outlying >= 0.75 * len(labels) or (
        fractional and len(uses) == len(labels) and sorted(labels.values()) == [*labels.values()]
    )


def _lies_far(value: float, column: list[float]) -> bool:
    if not column:
        return False
    low, high = min(column), max(column)
    return max(low - value, value - high) > 3 * (high - low) + abs(value) / 10
