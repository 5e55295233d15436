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
from contextlib import contextmanager
from itertools import islice
from pathlib import PurePosixPath
from typing import Any

from fsviz.errors import InputError
from fsviz.records import limits
from fsviz.records.account import Account
from fsviz.records.formats.source import read_at_most
from fsviz.records.names import find, quoted

ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")

_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TABLE_NAME = re.compile(r"(?i)(?!.*readme).*\.(csv|tsv|txt|dat|xls.?|ods|parquet|(nd)?jsonl?|gz)")
_TAR_SIGNATURES = (b"ustar\0", b"ustar ")
# zipfile unpacks the other methods without regard to the declared size.
_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_MOST_LAYERS = 3
_MOST_MEMBERS = 10_000
_KEPT_UNCOUNTED = 2**27
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    OverflowError,
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
)


def unpack(content: bytes, account: Account) -> bytes:
    """The file inside any layers of compression. A workbook stays as it is."""
    for _ in range(_MOST_LAYERS + 1):
        with _damage_refused():
            inner = _open_layer(content, account)
        if inner is None:
            return content
        content = inner
    raise InputError("The file is an archive inside several other archives. Unpack it first.")


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, NotImplementedError):
        raise InputError("The archive is damaged or cut off. Copy or export it again.") from None


def _open_layer(content: bytes, account: Account) -> bytes | None:
    for signature, opener in _STREAMS.items():
        if re.match(signature, content):
            return _inflate(opener(io.BytesIO(content)))
    if content.startswith(ZIP_SIGNATURES):
        return _open_zip(content, account)
    return _open_tar(content, account) if content[257:263] in _TAR_SIGNATURES else None


def _open_tar(content: bytes, account: Account) -> bytes:
    with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
        files = {each.name: each for each in islice(archive, _MOST_MEMBERS) if each.isfile()}
        member = files[_choose_member({name: each.size for name, each in files.items()}, account)]
        limits.check_unpacked(member.size)
        return _inflate(archive.extractfile(member))


def _open_zip(content: bytes, account: Account) -> bytes | None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if not _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
            limits.check_unpacked(sum(part.file_size for part in archive.infolist()))
            return None
        sizes = {each.filename: each.file_size for each in archive.infolist()}
        member = archive.getinfo(_choose_member(sizes, account))
        limits.check_unpacked(member.file_size)
        if member.flag_bits & 1 or member.compress_type not in _ZIP_METHODS:
            raise InputError("The archive is encrypted or unusually compressed. Unpack it first.")
        return _inflate(archive.open(member))


def _inflate(stream: Any) -> bytes:
    """A large stream is measured before it is kept, so that refusing a bomb takes no memory."""
    with stream:
        content = read_at_most(stream, _KEPT_UNCOUNTED)
        size = len(content)
        while piece := stream.read(2**20):
            size += len(piece)
            limits.check_unpacked(size)
        limits.check_unpacked(size)
        if size == len(content):
            return content
        stream.seek(0)
        return stream.read(size)


def _choose_member(sizes: dict[str, int], account: Account) -> str:
    files = [name for name in sizes if sizes[name] and PurePosixPath(name).name[:1] != "."]
    if not files:
        raise InputError("The archive is empty. Export the readings again.")
    tables = [name for name in files if _TABLE_NAME.fullmatch(name)] or files
    largest = max(tables, key=sizes.__getitem__)
    reason = f"Read {quoted(largest)} from the archive"
    reason += f", the largest of {len(tables)} files." if len(tables) > 1 else "."
    chosen = account.settle("member", largest, reason, tables, doubtful=len(tables) > 1)
    return find(chosen, files, "member")
