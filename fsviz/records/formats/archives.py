"""Opening zip, tar, gzip, bzip2 and xz in memory, within the limit on the unpacked size."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.formats.source import File, in_natural_order, passed_over, read_at_most
from fsviz.records.names import find, name_key

ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")

_STREAMS: dict[re.Pattern[bytes], Callable[[io.BytesIO], Any]] = {
    re.compile(rb"\x1f\x8b"): gzip.open,
    re.compile(rb"BZh[1-9]1AY&SY"): bz2.open,
    re.compile(rb"\xfd7zXZ"): lzma.open,
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TAR_SIGNATURES = (b"ustar\0", b"ustar ")
# zipfile unpacks the other methods without regard to the declared size.
_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_MOST_LAYERS = 3
_KEPT_UNCOUNTED = 2**27
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    OverflowError,
    NotImplementedError,
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
)


class _Member(NamedTuple):
    name: str
    read: Callable[[], bytes]


def unpack(given: list[File], wanted: str | None) -> tuple[list[File], list[str]]:
    """The files inside any layers of packing, or just the one `wanted`; and the names of all."""
    unpacker = _Unpacker(wanted, bare_names=len(given) == 1)
    files = [inner for file in given for inner in unpacker.given(file)]
    if not wanted or not unpacker.names:
        return files, unpacker.names
    name = find(wanted, unpacker.names, "member")
    return [file for file in files if file.name == name][:1] or files, unpacker.names


@dataclass
class _Unpacker:
    """Counts what it has unpacked, since the limits hold for the sum."""

    wanted: str | None
    bare_names: bool  # a lone archive's name need not stand before those of its files
    names: list[str] = field(default_factory=list)
    size: int = 0

    def given(self, file: File) -> Iterator[File]:
        if self.bare_names and not file.left_out:
            return self._opened(file.name, file.content, layer=0, prefix="")
        return self._member(_Member(file.name, lambda: file.content), 0, file.left_out)

    def _member(self, member: _Member, layer: int, left_out: str) -> Iterator[File]:
        self.names.append(member.name)
        limits.check_files(len(self.names))
        if self.wanted and not f"{name_key(self.wanted)}/".startswith(f"{name_key(member.name)}/"):
            return
        if left_out and not (self.wanted and layer):
            yield File(member.name, left_out=left_out)
            return
        try:
            yield from self._opened(member.name, _undamaged(member.read), layer, f"{member.name}/")
        except limits.TooLargeError:
            raise
        except InputError as error:
            yield File(member.name, left_out=str(error))

    def _opened(self, name: str, content: bytes, layer: int, prefix: str) -> Iterator[File]:
        opener = next((each for mark, each in _STREAMS.items() if mark.match(content)), None)
        members = None if opener else _undamaged(partial(self._members, content))
        if opener is None and members is None:
            self.size += len(content)
            limits.check_unpacked(self.size)
            yield File(name, content)
        elif layer == _MOST_LAYERS:
            raise InputError(
                "The file is an archive inside several other archives. Unpack it first."
            )
        elif opener:
            inner = _undamaged(lambda: self._inflated(opener(io.BytesIO(content))))
            yield from self._opened(name, inner, layer + 1, prefix)
        elif not members:
            raise InputError("The archive is empty. Export the readings again.")
        members = members or []
        for member in sorted(members, key=lambda each: in_natural_order(each.name)):
            left_out = passed_over(member.name) if len(members) > 1 else ""
            yield from self._member(member._replace(name=prefix + member.name), layer + 1, left_out)

    def _members(self, content: bytes) -> list[_Member] | None:
        """None unless this is an archive. A workbook stays as it is."""
        if content[257:263] in _TAR_SIGNATURES:
            tar = tarfile.open(fileobj=io.BytesIO(content), mode="r:")  # noqa: SIM115
            entries = list(islice(tar, limits.FILES + 1))
            limits.check_files(len(entries))
            return [
                _Member(each.name, partial(self._from_tar, tar, each))
                for each in entries
                if each.isfile()
            ]
        if not content.startswith(ZIP_SIGNATURES):
            return None
        archive = zipfile.ZipFile(io.BytesIO(content))
        if _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
            return [
                _Member(each.filename, partial(self._from_zip, archive, each))
                for each in archive.infolist()
                if not each.filename.endswith("/")
            ]
        self.size += sum(part.file_size for part in archive.infolist())
        return None

    def _from_tar(self, archive: tarfile.TarFile, member: tarfile.TarInfo) -> bytes:
        limits.check_unpacked(self.size + member.size)
        return self._inflated(archive.extractfile(member))

    def _from_zip(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
        limits.check_unpacked(self.size + member.file_size)
        if member.flag_bits & 1 or member.compress_type not in _ZIP_METHODS:
            raise InputError("The archive is encrypted or unusually compressed. Unpack it first.")
        return self._inflated(archive.open(member))

    def _inflated(self, stream: Any) -> bytes:
        """A large stream is measured before it is kept, so that refusing a bomb takes no memory."""
        with stream:
            content = read_at_most(stream, _KEPT_UNCOUNTED)
            size = len(content)
            while piece := stream.read(2**20):
                size += len(piece)
                limits.check_unpacked(self.size + size)
            if size == len(content):
                return content
            stream.seek(0)
            return stream.read(size)


def _undamaged(step: Callable[[], Any]) -> Any:
    try:
        return step()
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("The archive is damaged or cut off. Copy or export it again.") from None
