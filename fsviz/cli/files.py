"""Writing files so that each is either whole or as it was, and no input is ever lost."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fsviz.cli import terminal
from fsviz.cli.flags import STANDARD_STREAM
from fsviz.errors import InputError
from fsviz.storage import replace_file


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before the long work, what could not or must not be written after it."""
    taken = {path: "it is an input" for path in inputs if path != STANDARD_STREAM}
    for path in outputs:
        with _explaining(path):
            if path == STANDARD_STREAM or _is_stream(path):
                continue
            clashes = (reason for other, reason in taken.items() if _would_replace(path, other))
            if reason := next(clashes, "") or _obstacle(_real(path)):
                raise _refusal(path, reason)
        taken[path] = "it is named for two outputs"


def write_whole(path: Path, content: bytes) -> None:
    if path == STANDARD_STREAM:
        _print(content)
        return
    with _explaining(path):
        if _is_stream(path):
            path.write_bytes(content)
        else:
            replace_file(_real(path), content)


@terminal.printing()
def _print(content: bytes) -> None:
    # Under `python -u`, a write may take only a part without a word.
    rest = memoryview(content)
    while rest:
        rest = rest[sys.stdout.buffer.write(rest) :]
    sys.stdout.buffer.flush()


def _real(path: Path) -> Path:
    """What a link points at: the link itself is to stay a link."""
    return Path(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/stdout, is written to and never replaced."""
    return path.is_fifo() or path.is_char_device()


def _would_replace(one: Path, other: Path) -> bool:
    if other.is_dir():
        return one.exists() and _real(one).is_relative_to(_real(other))
    return one.samefile(other) if one.exists() and other.exists() else _real(one) == _real(other)


def _obstacle(target: Path) -> str:
    if target.is_dir():
        return "it is a folder"
    if not target.parent.is_dir():
        return "its folder does not exist"
    if not os.access(target.parent, os.W_OK):
        return "its folder is read-only"
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        return "it is read-only"
    return ""


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _refusal(path, str(error.strerror).lower()) from None


def _refusal(path: Path, reason: str) -> InputError:
    return InputError(f"Cannot write {path}: {reason}. Choose another name or place.")
