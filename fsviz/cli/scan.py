"""`fsviz scan`: from files and flags to a case, its result, and the files asked for."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click

import fsviz
from fsviz.case import Case, Investigation, PlantedAttack, load_case
from fsviz.case.case_file import SavedCase, is_case_file
from fsviz.case.exports import EXPORTS
from fsviz.case.notes import STATUSES, with_ids_of
from fsviz.case.settings_file import MOST_BYTES
from fsviz.cli import reading, terminal
from fsviz.cli.files import check_outputs, write_whole
from fsviz.cli.flags import FILE, STANDARD_STREAM, SectionedCommand
from fsviz.cli.progress import roughly, showing_progress
from fsviz.cli.scan_flags import SECTIONS, scan_flags
from fsviz.cli.status import Status
from fsviz.cli.summary import print_summary
from fsviz.detection.results import Incident
from fsviz.detection.split import USUAL_REFERENCE_SHARE
from fsviz.detection.windowed import estimate_seconds
from fsviz.errors import InputError
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.types import no_progress
from fsviz.wording import counted, listed

Given = dict[str, Any]

_VERDICTS = {status.replace(" ", "-"): status for status in STATUSES}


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
    type=(str, str),
    multiple=True,
    metavar="INCIDENT TEXT",
    help="Put a note on the incident with this number or id, for the report and the other files.",
)
@click.option(
    "--verdict",
    "verdicts",
    type=(str, click.Choice(list(_VERDICTS))),
    multiple=True,
    metavar="INCIDENT STATUS",
    help=f"Give an incident a status. One of: {', '.join(_VERDICTS)}.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@click.option("--fail-on-incident", is_flag=True, help="Exit with 1 if there is an incident.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
def scan(
    files: Sequence[Path],
    reference: Sequence[Path],
    saved: Path | None,
    notes: Sequence[tuple[str, str]],
    verdicts: Sequence[tuple[str, str]],
    as_json: bool,
    fail_on_incident: bool,
    quiet: bool,
    outputs: dict[str, Path],
    **changes: Given,
) -> None:
    """Find which sensors lie in FILE, and since when.

    Several files, or those of a folder or an archive, are one record. FILE may be - for standard
    input, or a saved case (.fsviz), which is scanned again only if a flag changes its settings.

    Rows count from 0, and a span START:STOP leaves STOP out. A reading flag holds for both files;
    spelled as in --reference-sheet, it holds for the reference alone.

    Exit status: 0 done, 1 incidents under --fail-on-incident, 2 bad input.
    """
    tell = (lambda text: None) if quiet else terminal.remark
    _check_files(outputs, as_json, [*files, *reference], saved)
    tell(f"Reading {listed([*files, *reference], 4)}")
    if any(_holds_case(path) for path in [*files, *reference]):
        start = _from_case_file(files, reference, saved, changes)
    else:
        start = _from_readings(files, reference, _changed(_opened(saved) or Case(), **changes))
    investigation = _judged(_investigate(start, tell, quiet), notes, verdicts)

    # Files come first: a reader of standard output may stop listening, as `head` does.
    for name, path in outputs.items():
        write_whole(path, EXPORTS[name].render(investigation))
        if path != STANDARD_STREAM:
            tell(f"Wrote {path}")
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
    cases = [path for path in readings if _holds_case(path)]
    check_outputs(outputs.values(), inputs=[path for path in readings if path not in cases])
    # Only a newer one of its kind may take the place of a saved case, or of saved settings.
    for kind, earlier in [("case", cases), ("settings", [saved] if saved else [])]:
        check_outputs((path for name, path in outputs.items() if name != kind), earlier)


def _holds_case(path: Path) -> bool:
    ending = b""
    with suppress(OSError):  # the reader says what is wrong with the file
        if path.is_file():
            with path.open("rb") as file:
                file.seek(max(path.stat().st_size - 200, 0))
                ending = file.read()
    return is_case_file(path.name, ending)


def _opened(path: Path | None) -> Case | None:
    if path is None:
        return None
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


def _from_readings(files: Sequence[Path], references: Sequence[Path], case: Case) -> SavedCase:
    record, reference = reading.read_doubtingly(files, case.reading), None
    if references:
        options = case.reference_reading
        reference = reading.read_doubtingly(references, options, reading.OF_REFERENCE)
    warnings = tuple(case.input_warnings(record, reference))
    return SavedCase(
        case=case, original=record, reference=reference, result=None, warnings=warnings
    )


def _from_case_file(
    files: Sequence[Path], references: Sequence[Path], settings: Path | None, changes: Given
) -> SavedCase:
    if len(files) > 1 or references or changes["overrides"] or changes["reference_overrides"]:
        raise InputError(
            "A saved case holds its readings and its reference as they were read. "
            "Give it as the only FILE, with no --reference and no reading flag."
        )
    saved = SavedCase.read(files[0])
    for record in filter(None, [saved.original, saved.reference]):
        for guess in record.guesses:
            if guess.doubtful:
                terminal.warning(f"{record.name}: {guess.reason}")
    case = _changed(_opened(settings) or saved.case, **changes)
    is_scanned = (case.settings, case.planted) == (saved.case.settings, saved.case.planted)
    others = case.input_warnings(saved.original, saved.reference) if settings else saved.warnings
    result = saved.result if is_scanned else None
    return replace(saved, case=case, result=result, warnings=tuple(others))


def _investigate(start: SavedCase, tell: Callable[[str], None], quiet: bool) -> Investigation:
    for warning in start.warnings:
        terminal.warning(warning)
    case, reference, result = start.case, start.reference, start.result
    record = case.plant_in(start.original)
    if result is None:
        tell(_announcement(record, reference, case.settings))
        with nullcontext(no_progress) if quiet else showing_progress() as progress:
            options = asdict(case.settings)
            result = fsviz.scan(record, reference=reference, progress=progress, **options)
    return Investigation(
        case=case.for_inputs(start.original, reference),
        record=record,
        reference=reference,
        result=with_ids_of(case.notes, result),
        warnings=start.warnings,
        original=start.original,
        view=start.view,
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


def _judged(
    investigation: Investigation,
    notes: Sequence[tuple[str, str]],
    verdicts: Sequence[tuple[str, str]],
) -> Investigation:
    case, incidents = investigation.case, investigation.result.incidents
    for name, text in notes:
        case = case.with_note(_incident(name, incidents, "--note"), text)
    for name, verdict in verdicts:
        case = case.with_status(_incident(name, incidents, "--verdict"), _VERDICTS[verdict])
    return replace(investigation, case=case)


def _incident(name: str, incidents: Sequence[Incident], flag: str) -> Incident:
    known = {str(number): one for number, one in enumerate(incidents, 1)}
    if incident := (known | {one.id: one for one in incidents}).get(name):
        return incident
    raise InputError(
        f"There is no incident {name}: the scan found {len(incidents)}. "
        f"Scan without {flag} to see their numbers and ids."
    )
