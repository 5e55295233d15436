"""Rerun the paper's experiments, and print our figures beside its own.

python -m benchmarks.paper [--quick] [--data FOLDER]
"""

import time
from pathlib import Path

import click

from benchmarks.paper import real, samples, series
from benchmarks.paper.tables import tables
from benchmarks.paper.trials import STEP, Effort
from fsviz.simulation import GRAPHS
from fsviz.types import Floats

FULL = Effort(graphs=tuple(GRAPHS), seeds=3, pairs=100, series=10, real_step=STEP)
QUICK = Effort(graphs=("grid",), seeds=1, pairs=20, series=1, real_step=10 * STEP)
PARTS = ("samples", "series", "real")


@click.command(help=__doc__)
@click.option("--quick", is_flag=True, help="Few trials, on the grid graph only.")
@click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder that holds the Energy, COVID-19 or Gas set, at any depth.",
)
@click.option("--only", type=click.Choice(PARTS), help="Run one part.")
def main(quick: bool, data: Path | None, only: str | None) -> None:
    effort = QUICK if quick else FULL
    records = _records(data) if only in (None, "real") else {}
    parts = samples.trials(effort), series.trials(effort), real.trials(records, effort)
    for part, trials in zip(PARTS, parts, strict=True):
        if only in (None, part):
            click.echo(f"Running {part}", err=True)
            for table in tables(trials):
                click.echo(table)
    click.echo(f"{time.process_time() / 60:.1f} minutes of CPU time", err=True)


def _records(folder: Path | None) -> dict[str, Floats]:
    """Read before any experiment runs, so that a wrong file is refused at once."""
    records = {}
    for name, (pattern, _) in real.RECORDS.items():
        try:
            rows = real.load(name, folder) if folder else None
        except ValueError as error:
            raise click.BadParameter(str(error), param_hint="--data") from None
        if rows is None:
            click.echo(f"Skipping {name}: give --data a folder that holds {pattern}.", err=True)
        else:
            records[name] = rows
    return records


if __name__ == "__main__":
    main()
