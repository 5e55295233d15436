"""Files that are either whole or as they were, and that hold nothing but plain data."""

import io
import json
import os
import secrets
import shutil
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from fsviz.errors import InputError

Document: TypeAlias = dict[str, Any]

_ARRAY = "$array"  # in the JSON, the key that stands for a member of the archive
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, MemoryError, RuntimeError, OverflowError)
_NONSENSE = (ValueError, LookupError, TypeError, AttributeError)


def replace_file(target: Path, content: bytes) -> None:
    """Write beside the file, then put the result in its place in one step."""
    draft = target.with_name(f".fsviz-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


@dataclass(frozen=True)
class Archive:
    """A versioned ZIP of one JSON document, with each array in it as a member of its own."""

    format: str
    version: int
    noun: str  # what a person calls such a file
    most_bytes: int  # unpacked

    def pack(self, document: Document) -> bytes:
        arrays: dict[str, Any] = {}

        def set_aside(value: np.ndarray | np.generic) -> Any:
            if isinstance(value, np.generic):
                return value.item()
            arrays[name := str(len(arrays))] = value
            return {_ARRAY: name}

        stamped = {"format": self.format, "format_version": self.version, **document}
        text, content = json.dumps(stamped, default=set_aside), io.BytesIO()
        np.savez(content, allow_pickle=False, **arrays)
        with zipfile.ZipFile(content, "a") as archive:
            archive.writestr("document.json", text)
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
            taken: set[str] = set()

            def with_array(fields: Mapping[str, Any]) -> Any:
                if fields.keys() != {_ARRAY}:
                    return fields
                if fields[_ARRAY] in taken:  # or a small file could fill the memory
                    raise ValueError
                taken.add(fields[_ARRAY])
                member = io.BytesIO(archive.read(f"{fields[_ARRAY]}.npy"))
                return np.lib.format.read_array(member, allow_pickle=False)

            document: Document = json.loads(archive.read("document.json"), object_hook=with_array)
        if document["format"] != self.format:
            raise ValueError
        if document["format_version"] > self.version:
            raise InputError(f"{name} was saved by a newer fsviz. Upgrade to open it.")
        return document

    def _check_size(self, size: int, name: str) -> None:
        if size > self.most_bytes:
            raise InputError(
                f"{name} holds more than {self.most_bytes / 1e6:,.0f} MB, too much for a "
                f"{self.noun}. Check that it is the right file."
            )
