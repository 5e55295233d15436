"""The reader's overrides as flags, and reading a file that the command line names."""

import re
import sys
from pathlib import Path
from typing import Any

from fsviz.cli import terminal
from fsviz.cli.flags import STANDARD_STREAM, Flag, explained, joined, several
from fsviz.errors import InputError
from fsviz.records import READ_OPTIONS, Guess, ReadOptions, Record, read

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


def read_file(path: Path, options: ReadOptions, prefix: str = "") -> Record:
    """A refusal names the file, since a command may read two."""
    overrides: dict[str, Any] = options.to_dict()
    piped = path == STANDARD_STREAM
    name = "standard input" if piped else path.name
    try:
        return read(sys.stdin.buffer.read() if piped else path, name=name, **overrides)
    except InputError as error:
        message = with_flags(str(error), prefix)
        if name not in message:
            message = f"{name}: {message}"
        if prefix and overrides:
            message += f" A reading flag holds for both files, unless --{prefix}FLAG overrides it."
        raise InputError(message) from None
