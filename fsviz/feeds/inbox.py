"""Hands a source's deliveries from its thread to the watch, and keeps them safe meanwhile."""

import json
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from fsviz.feeds.messages import Item, Message, Remark
from fsviz.storage import Document, replace_file

MOST_WAITING = 20_000  # items; beyond them the source has to wait
MOST_TAKEN = 2000


class Delivery(NamedTuple):
    number: int
    items: list[Item]
    position: Document | None  # from which the source could deliver the rest again


class Inbox:
    """What a source cannot deliver again is written to the `journal` before it is accepted."""

    def __init__(self, journal: Path | None = None, taken: int = 0) -> None:
        self.stopping = threading.Event()
        self._journal, self._changed = journal, threading.Condition()
        self._waiting = deque(one for one in self._journalled() if one.number > taken)
        self._count = sum(len(one.items) for one in self._waiting)
        self._number = self._waiting[-1].number if self._waiting else taken
        self._ended, self._failure = False, list[BaseException]()
        self.forget_taken()

    def put(self, items: list[Item], position: Document | None = None) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._count < MOST_WAITING or self.stopping.is_set())
            self._number += 1
            delivery = Delivery(self._number, items, position)
            if self._journal and position is None:
                with self._journal.open("ab") as file:
                    file.write(_line(delivery))
            self._waiting.append(delivery)
            self._count += len(items)
            self._changed.notify_all()

    def end(self, failure: BaseException | None = None) -> None:
        with self._changed:
            self._ended = True
            self._failure += [failure] if failure else []
            self._changed.notify_all()

    def stop(self) -> None:
        with self._changed:
            self.stopping.set()
            self._changed.notify_all()

    def take(self, seconds: float) -> list[Delivery] | None:
        """What arrives within so long; None once the source has ended and all is taken."""
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self._ended, seconds)
            if self._ended and not self._waiting:
                for failure in self._failure:
                    raise failure
                return None
            taken, goal = [], self._count - MOST_TAKEN
            while self._waiting and self._count > goal:
                taken.append(self._waiting.popleft())
                self._count -= len(taken[-1].items)
            self._changed.notify_all()
            return taken

    def forget_taken(self) -> None:
        """Once the saved state has taken them in."""
        with self._changed:
            if self._journal:
                unsafe = (one for one in self._waiting if one.position is None)
                replace_file(self._journal, b"".join(map(_line, unsafe)))

    def _journalled(self) -> Iterator[Delivery]:
        exists = self._journal and self._journal.exists()
        for line in self._journal.read_bytes().splitlines() if self._journal and exists else []:
            with suppress(ValueError):  # the last line, if a kill cut it off
                number, messages = json.loads(line)
                yield Delivery(number, [Message(*fields) for fields in messages], None)


def _line(delivery: Delivery) -> bytes:
    messages = [item for item in delivery.items if not isinstance(item, Remark)]
    return json.dumps([delivery.number, messages]).encode() + b"\n"
