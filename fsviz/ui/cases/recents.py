"""Cases on the user's own disk, once they have asked for that.

Each is two files, and each file is replaced in one step. The saved case is written once a scan.
Beside it is a small one with the verdicts and the view, which is written at every change.
"""

import json
import os
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from weakref import WeakKeyDictionary

import platformdirs

from fsviz.case import dump_case, load_case
from fsviz.case.case_file import SUFFIX, SavedCase
from fsviz.case.typed import typed
from fsviz.detection.results import ScanResult
from fsviz.errors import InputError
from fsviz.storage import DRAFTS, Archive, Document, replace_file
from fsviz.ui.cases.opening import saved_workspace
from fsviz.ui.workspace import Workspace

PROGRESS = Archive("fsviz-progress", 1, "recent case", most_bytes=100_000_000)
_PROGRESS_SUFFIX = ".progress"
_CONSENT = "keep-recent-cases"
_KEY = re.compile("[0-9a-f]{32}")
_ABANDONED_SECONDS = 3600  # a younger draft may be another server's


class Recent(NamedTuple):
    key: str
    name: str
    changed: float  # seconds since 1970


@dataclass
class Recents:
    is_offered: bool = False  # only by a server that no other machine can reach
    _results: WeakKeyDictionary[Workspace, ScanResult | None] = field(
        default_factory=WeakKeyDictionary
    )
    _progress: WeakKeyDictionary[Workspace, Document] = field(default_factory=WeakKeyDictionary)
    _turns: dict[str, object] = field(default_factory=dict)  # of each key's latest write
    # Windows replaces no file that is being read. Two locks, so that no verdict waits for readings.
    _progress_lock: threading.Lock = field(default_factory=threading.Lock)
    _case_lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def folder(self) -> Path:
        usual = platformdirs.user_data_path("fsviz", appauthor=False) / "cases"
        return Path(os.environ.get("FSVIZ_CASE_FOLDER") or usual)

    @property
    def is_on(self) -> bool:
        with suppress(OSError):
            return self.is_offered and (self.folder / _CONSENT).exists()
        return False

    def turn_on(self) -> None:
        with self._explaining():
            self.folder.mkdir(0o700, parents=True, exist_ok=True)
            (self.folder / _CONSENT).touch()

    def turn_off(self) -> None:
        """And delete every case that was kept."""
        with self._explaining():
            (self.folder / _CONSENT).unlink(missing_ok=True)
        for key in self._keys():
            self.delete(key)
        self.clear_drafts(0)
        self._results.clear()
        self._progress.clear()

    def entries(self) -> list[Recent]:
        """The last changed first."""
        found = []
        for key in self._keys() if self.is_on else ():
            case, progress = self._paths(key)
            with (
                self._progress_lock,
                suppress(OSError, InputError),
                PROGRESS.read(progress) as document,
            ):
                if case.exists():
                    found.append(Recent(key, str(document["name"]), progress.stat().st_mtime))
        return sorted(found, key=lambda each: -each.changed)

    def save_progress(self, workspace: Workspace) -> None:
        if not (workspace.key and self.is_on):
            return
        with self._progress_lock, self._explaining():
            if (document := _progress_of(workspace)) != self._progress.get(workspace):
                replace_file(self._paths(workspace.key)[1], PROGRESS.pack(document))
                self._progress[workspace] = document

    def is_behind(self, workspace: Workspace) -> bool:
        """Whether the readings or a new result are still to be written."""
        if not (workspace.key and self.is_on):
            return False
        is_new = workspace not in self._results
        return is_new or (workspace.is_scanned and self._results[workspace] is not workspace.result)

    def save(self, workspace: Workspace) -> None:
        self.save_progress(workspace)
        if not self.is_on:
            return
        # Noted first, or each click during a long write would start another.
        saved, turn = workspace.saved(), object()
        self._results[workspace], self._turns[workspace.key] = saved.result, turn
        try:
            content = saved.pack()
            with self._case_lock, self._explaining():
                if self._turns.get(workspace.key) is turn:
                    replace_file(self._paths(workspace.key)[0], content)
        except InputError:
            self._results.pop(workspace, None)
            raise

    def load(self, key: str) -> Workspace | None:
        if not (self.is_on and _KEY.fullmatch(key) and self._paths(key)[0].exists()):
            return None
        case, progress = self._paths(key)
        with self._case_lock:
            workspace = saved_workspace(SavedCase.read(case))
        with self._progress_lock, PROGRESS.read(progress) as document:
            workspace.revise(load_case(json.dumps(document["case"])))
            workspace.bookmark = dict(typed(list[tuple[str, str]], document["view"], "view"))
        workspace.key, self._results[workspace] = key, workspace.result
        return workspace

    def delete(self, key: str) -> None:
        with self._case_lock, self._progress_lock, self._explaining():
            for path in self._paths(key):
                path.unlink(missing_ok=True)
            self._turns.pop(key, None)

    def clear_drafts(self, seconds: float = _ABANDONED_SECONDS) -> None:
        """What a kill in mid-write left behind."""
        for draft in self.folder.glob(DRAFTS) if self.is_offered else ():
            with suppress(OSError):
                if time.time() - draft.stat().st_mtime >= seconds:
                    draft.unlink()

    def _keys(self) -> list[str]:
        names = (path.stem for path in self.folder.glob(f"*{_PROGRESS_SUFFIX}"))
        return list(filter(_KEY.fullmatch, names))

    def _paths(self, key: str) -> tuple[Path, Path]:
        return self.folder / f"{key}{SUFFIX}", self.folder / f"{key}{_PROGRESS_SUFFIX}"

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"Recent cases cannot be kept in {self.folder}: {error.strerror}. "
                "Use Save case, so as to lose nothing."
            ) from None


def _progress_of(workspace: Workspace) -> Document:
    return {
        "name": workspace.original.name,
        "case": json.loads(dump_case(workspace.case)),
        "view": list(workspace.bookmark.items()),
    }


RECENTS = Recents()
