"""Train the default detector's network on simulated plants and RECORDS: files, or folders of them.

The same arguments give the same weights, also after a break.
"""

from dataclasses import replace
from pathlib import Path

import click

from fsviz.detection.default.network.model import FILE, Model
from fsviz.errors import InputError
from fsviz.training.calibration import calibration
from fsviz.training.records import files, load
from fsviz.training.rounds import Rounds

NAMES = "Names of files without their endings, with commas between."


@click.command(help=__doc__)
@click.argument("records", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--leave-out", default="", help=f"Records to take no part. {NAMES}")
@click.option("--calibrate-on", default="", help="Records to set the confidence, and no more.")
@click.option("--rounds", default=200, show_default=True, type=click.IntRange(1))
@click.option("--scenes", default=300, show_default=True, help="In each round.")
@click.option("--seed", default=0, show_default=True)
@click.option(
    "--checkpoint",
    type=click.Path(path_type=Path),
    default="training.pt",
    show_default=True,
    help="Written after each round. If it is there, training goes on from it.",
)
@click.option("--output", "-o", type=click.Path(path_type=Path), default=FILE, help="An .npz file.")
def main(
    records: tuple[Path, ...],
    leave_out: str,
    calibrate_on: str,
    rounds: int,
    scenes: int,
    seed: int,
    checkpoint: Path,
    output: Path,
) -> None:
    paths = files(records)
    left_out, apart = ([*filter(None, names.split(","))] for names in (leave_out, calibrate_on))
    if unknown := {*left_out, *apart} - {*paths}:
        raise click.UsageError(f"No record is named {min(unknown)}. Check its spelling.")
    taught = [name for name in paths if name not in left_out + apart]
    recipe = {"rounds": rounds, "scenes": scenes, "seed": seed, "trained_on": taught}
    try:
        tables = {name: load(paths[name]) for name in taught + apart}
    except InputError as error:
        raise click.UsageError(str(error)) from None

    training = Rounds(rounds, scenes, seed, checkpoint)
    for loss in training.run([tables[name] for name in taught]):
        click.echo(f"Round {training.done} of {rounds}: loss {loss:.4f}")
    click.echo("Calibrating")
    model = Model(training.network, (1, 0), recipe | {"calibrated_on": apart, "left_out": left_out})
    fitted = calibration(model, [tables[name] for name in apart], seed, scenes // 3)
    replace(model, calibration=fitted).save(output)
    click.echo(f"Wrote {output}")


if __name__ == "__main__":
    main()
