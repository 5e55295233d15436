"""The size of the HTML report, and the time to write it, as a record's incidents grow in number.

python benchmarks/report.py [--rows 150000] [--sensors 65]
"""

import time
from dataclasses import replace

import click
import numpy as np

import fsviz
from fsviz.case import Case, Investigation
from fsviz.case.report import html_report
from fsviz.records import Record
from fsviz.simulation import simulate

ATTACKS = (1, 30, 300)


@click.command(help=__doc__)
@click.option("--rows", default=150_000, show_default=True)
@click.option("--sensors", default=65, show_default=True)
def main(rows: int, sensors: int) -> None:
    clean = simulate(rows=rows, sensors=sensors, graph="cycle", marginals="normal", attack="none")
    print(f"{'attacks':>8}{'incidents':>11}{'MB':>7}{'CPU s':>8}")
    for attacks in ATTACKS:
        record = _attacked(clean, attacks, first_row=rows // 5)
        result = fsviz.scan(record, reference_rows=rows // 5)
        case = Case(settings=result.settings).for_inputs(record, None)
        started = time.process_time()
        report = html_report(Investigation(case=case, record=record, reference=None, result=result))
        seconds, size = time.process_time() - started, len(report.encode())
        print(f"{attacks:>8}{len(result.incidents):>11}{size / 1e6:>7.1f}{seconds:>8.1f}")


def _attacked(clean: Record, attacks: int, first_row: int) -> Record:
    """Offsets on one sensor after another, half the time; with times, which cost the most bytes."""
    frame = clean.frame.copy()
    frame.index = np.datetime64("2025-01-01T00:00") + np.arange(clean.rows)
    period = (clean.rows - first_row) // attacks
    for number in range(attacks):
        start = first_row + number * period + period // 2
        frame.iloc[start : start + period // 2, number * 7 % frame.shape[1]] += 3
    return replace(clean, frame=frame)


if __name__ == "__main__":
    main()
