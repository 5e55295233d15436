"""What a change of view costs on a large record: `python benchmarks/views.py`.

The time is the server's CPU for one run of the page; the size is that of its largest chart.
"""

import logging
import time
from pathlib import Path

import pandas as pd
from streamlit.testing.v1 import AppTest

from fsviz.case import Case
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.simulation import simulate
from fsviz.types import no_progress
from fsviz.ui.state import Visit
from fsviz.ui.workspace import Focus, Workspace

APP = Path(__file__).resolve().parents[1] / "app.py"
SHAPES = ((1_000_000, 25), (50_000, 200))


def scanned_visit(rows: int, sensors: int) -> Visit:
    simulated = simulate(rows=rows, sensors=sensors, autocorrelation=0.9)
    clock = pd.date_range("2025-01-01", periods=rows, freq="10s")
    record = Record(simulated.frame.set_axis(clock), truth=simulated.truth, name="Large")
    workspace = Workspace("simulation", record, Case(settings=Settings(reference_rows=rows // 3)))
    workspace.scan(no_progress)
    visit = Visit()
    visit.open(workspace)
    return visit


def measure(visit: Visit, page: str) -> str:
    app = AppTest.from_file(APP, default_timeout=600)
    app.session_state["visit"] = visit
    started = time.process_time()
    app.switch_page(f"pages/{page}.py").run()
    seconds = time.process_time() - started
    assert not app.exception, app.exception
    largest = max(chart.proto.ByteSize() for chart in app.get("plotly_chart"))
    return f"{seconds:5.2f} s {largest / 1e6:5.2f} MB"


def main() -> None:
    logging.disable(logging.WARNING)  # Streamlit remarks on running without a server
    for page in ("data", "scan", "explain"):
        measure(Visit(), page)  # what is imported on first use is no cost of a view
    for rows, sensors in SHAPES:
        visit = scanned_visit(rows, sensors)
        workspace, middle = visit.workspace, (rows * 6 // 10, rows * 8 // 10)
        print(f"{rows:,} x {sensors}")
        for page in ("data", "scan", "explain"):
            print(f"  {page:8}first view  {measure(visit, page)}")
        workspace.zoom.to(middle)
        workspace.focus = Focus(workspace.record.frame.columns[0], *middle)
        for page in ("data", "scan", "explain"):
            print(f"  {page:8}changed     {measure(visit, page)}")


if __name__ == "__main__":
    main()
