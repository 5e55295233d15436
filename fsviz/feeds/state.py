"""All that a watch needs to go on after a kill, and all that the Live page shows of it."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from filelock import FileLock, Timeout

from fsviz.errors import InputError
from fsviz.feeds.health import Health
from fsviz.feeds.rows import RowBuilder
from fsviz.live.monitor import FILE, Monitor
from fsviz.storage import DRAFTS, Archive, Document
from fsviz.types import Sensor

STATE = Archive("fsviz-watch", 1, "state of fsviz watch", FILE.most_bytes)
STATE_NAME, JOURNAL_NAME = "state.zip", "journal.jsonl"


@dataclass(eq=False)
class State:
    source: str  # as it may be shown: without any secret
    monitor: Monitor
    builder: RowBuilder
    health: Health
    units: dict[Sensor, str] = field(default_factory=dict)
    name: str = field(default_factory=lambda: f"fsviz-{secrets.token_hex(8)}")  # for a broker
    position: Document = field(default_factory=dict)
    taken: int = 0  # the number of the last delivery that is in it
    unprinted: list[Document] = field(default_factory=list)
    unsent: list[list[list[str]]] = field(default_factory=list)  # alerts, for each receiver

    def save(self, folder: Path) -> int:
        """Gives its size in bytes."""
        parts = {"builder": vars(self.builder), "health": vars(self.health)}
        STATE.write(folder / STATE_NAME, vars(self) | parts | {"monitor": self.monitor._saved()})
        return (folder / STATE_NAME).stat().st_size

    @classmethod
    def load(cls, folder: Path) -> "State":
        with STATE.read(folder / STATE_NAME) as saved:
            parts: Document = {
                "monitor": Monitor._restored(saved["monitor"]),
                "builder": RowBuilder(**saved["builder"]),
                "health": Health(**saved["health"]),
            }
            return cls(**{name: saved[name] for name in cls.__dataclass_fields__} | parts)


@contextmanager
def claiming(folder: Path) -> Iterator[None]:
    """Make the folder, for its owner's eyes alone, and keep any other watch out of it."""
    lock = FileLock(folder / "lock", timeout=0)
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(f"Another watch uses {folder}. Give each its own --state.") from None
    except OSError as error:
        raise InputError(
            f"Cannot use {folder}: {error.strerror}. Choose another --state."
        ) from None
    try:
        for draft in folder.glob(DRAFTS):  # left by a kill
            draft.unlink()
        yield
    finally:
        lock.release()
