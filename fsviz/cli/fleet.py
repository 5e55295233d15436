"""`fsviz fleet`: from a folder of records to a folder of results."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
from joblib import cpu_count

from fsviz.case import Case
from fsviz.case.strict_json import strict_json
from fsviz.cli import reading, terminal
from fsviz.cli.files import check_outputs, write_whole
from fsviz.cli.flags import FILE, SectionedCommand
from fsviz.cli.progress import showing_progress
from fsviz.cli.scan_flags import SECTIONS, detection_flags
from fsviz.cli.status import Status
from fsviz.errors import InputError
from fsviz.fleet.jobs import Job, Recipe, jobs_in
from fsviz.fleet.ranking import Ranking
from fsviz.records import ReadOptions
from fsviz.settings import Settings
from fsviz.wording import counted

Given = dict[str, Any]

TABLE, PAGE = "incidents.csv", "index.html"


@click.command(cls=SectionedCommand, sections=SECTIONS, params=[*detection_flags()])
@click.argument("folder", type=FILE)
@click.option(
    "-o", "--output", type=FILE, metavar="OUT", required=True, help="A folder for the results."
)
@click.option(
    "--reference", type=FILE, multiple=True, metavar="FILE", help="One reference for all records."
)
@click.option("--scheduler", metavar="ADDRESS", help="Use this Dask cluster, and start none here.")
@click.option(
    "--workers",
    type=click.IntRange(1),
    metavar="N",
    help="To start here. One for each core when absent.",
)
@click.option("--fail-on-incident", is_flag=True, help="Exit with 1 if there is an incident.")
def fleet(
    folder: Path,
    output: Path,
    reference: Sequence[Path],
    scheduler: str | None,
    workers: int | None,
    fail_on_incident: bool,
    settings: Given,
    paper_settings: Given,
    overrides: Given,
    reference_overrides: Given,
) -> None:
    """Scan each file in FOLDER as a plant of its own, and rank all their incidents.

    OUT gets a JSON result for each, incidents.csv and index.html. A second run scans only the
    files that are new or changed, or that failed.
    """
    case = Case(
        settings=Settings(**settings | paper_settings),
        reading=ReadOptions.from_dict(overrides),
        reference_reading=ReadOptions.from_dict(overrides | reference_overrides),
    )
    jobs, ranking, missing = jobs_in(folder, output), Ranking(folder.resolve().name), []
    options = case.reference_reading
    clean = reading.read_doubtingly(reference, options, reading.OF_REFERENCE) if reference else None
    recipe = Recipe(case, clean)
    _make_folder(output)
    check_outputs([output / TABLE, output / PAGE], reference)
    for job in jobs:
        if result := job.earlier(recipe):
            ranking.add(job.name, result)
        else:
            missing.append(job)
    terminal.remark(f"{counted(len(jobs), 'file')}, of which {len(missing):,} to scan")
    if missing:
        _scan(missing, recipe, ranking, scheduler, min(workers or cpu_count(), len(missing)))

    write_whole(output / TABLE, ranking.csv())
    write_whole(output / PAGE, ranking.page())
    for name, reason in sorted(ranking.failures.items()):
        terminal.warning(f"{name}: {reason}")
    if not ranking.records:
        raise InputError(f"No file in {folder} could be scanned. The warnings above say why.")
    terminal.say(ranking.verdict, bold=True)
    terminal.say(f"See {output / PAGE}")
    if fail_on_incident and ranking.incidents:
        raise click.exceptions.Exit(Status.INCIDENTS)


def _scan(
    jobs: list[Job], recipe: Recipe, ranking: Ranking, scheduler: str | None, workers: int
) -> None:
    """Each result is written as it comes, so an interrupted run loses none."""
    from fsviz.fleet.cluster import connected, outcomes  # Dask is an extra

    with connected(scheduler, workers) as client, showing_progress() as progress:
        for done, (job, outcome) in enumerate(outcomes(client, recipe, jobs), 1):
            if isinstance(outcome, str):
                ranking.failures[job.name] = reading.with_flags(outcome)
                job.target.unlink(missing_ok=True)  # it spoke of a file that is no more
            else:
                _make_folder(job.target.parent)
                write_whole(job.target, strict_json(outcome).encode())
                ranking.add(job.name, outcome)
            progress(done / len(jobs), f"{done:,} of {len(jobs):,}")


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make {folder}: {error.strerror}. Choose another -o.") from None
