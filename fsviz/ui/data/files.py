"""Uploading the record and, for those who have one, a reference."""

from functools import partial

import streamlit as st

from fsviz.case.case_file import is_case_file
from fsviz.errors import InputError
from fsviz.records import File
from fsviz.ui.cases import panel
from fsviz.ui.cases.recents import RECENTS
from fsviz.ui.data.reading_form import reading_form
from fsviz.ui.state import Visit
from fsviz.ui.text import escape
from fsviz.ui.uploads import Role, Upload
from fsviz.ui.widgets import new_files, show_error, showing_errors, toast_error

ROLES: dict[Role, tuple[str, str]] = {
    "data": (
        "Record to check",
        "CSV, Excel, Parquet or JSON, also zipped. Several files become one record. "
        "Or a saved case (.fsviz).",
    ),
    "reference": (
        "Clean reference",
        "The same sensors at a time you trust. It helps most against a long lie.",
    ),
}


def uploaders(visit: Visit) -> None:
    _uploader(visit, "data")
    with st.expander(
        "Reference file (optional)", expanded="reference" in visit.uploads.accepted, type="compact"
    ):
        _uploader(visit, "reference")
    for role, (upload, reason) in list(visit.uploads.refused.items()):
        kept = " What was loaded before stays in place." if role in visit.uploads.accepted else ""
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show_error(f"{upload.name} was not loaded. {reason}{kept}")
            if st.button("Dismiss", key=f"dismiss-{role}", type="tertiary"):
                del visit.uploads.refused[role]
                st.rerun()
        with st.expander(f"Tell fsviz how to read {escape(upload.name)}"):
            if revised := reading_form(upload, None):
                load(visit, role, revised)
    if not visit.has_case and not visit.lost:
        place = (
            "are kept among your recent cases" if RECENTS.is_on else "stay in the server's memory"
        )
        st.info(
            f"Add the record that you want checked. Its readings {place}, and go nowhere else.",
            icon=":material/lock:",
        )


def load(visit: Visit, role: Role, upload: Upload) -> None:
    """Read a file and show the page afresh. One that is refused displaces nothing."""
    visit.uploads.refused.pop(role, None)
    try:
        with st.spinner(f"Reading {escape(upload.name)}…", show_time=True):
            visit.use_files(visit.uploads.accepted | {role: upload.read()})
    except InputError as error:
        visit.uploads.refused[role] = upload, str(error)
        if role in visit.uploads.accepted:
            toast_error("Nothing was changed. The top of the page says why.")
    st.rerun()


def _uploader(visit: Visit, role: Role) -> None:
    label, hint = ROLES[role]
    accepted, adding = visit.uploads.accepted, f"{role}-adding"
    if given := new_files(label, key=f"{role}-file", accept_multiple_files=True):
        files = tuple(File(file.name, file.getvalue()) for file in given)
        if any(is_case_file(file.name, file.content) for file in files):
            with showing_errors(partial(panel.refuse, visit)):
                if role != "data" or len(files) > 1:
                    raise InputError(f"Give a saved case by itself, under {ROLES['data'][0]}.")
                panel.open_saved(visit, files[0].name, files[0].content)
        elif role in accepted and st.session_state.get(adding):
            load(visit, role, accepted[role].followed_by(files))
        else:
            load(visit, role, Upload(files))
    with st.container(horizontal=True, vertical_alignment="center", height=40, border=False):
        if role not in accepted:
            st.caption(hint)
            return
        st.markdown(f":green[:material/check_circle:] {escape(accepted[role].record.name)}")
        st.checkbox("Add the next files to this record", key=adding)
        if role == "reference" and st.button("Remove", type="tertiary", icon=":material/close:"):
            visit.use_files({each: file for each, file in accepted.items() if each != role})
            st.rerun()
