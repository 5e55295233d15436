"""Taking a case away, and taking it up again."""

from functools import partial

import streamlit as st

from fsviz.case import load_case
from fsviz.case.exports import EXPORTS
from fsviz.ui.state import Visit
from fsviz.ui.widgets import new_files, showing_errors
from fsviz.ui.workspace import Workspace


def downloads(workspace: Workspace) -> None:
    investigation = workspace.investigation
    for name, export in EXPORTS.items():
        st.download_button(
            export.label,
            partial(export.render, investigation),
            file_name=export.file_name,
            mime=export.mime,
            help=export.help,
            on_click="ignore",
            type="primary" if name == "report" else "secondary",
            width="stretch",
        )


def open_settings(visit: Visit) -> None:
    st.caption(
        "Brings back the method, marks and notes of a case. Load its data first. "
        "To save them, choose Download on the Scan page."
    )
    for file in new_files("Saved settings", key="settings-file", type="json", max_upload_size=10):
        with showing_errors(), st.spinner("Opening…"):
            visit.open_case(load_case(file.getvalue()))
            st.toast("The saved settings, marks and notes are back.", icon=":material/check:")
            st.rerun()
