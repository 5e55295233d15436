"""`fsviz scan`: from files and flags to a case, its result, and the files asked for."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click

import fsviz
from fsviz.case import Case, Investigation, PlantedAttack, load_case
from fsviz.case.exports import EXPORTS
from fsviz.case.settings_file import MOST_BYTES
from fsviz.cli import reading, terminal
from fsviz.cli.files import check_outputs, write_whole
from fsviz.cli.flags import FILE, STANDARD_STREAM, SectionedCommand
from fsviz.cli.progress import roughly, showing_progress
from fsviz.cli.scan_flags import SECTIONS, scan_flags
from fsviz.cli.status import Status
from fsviz.cli.summary import print_summary
from fsviz.detection.split import USUAL_REFERENCE_SHARE
from fsviz.detection.windowed import estimate_seconds
from fsviz.errors import InputError
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.types import no_progress
from fsviz.wording import counted, listed

Given = dict[str, Any]


@click.command(cls=SectionedCommand, sections=SECTIONS, params=scan_flags())
@click.argument("files", metavar="FILE...", type=FILE, nargs=-1, required=True)
@click.option(
    "--reference",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help="Readings believed to be clean; repeat it for several files. Without any, the default "
    "detector tests every row of FILE, and the paper's methods trust its first "
    f"{USUAL_REFERENCE_SHARE:.0%}.",
)
@click.option(
    "--settings",
    "saved",
    type=FILE,
    metavar="FILE",
    help="Start from saved settings, marks and notes. Other flags change or add to them.",
)
@click.option(
    "--note",
    "notes",
    type=(int, str),
    multiple=True,
    metavar="N TEXT",
    help="Put a note on incident N, for the report and the other files.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@click.option("--fail-on-incident", is_flag=True, help="Exit with 1 if there is an incident.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
def scan(
    files: Sequence[Path],
    reference: Sequence[Path],
    saved: Path | None,
    notes: Sequence[tuple[int, str]],
    as_json: bool,
    fail_on_incident: bool,
    quiet: bool,
    outputs: dict[str, Path],
    **changes: Given,
) -> None:
    """Find which sensors lie in FILE, and since when.

    Several files, or those of a folder or an archive, are one record. FILE may be - for standard
    input.

    Rows count from 0, and a span START:STOP leaves STOP out. A reading flag holds for both files;
    spelled as in --reference-sheet, it holds for the reference alone.

    Exit status: 0 done, 1 incidents under --fail-on-incident, 2 bad input.
    """
    _check_files(outputs, as_json, [*files, *reference], saved)
    case = _changed(_opened(saved) if saved else Case(), **changes)
    investigation = _with_notes(_investigate(case, files, reference, quiet), notes)

    # Files come first: a reader of standard output may stop listening, as `head` does.
    for name, path in outputs.items():
        write_whole(path, EXPORTS[name].render(investigation))
        if not quiet and path != STANDARD_STREAM:
            terminal.remark(f"Wrote {path}")
    if as_json:
        write_whole(STANDARD_STREAM, EXPORTS["result"].render(investigation))
    elif STANDARD_STREAM not in outputs.values():
        print_summary(investigation)
    if fail_on_incident and investigation.result.incidents:
        raise click.exceptions.Exit(Status.INCIDENTS)


def _check_files(
    outputs: dict[str, Path], as_json: bool, readings: list[Path], saved: Path | None
) -> None:
    if [*outputs.values()].count(STANDARD_STREAM) + as_json > 1:
        raise InputError("Only one result can go to standard output. Name a file for the others.")
    check_outputs(outputs.values(), inputs=readings)
    if saved:  # only newer settings may take the place of the saved ones
        check_outputs((path for name, path in outputs.items() if name != "settings"), [saved])


def _opened(path: Path) -> Case:
    try:
        with path.open("rb") as file:
            return load_case(file.read(MOST_BYTES + 1))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check --settings.") from None


def _changed(
    case: Case,
    settings: Given,
    paper_settings: Given,
    attack: Given,
    overrides: Given,
    reference_overrides: Given,
) -> Case:
    """A flag replaces what was saved, except that marks and planted attacks add up."""
    if attack and not {"kind", "sensors", "start_row"} <= attack.keys():
        raise InputError("To plant an attack, give --plant, --plant-sensors and --plant-start.")
    marks: Given = {
        name: tuple(dict.fromkeys(getattr(case.settings, name) + settings.get(name, ())))
        for name in ("exclude", "normal")
    }
    return replace(
        case,
        settings=replace(case.settings, **settings | paper_settings | marks),
        reading=replace(case.reading, **overrides),
        reference_reading=replace(case.reference_reading, **overrides | reference_overrides),
        planted=(*case.planted, PlantedAttack(**attack)) if attack else case.planted,
    )


def _investigate(
    case: Case, files: Sequence[Path], reference_files: Sequence[Path], quiet: bool
) -> Investigation:
    tell = (lambda text: None) if quiet else terminal.remark
    tell(f"Reading {listed([*files, *reference_files], 4)}")
    record = reading.read_doubtingly(files, case.reading)
    reference = None
    if reference_files:
        reference = reading.read_doubtingly(
            reference_files, case.reference_reading, reading.OF_REFERENCE
        )
    warnings = tuple(case.input_warnings(record, reference))
    for warning in warnings:
        terminal.warning(warning)
    case = case.for_inputs(record, reference)
    for attack in case.planted:
        record = attack.plant_in(record)

    tell(_announcement(record, reference, case.settings))
    with nullcontext(no_progress) if quiet else showing_progress() as progress:
        result = fsviz.scan(record, reference=reference, progress=progress, **asdict(case.settings))
    return Investigation(
        case=case, record=record, reference=reference, result=result, warnings=warnings
    )


def _announcement(record: Record, reference: Record | None, settings: Settings) -> str:
    rows, sensors = record.frame.shape
    announcement = f"Scanning {counted(rows, 'row')} of {counted(sensors, 'sensor')}"
    if settings.uses_default_detector:
        return announcement
    own = min(settings.reference_rows or int(USUAL_REFERENCE_SHARE * rows), rows)
    trusted = reference.rows if reference else own
    tested = rows if reference else rows - trusted
    return f"{announcement}, {roughly(estimate_seconds(trusted, tested, sensors, settings))}"


def _with_notes(investigation: Investigation, notes: Sequence[tuple[int, str]]) -> Investigation:
    case, incidents = investigation.case, investigation.result.incidents
    for number, text in notes:
        if not 1 <= number <= len(incidents):
            raise InputError(
                f"There is no incident {number} to put a note on: the scan found "
                f"{len(incidents)}. Scan without --note to see their numbers."
            )
        case = case.with_note(incidents[number - 1], text)
    return replace(investigation, case=case)
