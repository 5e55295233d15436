"""Train the default detector's judge on simulated plants and on RECORDS: files, or folders of them.

Each of four networks leaves a quarter of the records out, so that every record has a judge
that never saw it. The same arguments give the same judge.
"""

from pathlib import Path

import click
import numpy as np
from joblib import Memory, Parallel, delayed

from fsviz.detection.default.judge.network import FILE, Judge
from fsviz.errors import InputError
from fsviz.training.calibration import calibrated, outcomes
from fsviz.training.examples import Examples, batch
from fsviz.training.fitting import fitted, fitted_namer
from fsviz.training.lies import LIES
from fsviz.training.records import load

NETWORKS = 4
BATCH = 20  # scenes


@click.command(help=__doc__)
@click.argument("records", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--output", "-o", type=click.Path(path_type=Path), default=FILE, help="An .npz file.")
@click.option("--scenes", default=180, show_default=True, help="Cut from each record.")
@click.option("--plants", default=3200, show_default=True, help="Simulated.")
@click.option("--rounds", default=8, show_default=True, help="Of training.")
@click.option("--leave-out-lies", is_flag=True, help="Each network also misses a quarter of them.")
@click.option("--cache", type=click.Path(path_type=Path), help="Keep the examples in this folder.")
@click.option("--seed", default=0, show_default=True)
def main(
    records: tuple[Path, ...],
    output: Path,
    scenes: int,
    plants: int,
    rounds: int,
    leave_out_lies: bool,
    cache: Path | None,
    seed: int,
) -> None:
    try:
        tables = load(records)
    except InputError as error:
        raise click.UsageError(str(error)) from None
    names, parallel = list(tables), Parallel(n_jobs=-1, verbose=2)
    sources = [(None, plants), *((table, scenes) for table in tables.values())]
    jobs = [
        (table, (seed, source), range(first, min(first + BATCH, count)))
        for source, (table, count) in enumerate(sources)
        for first in range(0, count, BATCH)
    ]
    jobs.sort(key=lambda job: job[2].start / (scenes if job[1][1] else plants))
    click.echo(f"Planting lies in {plants + scenes * len(names):,} scenes")
    parts = parallel(delayed(Memory(cache, verbose=0).cache(batch))(*job) for job in jobs)
    record = np.repeat([key[1] - 1 for _, key, _ in jobs], [len(part.table) for part in parts])
    examples = Examples.joined(parts)
    del parts

    click.echo(f"Training on {len(record):,} stretches")
    fits = []
    for number in range(NETWORKS):
        lies = list(LIES)[number::NETWORKS] if leave_out_lies else []
        touched = examples.involved & sum(1 << list(LIES).index(lie) for lie in lies)
        usable = np.flatnonzero(((record < 0) | (record % NETWORKS != number)) & (touched == 0))
        unseen = (*names[number::NETWORKS], *lies)
        fits.append(delayed(fitted)(examples, usable, unseen, rounds, (seed, number)))
    *networks, namer = parallel([*fits, delayed(fitted_namer)(examples, rounds // 2 + 1, seed)])
    judge = Judge(networks, namer)
    judge.save(output)

    click.echo("Calibrating on the records that each network left out")
    seen = parallel(
        delayed(outcomes)(judge.blind_to(name), table, (seed, number), scenes // 9 + 1)
        for number, (name, table) in enumerate(tables.items())
    )
    calibrated(judge, np.vstack(seen)).save(output)
    click.echo(f"Wrote {output}")


if __name__ == "__main__":
    main()
