"""`fsviz simulate`: write a record whose truth is known."""

import gzip
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd

from fsviz import simulation
from fsviz.case.overview import attack_phrase, extent
from fsviz.case.tables import csv_bytes, labels
from fsviz.charts.axis import TimeAxis
from fsviz.cli import terminal
from fsviz.cli.files import check_outputs, write_whole
from fsviz.cli.flags import FILE, STANDARD_STREAM, Flag, SectionedCommand, explained, several
from fsviz.errors import InputError
from fsviz.records import Record
from fsviz.simulation import DEMO_REFERENCE_ROWS, SIMULATION_OPTIONS, Simulation

LABEL_COLUMN = "attack_flag"

WRITERS: dict[str, Callable[[Sequence[pd.Series]], bytes]] = {
    ".csv": csv_bytes,
    ".gz": lambda columns: gzip.compress(csv_bytes(columns), compresslevel=1, mtime=0),
    ".parquet": lambda columns: pd.concat(columns, axis=1).to_parquet(index=False),
}


def _flag(name: str) -> Flag:
    option = SIMULATION_OPTIONS[name]
    metavar = {int: "N", float: "NUMBER", str: "NAME"}[option.type]
    kind = click.types.convert_type(option.type)
    return Flag(
        "options",
        name,
        help=explained(option.help, option.choices, getattr(Simulation, name)),
        **several(metavar, kind) if option.many else {"metavar": metavar, "type": kind},
    )


@click.command(
    cls=SectionedCommand,
    sections={"options": "The simulation"},
    params=[_flag(name) for name in SIMULATION_OPTIONS],
)
@click.option(
    "-o",
    "--output",
    type=FILE,
    required=True,
    metavar="FILE",
    help="A .csv, .csv.gz or .parquet file, or - for standard output.",
)
@click.option(
    "--demo",
    is_flag=True,
    help="Write the dashboard's demo plant instead. It takes --seed and --attack none.",
)
def simulate(output: Path, demo: bool, options: dict[str, Any]) -> None:
    """Write a simulated record, with a label column that marks the attacked rows."""
    writer = WRITERS.get(output.suffix.lower() or ".csv")
    if writer is None:
        raise InputError(f"Cannot write a {output.suffix} file. Use .csv, .csv.gz or .parquet.")
    check_outputs([output])
    record, reference_rows = _demo(options) if demo else _network(options)
    write_whole(output, writer(_columns(record)))
    if output != STANDARD_STREAM:
        _tell_truth(record, output, reference_rows)


def _tell_truth(record: Record, output: Path, reference_rows: int) -> None:
    terminal.remark(f"Wrote {output}: {extent(record.frame)}.")
    for attack in record.truth:
        terminal.remark(attack_phrase(TimeAxis(record.frame.index), attack))
    terminal.remark(
        f"Next: {terminal.shell_words('fsviz', 'scan', output, '--reference-rows', reference_rows)}"
    )


def _network(options: dict[str, Any]) -> tuple[Record, int]:
    return simulation.simulate(**options), Simulation(**options).reference_rows


def _demo(options: dict[str, Any]) -> tuple[Record, int]:
    if options.keys() - {"seed", "attack"} or options.get("attack", "none") != "none":
        raise InputError("The demo plant takes only --seed and --attack none. Drop the others.")
    plant = simulation.demo_plant(Simulation(**options).seed, attacked="attack" not in options)
    return plant, DEMO_REFERENCE_ROWS


def _columns(record: Record) -> list[pd.Series]:
    frame = record.frame
    attacked = np.zeros(record.rows, dtype=np.int8)
    for attack in record.truth:
        attacked[attack.start_row : attack.stop_row] = 1
    return [
        *([labels(frame.index)] if record.span else []),
        *(readings for _, readings in frame.reset_index(drop=True).items()),
        pd.Series(attacked, name=LABEL_COLUMN),
    ]
