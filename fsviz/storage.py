"""Files that are either whole or as they were, and that hold nothing but plain data."""

import hashlib
import io
import json
import os
import secrets
import shutil
import sys
import time
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tokenize import TokenError
from typing import Any, TypeAlias

import numpy as np

from fsviz.errors import InputError

Document: TypeAlias = dict[str, Any]

DRAFTS = ".fsviz-*.part"  # files that are still being written
_ARRAY = "$array"  # in the JSON, the key that stands for a member of the archive
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, MemoryError, RuntimeError, OverflowError)
# NumPy reads an array's header as Python, which may fail in the last two ways.
_NONSENSE = (ValueError, LookupError, TypeError, AttributeError, SyntaxError, TokenError)
_PACKINGS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_SEAL_BYTES = 64
_MOST_JSON_BYTES = 200_000_000  # parsed, it takes many times as much
_SAMPLE_CELLS = 20_000
_PAUSES = (0.02, 0.1, 0.2, 0.5, 1, 1, 2) if sys.platform == "win32" else ()  # seconds


def replace_file(target: Path, content: bytes) -> None:
    """Write beside the file, then put the result in its place in one step."""
    draft = target.with_name(DRAFTS.replace("*", secrets.token_hex(6)))
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _move(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _move(draft: Path, target: Path) -> None:
    """Windows refuses while either is open, as in the Live page or in a virus scanner."""
    for pause in _PAUSES:
        try:
            draft.replace(target)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    draft.replace(target)


@dataclass(frozen=True)
class Archive:
    """A versioned ZIP of one JSON document, with each array in it as a member of its own."""

    format: str
    version: int
    noun: str  # what a person calls such a file
    most_bytes: int  # unpacked
    sealed: bool = False  # for a file that travels: compressed, and ending in its own SHA-256

    def pack(self, document: Document) -> bytes:
        arrays: dict[str, np.ndarray] = {}

        def set_aside(value: np.ndarray | np.generic | date) -> Any:
            if isinstance(value, date):
                return value.isoformat()
            if isinstance(value, np.generic):
                return value.item()
            arrays[name := str(len(arrays))] = value
            return {_ARRAY: name}

        stamped = {"format": self.format, "format_version": self.version, **document}
        text, content = json.dumps(stamped, default=set_aside), io.BytesIO()
        if sum(array.nbytes + 128 for array in arrays.values()) + len(text) > self.most_bytes:
            raise InputError(
                f"A {self.noun} holds up to {self.most_bytes / 1e6:,.0f} MB, and this would take "
                "more. Use fewer rows or sensors."
            )
        with zipfile.ZipFile(content, "w", compresslevel=1) as archive:
            for name, array in arrays.items():
                archive.compression = _PACKINGS[self.sealed and _shrinks(array)]
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, array, allow_pickle=False)
            archive.writestr("document.json", text, _PACKINGS[self.sealed])
            archive.comment = bytes(_SEAL_BYTES * self.sealed)
        if self.sealed:
            with content.getbuffer() as whole:
                whole[-_SEAL_BYTES:] = _seal(whole)
        return content.getvalue()

    @contextmanager
    def unpacked(self, content: bytes, name: str) -> Iterator[Document]:
        """Whatever goes wrong in making sense of the document is blamed on the file."""
        try:
            yield self._document(content, name)
        except InputError:
            raise
        except (*_DAMAGE, *_NONSENSE):
            raise InputError(
                f"{name} is cut off, altered, or no {self.noun}. Use an intact copy."
            ) from None

    def write(self, path: Path, document: Document) -> None:
        try:
            replace_file(path, self.pack(document))
        except OSError as error:
            raise InputError(f"Cannot write {path}: {error.strerror}. Save it elsewhere.") from None

    @contextmanager
    def read(self, path: Path) -> Iterator[Document]:
        try:
            with path.open("rb") as file:
                self._check_size(os.fstat(file.fileno()).st_size, str(path))
                content = file.read()
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}. Check the name.") from None
        with self.unpacked(content, str(path)) as document:
            yield document

    def _document(self, content: bytes, name: str) -> Document:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            self._check_size(sum(member.file_size for member in archive.infolist()), name)
            if any(member.compress_type not in _PACKINGS for member in archive.infolist()):
                raise ValueError
            taken: set[str] = set()

            def with_array(fields: Mapping[str, Any]) -> Any:
                if fields.keys() != {_ARRAY}:
                    return fields
                if fields[_ARRAY] in taken:  # or a small file could fill the memory
                    raise ValueError
                taken.add(fields[_ARRAY])
                with archive.open(f"{fields[_ARRAY]}.npy") as member:
                    return np.lib.format.read_array(member, allow_pickle=False)

            with archive.open("document.json") as text:
                document: Document = json.loads(text.read(_MOST_JSON_BYTES), object_hook=with_array)
        if document["format"] != self.format:
            raise ValueError
        if document["format_version"] > self.version:
            raise InputError(f"{name} was saved by a newer fsviz. Upgrade to open it.")
        if self.sealed and content[-_SEAL_BYTES:] != _seal(memoryview(content)):
            raise ValueError
        return document

    def _check_size(self, size: int, name: str) -> None:
        if size > self.most_bytes:
            raise InputError(
                f"{name} holds more than {self.most_bytes / 1e6:,.0f} MB, too much for a "
                f"{self.noun}. Check that it is the right file."
            )


def _seal(content: memoryview) -> bytes:
    return hashlib.sha256(content[:-_SEAL_BYTES]).hexdigest().encode()


def _shrinks(array: np.ndarray) -> bool:
    """Readings with few digits do. Noise takes ten times as long to pack, and stays as large."""
    cells = array.T if array.flags.f_contiguous else array
    runs = np.linspace(0, cells.size, 8, endpoint=False, dtype=int)
    sample = b"".join(cells.flat[start : start + _SAMPLE_CELLS].tobytes() for start in runs)
    return len(zlib.compress(sample, 1)) < 0.8 * len(sample)
