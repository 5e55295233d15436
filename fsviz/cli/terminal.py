"""All that the commands print goes through here, where control characters are spelled out."""

import errno
import re
import shlex
import shutil
import sys
import textwrap
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import click

from fsviz.charts.text import visible

WIDEST = 100
_PLAIN = re.compile(r"[\w.:/\\-]+")


def width() -> int:
    return max(40, min(shutil.get_terminal_size((WIDEST, 0)).columns - 1, WIDEST))


@contextmanager
def printing() -> Iterator[None]:
    """Windows calls a write to a closed pipe an invalid argument."""
    try:
        yield
    except OSError as error:
        if error.errno == errno.EINVAL:
            raise BrokenPipeError from error
        raise


@printing()
def say(text: str, *, lead: str = "", **style: Any) -> None:
    """Print a paragraph, wrapped to hang under `lead`; `style` is as for `click.style`."""
    lines = textwrap.wrap(
        visible(text),
        width(),
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,  # FT-204 stays whole
    )
    click.secho("\n".join(lines), **style)


@printing()
def blank_line() -> None:
    click.echo()


def heading(text: str) -> None:
    blank_line()
    say(text, bold=True)


def bullets(title: str, items: Sequence[str], most: int | None = None) -> None:
    if items:
        heading(title)
    shown = items[:most]
    for item in shown:
        say(item, lead="  - ")
    if len(items) > len(shown):
        say(f"And {len(items) - len(shown):,} more.", lead="  - ")


@printing()
def table(header: Sequence[str], rows: Sequence[Sequence[str]], right: Collection[int]) -> None:
    """Print aligned columns; those numbered in `right` hold numbers."""
    cells = [[visible(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for position, row in enumerate(cells):
        padded = (
            cell.rjust(size) if column in right else cell.ljust(size)
            for column, (cell, size) in enumerate(zip(row, widths, strict=True))
        )
        click.secho(f"  {'  '.join(padded)}".rstrip(), dim=position == 0)


def shell_words(*words: object) -> str:
    """Words quoted so that they can be pasted into this system's shell."""
    if sys.platform != "win32":
        return shlex.join(map(str, words))
    # Double quotes serve cmd and PowerShell alike. The latter takes a bare comma for a list.
    quoted = ('"{}"'.format(str(word).replace('"', '""')) for word in words)
    return " ".join(word[1:-1] if _PLAIN.fullmatch(word[1:-1]) else word for word in quoted)


def remark(text: str) -> None:
    """Tell the person, not the program that reads standard output."""
    _tell(visible(text))


def warning(text: str) -> None:
    _tell(click.style("Warning: ", fg="yellow", bold=True) + visible(text))


def error(text: str) -> None:
    _tell(click.style("Error: ", fg="red", bold=True) + visible(text))


def _tell(line: str) -> None:
    with suppress(OSError):  # a log that is full or closed must not cost the result
        click.echo(line, err=True)
