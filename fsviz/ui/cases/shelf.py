"""The cases in the server's memory. Each is found by its key alone: nothing lists them."""

import math
import os
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, fields

from fsviz.errors import InputError
from fsviz.ui.workspace import Workspace


@dataclass(frozen=True)
class Limits:
    count: float = 20
    hours: float = 24  # since a tab last had the case open
    gigabytes: float = 8  # of all their files and readings

    @classmethod
    def from_environment(cls) -> "Limits":
        given = {each.name: f"FSVIZ_CASE_{each.name.upper()}" for each in fields(cls)}
        return cls(**{name: _amount(each) for name, each in given.items() if each in os.environ})


@dataclass
class Shelf:
    limits: Limits = field(default_factory=Limits)
    clock: Callable[[], float] = time.time  # which, unlike a monotonic one, runs on during sleep
    _cases: dict[str, Workspace] = field(default_factory=dict)
    _seen: dict[str, float] = field(default_factory=dict)
    _lock: threading.RLock = field(default_factory=threading.RLock)

    def put(self, workspace: Workspace) -> None:
        """Under its key, or a new one. Others give way to it until the limits hold."""
        key = workspace.key = workspace.key or secrets.token_hex(16)
        with self._lock:
            self._cases[key], self._seen[key] = workspace, self.clock()
            for other in sorted(self._cases.keys() - {key}, key=self._worth):
                if self._is_overfull():
                    self.remove(other)

    def get(self, key: str) -> Workspace | None:
        with self._lock:
            if key in self._cases:
                self._seen[key] = self.clock()
            return self._cases.get(key)

    def name_of(self, key: str) -> str | None:
        """Without counting as a use."""
        workspace = self._cases.get(key)
        return workspace.original.name if workspace else None

    def remove(self, key: str) -> None:
        with self._lock:
            self._cases.pop(key, None)
            self._seen.pop(key, None)

    def sweep(self) -> bool:
        """Remove those that have not been open for too long. True if there were any."""
        with self._lock:
            earliest = self.clock() - 3600 * self.limits.hours
            stale = [key for key, seen in self._seen.items() if seen < earliest]
            for key in stale:
                self.remove(key)
        return bool(stale)

    def _worth(self, key: str) -> tuple[bool, float]:
        """The demo and simulations give way before any upload does."""
        return self._cases[key].source == "upload", self._seen[key]

    def _is_overfull(self) -> bool:
        size = sum(workspace.size for workspace in self._cases.values())
        return len(self._cases) > self.limits.count or size > 1e9 * self.limits.gigabytes


def _amount(variable: str) -> float:
    try:
        amount = float(os.environ[variable])
    except ValueError:
        amount = math.nan
    if not 0 < amount < 1e9:
        raise InputError(f"{variable} must be a number above 0. Correct it, or unset it.")
    return amount


SHELF = Shelf()
