"""A file that grows and is rotated, or a folder of them. A file is known by its inode."""

import hashlib
import os
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, BinaryIO

from fsviz.errors import InputError
from fsviz.feeds.inbox import Inbox
from fsviz.feeds.messages import MOST_BYTES, Item, Message, Remark
from fsviz.feeds.sources.lines import Layout, messages_of
from fsviz.records import read
from fsviz.storage import Document

POLL = 0.2  # seconds
CHUNK, FINGERPRINT = MOST_BYTES, 256  # bytes
UNFINISHED = (".part", ".tmp", ".crdownload", "~")


@dataclass(eq=False)
class Place:
    """How far one file has been read."""

    layout: Layout
    offset: int = 0
    fingerprint: str = ""  # of the bytes just before the offset, which a rewritten file lacks
    size: int = -1  # when it was last looked at
    modified: int = 0


@dataclass(eq=False)
class Files:
    path: Path
    options: dict[str, Any]
    _places: dict[str, Place] = field(default_factory=dict)  # the last one read is last

    def follow(self, inbox: Inbox, position: Document) -> None:
        for key, saved in position.items():
            self._places[key] = Place(**saved | {"layout": Layout(**saved["layout"])})
        while not inbox.stopping.is_set():
            for items in self.news():
                places = self._places.items()
                position = {key: vars(p) | {"layout": vars(p.layout)} for key, p in places}
                inbox.put(items, deepcopy(position))
                if inbox.stopping.is_set():
                    return
            inbox.stopping.wait(POLL)

    def news(self) -> Iterator[list[Item]]:
        """The rest of the files that it knows, and then the new ones by their first times."""
        try:
            present = self._present()
        except OSError:  # a share that is away for now; its silence will be reported
            return
        new = sorted(present.keys() - self._places.keys(), key=lambda key: self._rank(present[key]))
        for key in [*(key for key in self._places if key in present), *new]:
            try:
                if key in new and (torn := self._torn(present)):
                    yield torn
                yield from self._read(key, present[key])
            except OSError:  # rotated or removed just now: the next round will see
                return
        *gone, _ = [*self._places] or [""]  # the last one may lend its layout
        for key in set(gone) - present.keys():
            del self._places[key]

    def _present(self) -> dict[str, Path]:
        is_folder, found = self.path.is_dir(), {}
        for path in (self.path if is_folder else self.path.parent).iterdir():
            if path.is_file():
                key = str(path.stat().st_ino or path.name)
                is_whole = not path.name.startswith(".") and not path.name.endswith(UNFINISHED)
                if key in self._places or (is_whole if is_folder else path == self.path):
                    found[key] = path
        return found

    def _rank(self, path: Path) -> tuple[float, str]:
        try:
            with path.open("rb") as file:
                items = Layout(self.options).items(file.read(4096).split(b"\n")[:-1]) or []
        except (OSError, InputError):
            items = []
        times = (item.time for item in items if isinstance(item, Message) and item.time)
        return next(times, float("inf")), path.name

    def _torn(self, present: dict[str, Path]) -> list[Item]:
        """A file that another has followed will not finish its last line."""
        last = next(reversed(self._places), "")
        if last in present and 0 < (place := self._places[last]).offset < place.size:
            return [Remark("half_written", f"{present[last].name} ends in the middle of a line.")]
        return []

    def _read(self, key: str, path: Path) -> Iterator[list[Item]]:
        status, place = path.stat(), self._places.get(key)
        if place and (place.offset, place.modified) == (status.st_size, status.st_mtime_ns):
            return
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            if str(status.st_ino or path.name) != key:
                return
            if not place or _fingerprint(file, place.offset) != place.fingerprint:
                place = self._start(key, file)
            was_still = place.size == status.st_size
            place.size, place.modified = status.st_size, status.st_mtime_ns
            file.seek(0)
            is_text = _is_text(file.read(FINGERPRINT))
            while place.offset < place.size:
                file.seek(place.offset if is_text else 0)
                if is_text:
                    taken, items = _of_lines(file.read(CHUNK), place.layout, path.name)
                elif was_still:
                    taken, items = place.size - place.offset, self._of_whole(file.read(), path.name)
                if not (is_text or was_still) or not taken:
                    return
                place.offset += taken
                place.fingerprint = _fingerprint(file, place.offset)
                self._places[key] = self._places.pop(key)
                yield items

    def _start(self, key: str, file: BinaryIO) -> Place:
        """A rotated log may go on without a header, and then has the columns of the last."""
        earlier = [place.layout for place in self._places.values() if place.layout.head]
        file.seek(0)
        first, layout = file.readline(CHUNK), Layout(self.options)
        if earlier and earlier[-1].continues(first):
            layout = replace(earlier[-1])
        place = Place(layout, fingerprint=_fingerprint(file, 0))
        if first.endswith(b"\n") or not _is_text(first):
            self._places[key] = place
        return place

    def _of_whole(self, content: bytes, name: str) -> list[Item]:
        """A workbook, say. It is read once it has stopped growing."""
        try:
            return messages_of(read(content, name=name, **self.options))
        except InputError as error:
            return [Remark("unreadable", f"{name}: {error}")]


def _of_lines(content: bytes, layout: Layout, name: str) -> tuple[int, list[Item]]:
    """How many of the bytes it took: none of a line that is still being written."""
    whole, end, _ = content.rpartition(b"\n")
    if not end:
        is_endless = len(content) == CHUNK
        return is_endless * CHUNK, [Remark("malformed", f"A line of {name} does not end.")]
    try:
        items = layout.items(whole.split(b"\n"))
    except InputError as error:
        items = [Remark("unreadable", f"{name}: {error}")]
    return (0, []) if items is None else (len(whole) + 1, items)


def _is_text(start: bytes) -> bool:
    return b"\0" not in start and not start.startswith((b"PK", b"PAR1", b"\x1f\x8b", b"BZh"))


def _fingerprint(file: BinaryIO, offset: int) -> str:
    file.seek(max(offset - FINGERPRINT, 0))
    return hashlib.sha256(file.read(min(offset, FINGERPRINT))).hexdigest()
