"""Measure the default detector, with no options, on simulated plants and on public records.

python -m benchmarks.detector [--quick] [--records PATH]... [--data FOLDER] [--only PART]...
"""

from pathlib import Path

import click

from benchmarks.detector import labelled, simulated
from benchmarks.detector.faults import real_faults
from benchmarks.detector.planted import TRIALS, planted

PARTS = ("samples", "plants", "attacks", *TRIALS, "batadal", "tennessee", "faults")
EXISTING = click.Path(exists=True, path_type=Path)


@click.command(help=__doc__)
@click.option("--quick", is_flag=True, help="A tenth of the trials.")
@click.option("--records", type=EXISTING, multiple=True, help="To plant lies in: a file or folder.")
@click.option("--data", type=EXISTING, help="Holds the labelled records, at any depth.")
@click.option("--only", type=click.Choice(PARTS), multiple=True, help="Run some parts.")
def main(quick: bool, records: tuple[Path, ...], data: Path | None, only: tuple[str, ...]) -> None:
    effort = 1 if quick else 10
    parts = {
        "samples": simulated.two_samples(40 * effort),
        "plants": simulated.clean_plants(5 * effort),
        "attacks": simulated.attacked_plants(2 * effort),
    }
    if records:
        parts |= {name: planted(records, trial, effort / 10) for name, trial in TRIALS.items()}
    if data:
        parts["batadal"] = labelled.batadal(data)
        parts["tennessee"] = labelled.tennessee_eastman(data)
        parts["faults"] = real_faults(data)
    if not records or not data:
        click.echo("Give --records and --data to measure on real records too.", err=True)
    for name, lines in parts.items():
        if name in (only or PARTS):
            click.echo(f"\n{name}")
            for line in lines:
                click.echo(f"  {line}")


if __name__ == "__main__":
    main()
