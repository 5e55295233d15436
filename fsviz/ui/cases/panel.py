"""Taking a case away, and taking one up again."""

import re
import time
from functools import partial
from pathlib import PurePath

import streamlit as st

from fsviz.case import load_case
from fsviz.case.case_file import SUFFIX, SavedCase, is_case_file
from fsviz.case.exports import EXPORTS
from fsviz.errors import InputError
from fsviz.ui import link
from fsviz.ui.cases.opening import saved_workspace
from fsviz.ui.cases.recents import RECENTS
from fsviz.ui.cases.shelf import SHELF
from fsviz.ui.state import Visit
from fsviz.ui.text import escape
from fsviz.ui.widgets import new_files, paged, showing_errors
from fsviz.ui.workspace import Workspace
from fsviz.wording import counted, duration

_LISTED = 6
_SECONDS_FOR_A_NOTE = 0.5


def save_button(workspace: Workspace) -> None:
    def render() -> bytes:
        # The click that saves is also the one that hands in a note, which arrives by another way.
        time.sleep(_SECONDS_FOR_A_NOTE)
        return workspace.saved().pack()

    export = EXPORTS["case"]
    stem = re.sub(r"[^\w .-]", "_", PurePath(workspace.original.name).stem)[:80].strip(" .")
    st.download_button(
        export.label,
        render,
        file_name=(stem or "case") + SUFFIX,
        mime=export.mime,
        icon=":material/save:",
        help=export.help,
        on_click="ignore",
    )


def downloads(workspace: Workspace) -> None:
    def render(name: str) -> bytes:  # at the click, so with the latest note
        return EXPORTS[name].render(workspace.investigation)

    for name, export in EXPORTS.items():
        if name != "case":
            st.download_button(
                export.label,
                partial(render, name),
                file_name=export.file_name,
                mime=export.mime,
                help=export.help,
                on_click="ignore",
                type="primary" if name == "report" else "secondary",
                width="stretch",
            )


def menu(visit: Visit) -> None:
    cases = _cases(visit)
    key = visit.workspace.key if visit.has_case else ""
    label = f"Cases ({len(cases):,})" if cases else "Cases"
    # Keyed by the case, so that it closes when another one opens.
    with st.popover(label, icon=":material/folder_open:", key=f"cases-{key}"):
        _case_list(visit, cases)
        _file_field(visit)
        _keeping()
        if key:
            _deletion(visit)


def no_case(visit: Visit, title: str) -> None:
    st.title(title, anchor=False)
    if visit.lost:
        say_if_lost(visit)
    else:
        st.info("No case is open yet.", icon=":material/folder_off:")
    st.page_link("pages/data.py", label="Upload a record", icon=":material/upload:")
    _case_list(visit, _cases(visit))
    _file_field(visit)


def say_if_lost(visit: Visit) -> None:
    if visit.lost and not visit.has_case:
        st.error(
            "**This case is gone.** The server was restarted, or the case was deleted, gave way "
            f"to newer ones, or was not open for {duration(3600 * SHELF.limits.hours)}. "
            f"Open its saved {SUFFIX} file, or upload the record again.",
            icon=":material/folder_off:",
        )


def open_saved(visit: Visit, name: str, content: bytes) -> None:
    with st.spinner(f"Opening {escape(name)}…", show_time=True):
        workspace = saved_workspace(SavedCase.unpack(content, name))
    _go_to(visit, workspace)


def refuse(visit: Visit, error: InputError) -> None:
    """In a new view, since an upload field takes no further file until then."""
    visit.setback = str(error)
    st.rerun()


def _go_to(visit: Visit, workspace: Workspace) -> None:
    link.open_at(visit, workspace, workspace.bookmark)
    st.switch_page("pages/scan.py" if workspace.result else "pages/data.py")


def _cases(visit: Visit) -> dict[str, str]:
    """A label for each key: of this tab's own cases and, on the user's machine, the recent ones."""
    labels = {
        one.key: f"{escape(one.name)} :gray[{duration(max(time.time() - one.changed, 1))} ago]"
        for one in RECENTS.entries()
    }
    held = {key: escape(name) for key in visit.opened if (name := SHELF.name_of(key)) is not None}
    return held | labels


def _case_list(visit: Visit, cases: dict[str, str]) -> None:
    current = visit.workspace.key if visit.has_case else ""
    with st.container(gap="xxsmall", key="case-list"):
        for key in paged(list(cases), _LISTED, "Cases", key="cases"):
            label = cases[key] + " :blue-badge[Open]" * (key == current)
            if st.button(label, key=f"case-{key}", width="stretch", wrap=True):
                with showing_errors():
                    with st.spinner("Opening…"):
                        visit.take_up(key)
                    if not visit.has_case:
                        st.rerun()
                    _go_to(visit, visit.workspace)


def _file_field(visit: Visit) -> None:
    label = f"Open a saved case ({SUFFIX})" + ", or apply saved settings (.json)" * visit.has_case
    kinds = [SUFFIX, ".json"] if visit.has_case else [SUFFIX]
    for file in new_files(label, key="saved-file", type=kinds):
        with showing_errors(partial(refuse, visit)):
            if is_case_file(file.name):
                open_saved(visit, file.name, file.getvalue())
            with st.spinner("Opening…"):
                visit.apply_settings(load_case(file.getvalue()))
            st.toast("The saved settings, marks and verdicts are back.", icon=":material/check:")
            st.rerun()


def _keeping() -> None:
    if RECENTS.is_on:
        st.caption(f"Cases are kept in {escape(RECENTS.folder)}, and outlast a restart.")
        kept = counted(len(RECENTS.entries()), "kept case")
        loss = f"This deletes {kept} from the disk. Those that are open stay in memory."
        if _is_confirmed("Stop keeping cases", loss, "Stop and delete"):
            with showing_errors():
                RECENTS.turn_off()
                st.rerun()
        return
    st.caption(
        "Nothing is written to disk. A case stays in memory, under its address, until a restart "
        f"or for {duration(3600 * SHELF.limits.hours)} after its last tab closes."
    )
    if RECENTS.is_offered and st.button(
        "Keep recent cases on this machine",
        icon=":material/history:",
        help="They then outlast a restart. Anyone who can log in to this machine and open the "
        "dashboard can see them.",
    ):
        with showing_errors():
            RECENTS.turn_on()
            st.rerun()


def _is_confirmed(action: str, loss: str, button: str) -> bool:
    with st.expander(action, type="compact"):
        st.markdown(loss)
        return st.button(button, icon=":material/delete:")


def _deletion(visit: Visit) -> None:
    loss = "Its readings, verdicts and notes go, for every tab. Files that you saved stay."
    if _is_confirmed("Delete this case", loss, "Delete for good"):
        with showing_errors():
            key = visit.workspace.key
            if RECENTS.is_on:
                RECENTS.delete(key)
            SHELF.remove(key)
            visit.close(visit.source)
            visit.source = "upload"
            st.switch_page("pages/data.py")
