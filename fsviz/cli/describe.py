"""`fsviz describe`: what was understood of a file, and the flag that overrides each guess."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from fsviz import __version__
from fsviz.case import overview
from fsviz.case.strict_json import strict_json
from fsviz.charts.axis import TimeAxis
from fsviz.cli import reading, terminal
from fsviz.cli.files import write_whole
from fsviz.cli.flags import FILE, STANDARD_STREAM, SectionedCommand
from fsviz.records import ReadOptions, Record
from fsviz.wording import counted, duration, listed

FORMAT = "fsviz-description"
FORMAT_VERSION = 1
MOST_ATTACKS = 20
MOST_FILES = 40


@click.command(
    cls=SectionedCommand, sections={"overrides": reading.TITLE}, params=reading.flags("overrides")
)
@click.argument("files", metavar="FILE...", type=FILE, nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print the description as JSON.")
def describe(files: tuple[Path, ...], as_json: bool, overrides: dict[str, Any]) -> None:
    """Show what is understood of FILE: its rows, times and columns, and every guess.

    Several files, or those of a folder or an archive, are one record. FILE may be - for standard
    input. `fsviz scan` takes the same reading flags.
    """
    record = reading.read_files(files, ReadOptions.from_dict(overrides))
    if as_json:
        write_whole(STANDARD_STREAM, strict_json(_fields(record)).encode())
        return
    _print_extent(record)
    _print_files(record)
    _print_columns(record)
    _print_guesses(record)
    _print_remarks(record)


def _fields(record: Record) -> dict[str, Any]:
    start, end = record.span or (None, None)
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "fsviz_version": __version__,
        "name": record.name,
        "sha256": record.sha256,
        "rows": record.rows,
        "start": start,
        "end": end,
        "interval_seconds": None if record.interval is None else record.interval.total_seconds(),
        "sensors": list(record.frame),
        "columns": [asdict(column) for column in record.columns],
        "sheets": record.sheets,
        "files": [asdict(file) for file in record.files],
        "known_attacks": [asdict(attack) for attack in record.truth],
        "guesses": [asdict(guess) for guess in record.guesses],
        "notes": record.notes,
    }


def _print_extent(record: Record) -> None:
    terminal.say(record.name, bold=True)
    terminal.say(overview.extent(record.frame), lead="  ")
    if record.span is None:
        terminal.say("No times: the rows are counted from 0.", lead="  ")
    elif record.interval is not None:
        terminal.say(f"Interval: {duration(record.interval.total_seconds())}", lead="  ")
    if record.sheets:
        sheets = counted(len(record.sheets), "sheet")
        terminal.say(f"{sheets}: {', '.join(record.sheets)}", lead="  ")
    if record.nothing_to_test:
        terminal.say(record.nothing_to_test, lead="  ", fg="yellow")


def _print_files(record: Record) -> None:
    """The notes name those that were left out."""
    rows = [
        (file.name, f"{file.rows:,}", *map(str, file.span or ("", "")), listed(file.sensors, 3))
        for file in record.files
        if not file.left_out
    ]
    if len(record.files) > 1:
        terminal.heading("Files")
        terminal.table(("Name", "Rows", "From", "To", "Sensors"), rows[:MOST_FILES], right={1})
    if len(rows) > MOST_FILES:
        terminal.say(f"And {len(rows) - MOST_FILES:,} more, which --json lists.", lead="  ")


def _print_columns(record: Record) -> None:
    terminal.heading("Columns")
    rows = [
        (column.name, column.role, column.unit, _share(column.missing_share))
        for column in record.columns
    ]
    terminal.table(("Name", "Role", "Unit", "Missing"), rows, right={3})


def _share(share: float) -> str:
    """Never rounds a few gaps to none, nor a few readings to none."""
    return f"{share:.0%}" if share in (0, 1) else f"{min(max(share, 0.001), 0.999):.1%}"


def _print_guesses(record: Record) -> None:
    terminal.heading("Guesses, each with the flag that overrides it")
    flags = [reading.spelling(guess.option) for guess in record.guesses]
    for flag, guess in zip(flags, record.guesses, strict=True):
        lead = f"  {flag:{max(map(len, flags))}}  "
        if guess.doubtful:
            terminal.say(f"Check this: {reading.doubt(guess)}", lead=lead, fg="yellow")
        else:
            terminal.say(guess.reason, lead=lead)


def _print_remarks(record: Record) -> None:
    axis = TimeAxis(record.frame.index)
    attacks = [overview.attack_phrase(axis, attack) for attack in record.truth]
    terminal.bullets("Known attacks", attacks, most=MOST_ATTACKS)
    said = tuple(filter(None, [record.nothing_to_test, *(each.reason for each in record.guesses)]))
    notes = [reading.with_flags(note) for note in record.notes if not note.startswith(said)]
    terminal.bullets("Notes", notes)
