"""Our figures beside the paper's, as Markdown."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from benchmarks.paper.trials import STEP, Cell
from fsviz.evaluation.metrics import Outcome, Performance, summarize


class Table(NamedTuple):
    title: str
    keys: dict[str, str]  # a heading for each field of `Cell` that tells the rows apart
    measures: tuple[str, ...]


TABLES = {
    "fixed": Table(
        "Fixed sensor", {"method": "Method", "setting": "MI"}, ("detection", "false alarms")
    ),
    "single": Table(
        "Unknown single sensor",
        {"method": "Method", "setting": "MI"},
        ("localization", "false alarms"),
    ),
    "multiple": Table(
        "Two to five sensors",
        {"method": "Method", "attacked": "Attacked", "setting": "MI"},
        ("detection", "localization"),
    ),
    "series": Table(
        "Time series",
        {"attacked": "Attacked", "setting": "K"},
        ("detection", "localization", "delay"),
    ),
    "real": Table(
        "Real records",
        {"setting": "Record", "method": "Method, bootstrap"},
        ("detection", "localization", "false alarms"),
    ),
}


def tables(trials: Iterable[tuple[Cell, Outcome]]) -> Iterator[str]:
    outcomes = defaultdict(list)
    for cell, outcome in trials:
        outcomes[cell].append(outcome)
    published = pd.read_csv(
        Path(__file__).with_name("published.csv"), comment="#", index_col=list(Cell._fields)
    )
    for experiment, table in TABLES.items():
        # In the paper's order.
        cells = [Cell(*key) for key in published.index if key[0] == experiment and key in outcomes]
        rows = [_row(table, cell, summarize(outcomes[cell]), published.loc[cell]) for cell in cells]
        if rows:
            lines = [[heading for heading, _ in rows[0]], ["---"] * len(rows[0])]
            lines += [[text for _, text in row] for row in rows]
            yield f"### {table.title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _row(table: Table, cell: Cell, ours: Performance, paper: pd.Series) -> list[tuple[str, str]]:
    """Each column's heading and text."""
    row = [(heading, str(getattr(cell, key))) for key, heading in table.keys.items()]
    for measure in table.measures:
        if measure == "false alarms":
            row.append(("False alarms", f"{ours.false_alarms.value:.3f}"))
        elif measure == "delay":
            row += [("Delay", f"{ours.delay_rows.value / STEP:.1f}"), ("Paper", f"{paper.delay}")]
        else:
            names = f"{measure}_precision", f"{measure}_recall"
            row.append((measure.title(), _pair(getattr(ours, name).value for name in names)))
            row.append(("Paper", _pair(paper[name] for name in names)))
    return row


def _pair(shares: Iterable[float]) -> str:
    return " / ".join("-" if math.isnan(share) else f"{share:.2f}" for share in shares)
