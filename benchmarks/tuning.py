"""Whether Tune's advice holds: python -m benchmarks.tuning ../shared/data/corpus

Each record gets the sweep that the Tune page opens on, with no reference. Its advice is then
applied, by `fsviz.scan`, to the whole record and to copies with attacks that the sweep never saw.
"""

import time
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click
import pandas as pd

import fsviz
from fsviz.evaluation.bench import Bench
from fsviz.evaluation.dials import WINDOW, attack_lengths
from fsviz.evaluation.metrics import summarize
from fsviz.evaluation.recommendation import USUAL_TOLERANCE, accuracy, beats, recommend
from fsviz.evaluation.scorecard import judge_planted
from fsviz.evaluation.sweeps import Point
from fsviz.evaluation.trials import Plan, attacked_copy
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.simulation import DEMO_REFERENCE_ROWS, demo_plant


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--copies", default=3, show_default=True, help="Attacked copies to check on.")
@click.option("--seed", default=0, show_default=True, help="Of the sweep's attacks.")
def main(folder: Path, copies: int, seed: int) -> None:
    _advise(demo_plant(), Settings(reference_rows=DEMO_REFERENCE_ROWS), seed)
    rows = [row for file in sorted(folder.glob("*.parquet")) for row in _check(file, copies, seed)]
    table = pd.DataFrame(rows).set_index(["setting", "record"])
    print(table.round(2).to_string())
    print(table.groupby("setting").mean().round(3).to_string())
    said, found = (table[[f"incidents {side}", f"flagged {side}"]] for side in ("said", "found"))
    exact = (said.to_numpy() == found.to_numpy()).all(axis=1)
    print(f"False alarms just as Tune said: {exact.sum()} of {len(exact)} scans")


def _advise(record: Record, settings: Settings, seed: int) -> tuple[Bench, Plan, dict[str, Any]]:
    """With the point and the settings of each choice that is to be checked."""
    began = time.process_time()
    bench = Bench(record, None, settings)
    base = WINDOW.prepare(settings, bench)
    choices, plan = WINDOW.choices(base, bench), Plan(rows=attack_lengths(bench).usual, seed=seed)
    sweep = WINDOW.sweep(bench, base, choices.first, plan)
    estimate = sweep.seconds_left(WINDOW.attacks, [])
    runs, seconds = [], []
    for run in sweep.run(WINDOW.attacks):
        runs.append(run)
        seconds.append(time.process_time() - began)
    points, default = sweep.points(WINDOW.attacks, runs), sweep.yardstick_point(runs)
    assert default
    automatic = next(point for point in points if point.value == choices.usual)
    best = recommend(points, choices.usual, USUAL_TOLERANCE).choice or automatic
    checked = {
        "best K": (best, sweep.candidates[best.value]),
        "automatic K": (automatic, base),
        "default detector": (default, settings),
    }
    advised = "best K" if beats(best, default, USUAL_TOLERANCE) else "default detector"
    print(
        f"{record.name}: K = {best.value}, use the {advised}. CPU seconds: first points "
        f"{seconds[len(points) - 1]:.1f}, all {seconds[-1]:.1f}, estimated {estimate:.1f}",
        flush=True,
    )
    return bench, plan, checked | {"advice": checked[advised]}


def _check(file: Path, copies: int, seed: int) -> Iterator[dict[str, Any]]:
    record = fsviz.read(file)
    bench, plan, checked = _advise(record, Settings(), seed)
    unseen = replace(plan, seed=plan.seed + 1)
    attacked = [attacked_copy(bench.frame, bench.clean, unseen, n) for n in range(copies)]
    found: dict[Any, Point[Any]] = {}
    for name, (said, settings) in checked.items():
        if said.value not in found:
            found[said.value] = _applied(bench, record, attacked, settings)
        row: dict[str, Any] = {"setting": name, "record": file.stem}
        for side, point in (("said", said), ("found", found[said.value])):
            row |= {
                f"incidents {side}": point.untouched.false_incidents,
                f"flagged {side}": point.untouched.flagged,
                f"named {side}": point.performance.localization_recall.value,
                f"F1 {side}": accuracy(point.performance),
            }
        yield row


def _applied(bench: Bench, record: Record, copies: list[Record], settings: Settings) -> Point[None]:
    honest = fsviz.scan(record, **asdict(settings)).incidents
    outcomes = []
    for copy in copies:
        incidents = fsviz.scan(copy, **asdict(settings)).incidents
        truth, index = [*bench.truth, *copy.truth], copy.frame.index
        outcomes += [judge_planted(each, incidents, honest, truth, index) for each in copy.truth]
    return Point(None, summarize(outcomes), bench.summarize(settings, honest))


if __name__ == "__main__":
    main()
