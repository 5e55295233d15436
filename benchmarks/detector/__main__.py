"""Measure the default detector, with no options, on simulated plants and on public records.

python -m benchmarks.detector [--quick] [--data FOLDER] [--only PART]
"""

from pathlib import Path

import click

from benchmarks.detector import choices, public, simulated

PARTS = ("samples", "plants", "attacks", "replays", "batadal", "tennessee")
SLOW_PARTS = ("choices",)  # run only when named


@click.command(help=__doc__)
@click.option("--quick", is_flag=True, help="A tenth of the trials.")
@click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder that holds the public records, at any depth.",
)
@click.option(
    "--only", type=click.Choice(PARTS + SLOW_PARTS), multiple=True, help="Run some parts."
)
def main(quick: bool, data: Path | None, only: tuple[str, ...]) -> None:
    effort = 1 if quick else 10
    parts = {
        "samples": simulated.two_samples(40 * effort),
        "plants": simulated.clean_plants(5 * effort),
        "attacks": simulated.attacked_plants(2 * effort),
    }
    if data:
        parts["replays"] = public.replays(data, round(2.6 * effort))
        parts["batadal"] = public.batadal(data)
        parts["tennessee"] = public.tennessee_eastman(data)
        parts["choices"] = choices.left_out(data, round(2.6 * effort))
    else:
        click.echo("Give --data to measure on the public records too.", err=True)
    for name, lines in parts.items():
        if name in (only or PARTS):
            click.echo(f"\n{name}")
            for line in lines:
                click.echo(f"  {line}")


if __name__ == "__main__":
    main()
