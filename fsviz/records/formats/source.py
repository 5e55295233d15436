"""Getting the bytes of paths, folders and uploads. Nothing is fetched, and nothing is written."""

import io
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.names import distinct_names, quoted
from fsviz.wording import counted

_PIECE_BYTES = 2**24
_HIDDEN = re.compile(r"(?i)(^|/)(\.[^./]|~\$|__MACOSX/|thumbs\.db$|desktop\.ini$)")
_PROSE = re.compile(r"(?i)(^|/)[^/]*(readme|licen[cs]e)[^/]*$")


@dataclass(frozen=True)
class File:
    name: str
    content: bytes = field(default=b"", repr=False)
    left_out: str = ""  # the reason, if it is not to be read


Source: TypeAlias = str | os.PathLike[str] | bytes | BinaryIO | File


def load(source: Source | Sequence[Source]) -> tuple[list[File], str]:
    """The files, each under a name of its own, and what to call them all."""
    sources = list(source) if isinstance(source, list | tuple) else [source]
    paths = [os.fspath(each) for each in sources if isinstance(each, str | os.PathLike)]
    loader = _Loader(_shared_folder(paths))
    files = [file for each in sources for file in loader.files(each)]
    if not files:
        raise InputError("There is no file to read. Give one or more, or a folder that has some.")
    if len(files) > 1:
        names = distinct_names(file.name or f"file {place}" for place, file in enumerate(files, 1))
        files = [replace(file, name=name) for file, name in zip(files, names, strict=True)]
    return files, Path(paths[0]).absolute().name if len(sources) == len(paths) == 1 else title(
        files
    )


def title(files: Sequence[File]) -> str:
    others = f" and {counted(len(files) - 1, 'other file')}" if len(files) > 1 else ""
    return files[0].name + others


def passed_over(name: str) -> str:
    """Why a file in a folder or an archive is not even opened, or ""."""
    if _HIDDEN.search(name):
        return "It is a hidden file."
    return "By its name, it holds no readings." if _PROSE.search(name) else ""


def in_natural_order(name: str) -> list[str]:
    """A sort key that puts "day 9" before "day 10"."""
    return [each.zfill(20) if each.isdigit() else each for each in re.split(r"(\d+)", name.lower())]


def read_at_most(stream: BinaryIO, size: int) -> bytes:
    """In pieces, because `read(size)` reserves `size` bytes however short the stream is."""
    pieces = []
    while size > 0 and (piece := stream.read(min(size, _PIECE_BYTES))):
        if isinstance(piece, str):
            raise InputError("The file is open as text. Open it in binary mode, or give its path.")
        pieces.append(piece)
        size -= len(piece)
    return b"".join(pieces)


@dataclass
class _Loader:
    """Counts what it has loaded, since the limits hold for the sum."""

    folder: str  # paths are named from here down
    count: int = 0
    size: int = 0
    uploaded: int = 0

    def files(self, source: Any) -> Iterator[File]:
        is_path = isinstance(source, str | os.PathLike)
        for file in self._at(os.fspath(source)) if is_path else [self._upload(source)]:
            self.count, self.size = self.count + 1, self.size + len(file.content)
            limits.check_files(self.count)
            limits.check_unpacked(self.size)
            yield file

    def _at(self, path: str) -> Iterator[File]:
        if re.match(r"[A-Za-z][\w+.-]+://", path):
            raise InputError(
                f"{quoted(path)} is a URL, and none is fetched. Download the file first."
            )
        with _explaining(path):
            is_folder, whole = Path(path).is_dir(), str(Path(path).absolute())
            name = whole.removeprefix(self.folder).replace(os.sep, "/").lstrip("/")
            yield from (
                self._in_folder(path, f"{name}/" if name else "")
                if is_folder
                else [self._on_disk(path, name)]
            )

    def _in_folder(self, folder: str, prefix: str) -> Iterator[File]:
        with os.scandir(folder) as found:
            entries = sorted(found, key=lambda each: in_natural_order(each.name))
        for entry in entries:
            name = prefix + entry.name
            if reason := passed_over(entry.name):
                yield File(name, left_out=reason)
            elif entry.is_dir(follow_symlinks=False):
                yield from self._in_folder(entry.path, f"{name}/")
            elif entry.is_file():
                yield self._on_disk(entry.path, name)
            else:
                yield File(name, left_out="It is a link or a device, and no file.")

    def _on_disk(self, path: str, name: str) -> File:
        with _explaining(path), io.FileIO(path) as file:
            size = os.fstat(file.fileno()).st_size  # a pipe doesn't tell its own
            limits.check_unpacked(self.size + size)
            content = file.readall() if size else read_at_most(file, limits.UNPACKED_BYTES + 1)
        return File(name, content)

    def _upload(self, source: Any) -> File:
        if isinstance(source, bytes | bytearray | memoryview):
            source = File("", bytes(source))
        elif hasattr(source, "read"):
            if getattr(source, "seekable", bool)():
                source.seek(0)  # an upload is read again whenever an option changes
            content = read_at_most(source, limits.UPLOAD_BYTES + 1 - self.uploaded)
            source = File(Path(str(getattr(source, "name", ""))).name, content)
        if not isinstance(source, File):
            raise InputError(
                f"A {type(source).__name__} is not a file. "
                "Give a path, bytes, an open binary file, or a list of those."
            )
        self.uploaded += len(source.content)
        limits.check_upload(self.uploaded)
        return source


def _shared_folder(paths: list[str]) -> str:
    places = [Path(path).absolute() for path in paths]
    try:
        if len(places) == 1 and places[0].is_dir():
            return str(places[0])
        return os.path.commonpath([place.parent for place in places])
    except (OSError, ValueError):  # no paths, or on several drives
        return ""


@contextmanager
def _explaining(path: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot open {path[-200:]!r}: {cause}. Check the path.") from None
