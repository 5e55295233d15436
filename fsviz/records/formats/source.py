"""Getting the bytes of a path or an upload. Nothing is fetched, and nothing is written."""

import re
from os import PathLike, fspath
from pathlib import Path
from typing import BinaryIO, TypeAlias

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.names import quoted

Source: TypeAlias = str | PathLike[str] | bytes | BinaryIO

_PIECE_BYTES = 2**24


def load(source: Source) -> tuple[bytes, str]:
    """The content, and the file's name if it has one."""
    if isinstance(source, str | PathLike):
        return _load_path(fspath(source)), Path(source).name
    if isinstance(source, bytes | bytearray | memoryview):
        _check_upload(len(source))
        return bytes(source), ""
    if not hasattr(source, "read"):
        raise InputError(
            f"A {type(source).__name__} is not a file. Give a path, bytes or an open binary file."
        )
    if getattr(source, "seekable", bool)():
        source.seek(0)  # an upload is read again whenever an option changes
    content = read_at_most(source, limits.UPLOAD_BYTES + 1)
    _check_upload(len(content))
    return content, Path(str(getattr(source, "name", ""))).name


def read_at_most(stream: BinaryIO, size: int) -> bytes:
    """In pieces, because `read(size)` reserves `size` bytes however short the stream is."""
    pieces = []
    while size > 0 and (piece := stream.read(min(size, _PIECE_BYTES))):
        if isinstance(piece, str):
            raise InputError("The file is open as text. Open it in binary mode, or give its path.")
        pieces.append(piece)
        size -= len(piece)
    return b"".join(pieces)


def _load_path(path: str) -> bytes:
    if re.match(r"[A-Za-z][\w+.-]+://", path):
        raise InputError(f"{quoted(path)} is a URL, and none is fetched. Download the file first.")
    try:
        limits.check_unpacked(Path(path).stat().st_size)
        with Path(path).open("rb") as file:
            regular = Path(path).is_file()  # a pipe doesn't tell its size
            content = file.read() if regular else read_at_most(file, limits.UNPACKED_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot open {path[-200:]!r}: {cause}. Check the path.") from None
    limits.check_unpacked(len(content))
    return content


def _check_upload(size: int) -> None:
    if size > limits.UPLOAD_BYTES:
        raise InputError(
            f"The upload is larger than {limits.UPLOAD_BYTES / 2**20:g} MB, which is the limit. "
            "Compress it with zip or gzip, or export a shorter period."
        )
