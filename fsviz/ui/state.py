"""What one visitor is working on. It lives in their session, so nobody else can reach it."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from fsviz.case import Case
from fsviz.records import Record
from fsviz.settings import Settings
from fsviz.ui.uploads import ReadFile, Role, Uploads, uploaded_workspace
from fsviz.ui.workspace import Source, Workspace, demo_workspace


@dataclass
class Visit:
    """One workspace per source, so that a look at the demo loses nothing of an upload."""

    workspaces: dict[Source, Workspace] = field(default_factory=lambda: {"demo": demo_workspace()})
    source: Source = "demo"  # as picked; the demo stands in until it has a workspace
    uploads: Uploads = field(default_factory=Uploads)
    setback: str = ""  # what went wrong just before this view

    @property
    def workspace(self) -> Workspace:
        return self.workspaces.get(self.source, self.workspaces["demo"])

    def open(self, workspace: Workspace) -> None:
        self.workspaces[workspace.source] = workspace
        self.source = workspace.source

    def use_files(self, files: dict[Role, ReadFile]) -> None:
        if "data" in files:
            self.open(uploaded_workspace(files, self.workspaces.get("upload")))
        self.uploads.accepted = files

    def open_case(self, case: Case) -> None:
        """Apply saved settings to the current data or, on an `InputError`, change nothing."""
        workspace, files = self.workspace, self.uploads.accepted
        if workspace.source == "upload":
            options = {"data": case.reading, "reference": case.reference_reading}
            files = {role: file.reread(options[role]) for role, file in files.items()}
        if files != self.uploads.accepted:
            workspace = uploaded_workspace(files, None)
        if workspace.reference is not None:
            settings = replace(case.settings, reference_start=0, reference_rows=None)
            case = replace(case, settings=settings)
        workspace.revise(case)
        workspace.warnings = tuple(case.input_warnings(workspace.original, workspace.reference))
        self.uploads.accepted = files
        self.open(workspace)


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state.visit = Visit()
    return st.session_state.visit


def workspace() -> Workspace:
    return visit().workspace


def record() -> Record:
    """The readings under suspicion."""
    return workspace().record


def settings() -> Settings:
    return workspace().settings


def update_settings(**changes: Any) -> None:
    """Change options for the next scan. Invalid ones raise `InputError` and change nothing."""
    workspace().update_settings(**changes)
