"""The reader's overrides as flags, and reading the files that the command line names."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fsviz.cli import terminal
from fsviz.cli.flags import STANDARD_STREAM, Flag, explained, joined, several
from fsviz.errors import InputError
from fsviz.records import READ_OPTIONS, File, Guess, ReadOptions, Record, read

TITLE = 'Reading (each is guessed when absent; "" means none)'
OF_REFERENCE = "reference-"

_KINDS: dict[str, dict[str, Any]] = {
    "text": {"metavar": "TEXT"},
    "integer": {"metavar": "N", "type": int},
    "texts": several("TEXT"),
    "column": {"metavar": "NAME"},
    "columns": several("NAME"),
}
_REMEDY = re.compile(rf"(?<=\b[Ss]et )({'|'.join(READ_OPTIONS)})\b")


def flags(section: str, prefix: str = "") -> list[Flag]:
    """With a prefix they are a second set, which `--help` need not list again."""
    return [
        Flag(
            section,
            name,
            spelled=spelling(name, prefix),
            help=explained(option.help, option.choices),
            hidden=bool(prefix),
            **_KINDS[option.kind],
        )
        for name, option in READ_OPTIONS.items()
    ]


def spelling(option: str, prefix: str = "") -> str:
    return f"--{prefix}{option.replace('_', '-')}"


def with_flags(message: str, prefix: str = "") -> str:
    """Where the reader says "set time_format", say "set --time-format"."""
    return _REMEDY.sub(lambda option: spelling(option[0], prefix), message)


def doubt(guess: Guess, prefix: str = "") -> str:
    """A guess that the file does not settle, with the flag to paste if it is wrong."""
    flag = spelling(guess.option, prefix)
    if not guess.alternatives:
        return f"{guess.reason} If that is wrong, set {flag}."
    other = guess.alternatives[0]
    value = joined(other) if isinstance(other, tuple) else other
    return f"{guess.reason} If that is wrong, try {terminal.shell_words(flag, value)}."


def read_files(paths: Sequence[Path], options: ReadOptions, prefix: str = "") -> Record:
    """Files, folders and archives as one record. A refusal names it, as a command may read two."""
    overrides: dict[str, Any] = options.to_dict()
    sources: list[Path | File] = [
        File("standard input", sys.stdin.buffer.read()) if path == STANDARD_STREAM else path
        for path in paths
    ]
    try:
        return read(sources, **overrides)
    except InputError as error:
        message = with_flags(str(error), prefix)
        if len(sources) == 1 and sources[0].name not in message:
            message = f"{sources[0].name}: {message}"
        if prefix and overrides:
            message += f" A reading flag holds for both files, unless --{prefix}FLAG overrides it."
        raise InputError(message) from None


def read_doubtingly(paths: Sequence[Path], options: ReadOptions, prefix: str = "") -> Record:
    """With a warning for each guess that the files do not settle."""
    record = read_files(paths, options, prefix)
    for guess in record.guesses:
        if guess.doubtful:
            terminal.warning(f"{record.name}: {doubt(guess, prefix)}")
    return record
