"""What a change of view costs on a large case: `python benchmarks/views.py`.

The time is the server's for one run of the page; the size is that of its largest chart. A scan of
this size takes many minutes, so a hundredth of the record is scanned, and the readings and their
result are repeated.
"""

import logging
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

import click
import numpy as np
import pandas as pd
from streamlit.testing.v1 import AppTest

import fsviz
from fsviz.case import Case
from fsviz.case.case_file import SavedCase
from fsviz.case.plant import plant_fields, restored_plant
from fsviz.detection.split import split
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.simulation.copula import autoregression
from fsviz.ui.cases.opening import saved_workspace
from fsviz.ui.sight import Focus, Sight
from fsviz.ui.state import Visit

APP = Path(__file__).resolve().parents[1] / "app.py"
REPEATS, WINDOWS, CAUSES = 100, 5000, 20


def large_case(rows: int, sensors: int) -> SavedCase:
    """With a lie in each repeat."""
    rng, size = np.random.default_rng(0), rows // REPEATS
    causes = autoregression(rng.standard_normal((size, CAUSES)), 0.9)
    piece = causes @ rng.standard_normal((CAUSES, sensors))
    piece += rng.standard_normal(piece.shape) / 2
    piece[size // 2 : size // 2 + size // 30, 5] += 8
    names = [f"S{number}" for number in range(sensors)]
    small = fsviz.scan(pd.DataFrame(piece.round(2), columns=names), step=rows // WINDOWS)

    clock = pd.date_range("2025-01-01", periods=size * REPEATS, freq="10s")
    frame = pd.DataFrame(np.tile(small.data.to_numpy().T, REPEATS).T, clock, names, copy=False)
    starts = range(0, len(frame), size)
    windows = pd.concat(small.windows + start for start in starts)
    windows.index = clock[windows["stop_row"] - 1]
    incidents = [
        replace(one, id=f"{start:x}-{one.id}", start_row=first, stop_row=stop, alarm_row=first)
        for start in starts
        for one in small.incidents
        for first, stop in [(one.start_row + start, one.stop_row + start)]
    ]
    plant = plant_fields(small)
    plant["suspected"] = [
        (frame.columns.get_loc(one.sensors[0]), one.start_row, one.stop_row) for one in incidents
    ]
    plant["channels"], plant["copies"] = list(map(list, plant["channels"])), []
    result = replace(
        small,
        scores=pd.concat([small.scores] * REPEATS).set_axis(windows.index),
        windows=windows,
        incidents=incidents,
        data=frame,
        reference=frame[:0],
        _plant=restored_plant(plant, split(frame, None, Settings())),
    )
    record = Record(frame, name="Large", sha256="0" * 64)
    return SavedCase(case=Case(), original=record, reference=None, result=result)


def timed(work: Callable[[], object]) -> str:
    cpu, wall = time.process_time(), time.perf_counter()
    work()
    return f"{time.process_time() - cpu:5.2f} s CPU {time.perf_counter() - wall:5.2f} s wall"


@cache
def _app() -> AppTest:
    """One for all views, as a tab has one session."""
    return AppTest.from_file(APP, default_timeout=600)


def measure(visit: Visit, page: str) -> str:
    app = _app()
    app.session_state["visit"] = visit
    seconds = timed(app.switch_page(f"pages/{page}.py").run)
    assert not app.exception, app.exception
    largest = max(chart.proto.ByteSize() for chart in app.get("plotly_chart"))
    return f"{seconds} {largest / 1e6:5.2f} MB"


@click.command(help=__doc__)
@click.option("--rows", default=1_000_000, show_default=True)
@click.option("--sensors", default=200, show_default=True)
@click.option("--files", is_flag=True, help="Also time saving and opening the case.")
def main(rows: int, sensors: int, files: bool) -> None:
    logging.disable(logging.WARNING)  # Streamlit remarks on running without a server
    for page in ("data", "scan", "explain"):
        measure(Visit(), page)  # what is imported on first use is no cost of a view
    saved, visit = large_case(rows, sensors), Visit()
    workspace = saved_workspace(saved)
    workspace.update_settings(reference_rows=rows // 5)  # something to draw the data beside
    workspace.scanned_with = workspace.settings
    ids, middle = [one.id for one in workspace.investigation.result.incidents], rows * 6 // 10
    span = (middle, rows * 8 // 10)
    views = {
        "Data, first view": Sight(),
        "Data, zoomed": Sight(zoom=span),
        "Data, six sensors overlaid": Sight(
            drawing="overlay", sensors=(*saved.original.frame,)[:6]
        ),
        "Data, beside the reference": Sight(drawing="reference"),
        "Scan, first view": Sight(),
        "Scan, zoomed": Sight(zoom=span),
        "Scan, another incident": Sight(incident=ids[40]),
        "Explain, first view": Sight(),
        "Explain, another incident": Sight(incident=ids[40]),
        "Explain, another sensor": Sight(focus=Focus("S9", middle, middle + 300)),
        "Explain, a fifth of the record": Sight(focus=Focus("S7", rows // 4, rows * 9 // 20)),
        "Explain, readings": Sight(focus=Focus("S7", *span), view="readings"),
        "Explain, KNN against model": Sight(incident=ids[70], view="conditionals"),
    }
    print(f"{rows:,} x {sensors}, {len(ids):,} incidents")
    for title, sight in views.items():
        visit.open(workspace, sight)
        print(f"{title:32}{measure(visit, title.partition(',')[0].lower())}")
    if files:
        packed: list[bytes] = []
        print(f"{'Saving':32}{timed(lambda: packed.append(saved.pack()))}", end=" ")
        print(f"{len(packed[0]) / 1e6:,.0f} MB")
        print(f"{'Opening':32}{timed(lambda: SavedCase.unpack(packed[0], 'Large'))}")


if __name__ == "__main__":
    main()
