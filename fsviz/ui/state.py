"""One tab's visit: the cases that it has open, and where it is looking."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from fsviz.case import Case
from fsviz.errors import InputError
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.ui.cases.opening import uploaded_workspace
from fsviz.ui.cases.recents import RECENTS
from fsviz.ui.cases.shelf import SHELF
from fsviz.ui.sight import Sight
from fsviz.ui.uploads import ReadFile, Role, Uploads
from fsviz.ui.workspace import Source, Workspace, demo_workspace


class NoCaseError(InputError):
    """The visitor's own case is asked for, and there is none. The demo never stands in."""


@dataclass
class Visit:
    """One workspace per source, so that a look at the demo loses nothing of an upload."""

    workspaces: dict[Source, Workspace] = field(default_factory=lambda: {"demo": demo_workspace()})
    source: Source = "demo"
    uploads: Uploads = field(default_factory=Uploads)
    opened: list[str] = field(default_factory=list)  # the keys of all cases seen in this tab
    lost: str = ""  # the key that was asked for, if its case is gone
    address: dict[str, str] = field(default_factory=dict)  # as last written
    setback: str = ""  # what went wrong just before this view
    _sights: dict[Source, Sight] = field(default_factory=dict)

    @property
    def has_case(self) -> bool:
        return self.source in self.workspaces

    @property
    def workspace(self) -> Workspace:
        if not self.has_case:
            raise NoCaseError("No case is open. Upload a record, or open a saved case.")
        return self.workspaces[self.source]

    @property
    def sight(self) -> Sight:
        return self._sights.setdefault(self.source, Sight())

    def open(self, workspace: Workspace, sight: Sight | None = None) -> None:
        """Whichever case it takes the place of stays on the shelf."""
        self.source = workspace.source
        self.workspaces[self.source], self._sights[self.source] = workspace, sight or Sight()
        if self.source == "upload":
            self.uploads, self.lost = Uploads(workspace.files), ""
        if workspace.key or self.source == "upload":
            self._shelve(workspace)

    def take_up(self, key: str) -> None:
        """Open the case with this key, from memory or from the recent ones; or else lose it."""
        workspace = None
        try:
            workspace = SHELF.get(key) or RECENTS.load(key)
        finally:  # a damaged file must not leave the demo in view either
            if workspace:
                self.open(workspace)
            else:
                self.close("upload")
                self.source, self.lost = "upload", key

    def close(self, source: Source) -> None:
        self.workspaces.pop(source, None)
        self._sights.pop(source, None)
        if source == "upload":
            self.uploads, self.lost = Uploads(), ""

    def outdated(self) -> list[Source]:
        """Those whose case has left the shelf, or got other files in another tab."""
        shelved = ((source, one) for source, one in self.workspaces.items() if one.key)
        return [source for source, one in shelved if SHELF.get(one.key) is not one]

    def keep_verdicts(self) -> None:
        """The demo or a simulation becomes a case once it holds more than its address can."""
        if self.has_case and self.workspace.case.notes and not self.workspace.key:
            self._shelve(self.workspace)

    def use_files(self, files: dict[Role, ReadFile]) -> None:
        refused = self.uploads.refused
        if "data" in files:
            self.open(uploaded_workspace(files, self.workspaces.get("upload")))
        self.uploads = Uploads(files, refused)

    def apply_settings(self, case: Case) -> None:
        """To the current data, whose other verdicts stay; or, on an `InputError`, not at all."""
        workspace = self.workspace
        options = {"data": case.reading, "reference": case.reference_reading}
        files = {role: file.reread(options[role]) for role, file in workspace.files.items()}
        if files != workspace.files:
            workspace = uploaded_workspace(files, workspace)
        if workspace.reference is not None:
            settings = replace(case.settings, reference_start=0, reference_rows=None)
            case = replace(case, settings=settings)
        settled = {note.id for note in case.notes if note.id}
        own = (note for note in self.workspace.case.notes if note.id not in settled)
        workspace.revise(replace(case, notes=tuple(dict.fromkeys([*case.notes, *own]))))
        workspace.warnings = tuple(case.input_warnings(workspace.original, workspace.reference))
        if workspace.result and workspace.is_scanned:
            workspace.accept(workspace.result)  # under the ids of these verdicts
        self.open(workspace)

    def _shelve(self, workspace: Workspace) -> None:
        SHELF.put(workspace)
        self.opened = list(dict.fromkeys([workspace.key, *self.opened]))


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state.visit = Visit()
    return st.session_state.visit


def workspace() -> Workspace:
    return visit().workspace


def sight() -> Sight:
    return visit().sight


def record() -> Record:
    """The readings under suspicion."""
    return workspace().record


def settings() -> Settings:
    return workspace().settings


def update_settings(**changes: Any) -> None:
    """Change options for the next scan. Invalid ones raise `InputError` and change nothing."""
    workspace().update_settings(**changes)
