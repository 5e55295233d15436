"""What surrounds every page: navigation, the address bar, keeping the case, and errors."""

from contextlib import suppress
from importlib.resources import files

import streamlit as st

from fsviz.errors import InputError
from fsviz.ui import internals, link, state
from fsviz.ui.cases import panel
from fsviz.ui.cases.recents import RECENTS
from fsviz.ui.cases.shelf import SHELF
from fsviz.ui.widgets import show_error, showing_errors, toast_error

LOGO = files("fsviz.ui").joinpath("logo.svg").read_text("utf-8")
STYLE = f"<style>{files('fsviz.ui').joinpath('style.css').read_text('utf-8')}</style>"
_HEARTBEAT_SECONDS = 60


def show(pages: list[st.Page]) -> None:
    # Before the navigation, which would else fetch the page's icon from Google as the tab's.
    st.set_page_config(page_icon=LOGO, layout="wide")
    page = st.navigation(pages, position="top")
    st.set_page_config(page_title=f"{page.title} · fsviz")
    st.logo(LOGO, size="large")
    st.html(STYLE)
    visit = state.visit()
    # Always there, so that the elements after it keep their places from one view to the next.
    with st.empty():
        _catch_up(visit)
        _record(visit)
        if visit.setback:
            show_error(visit.setback)
            visit.setback = ""
    with st.container(key="unseen"):
        st.html(internals.ONE_STEP_BACK, unsafe_allow_javascript=True)
        st.fragment(_heartbeat, run_every=min(_HEARTBEAT_SECONDS, 3600 * SHELF.limits.hours / 4))()
    with showing_errors():
        try:
            page.run()
        except state.NoCaseError:
            panel.no_case(visit, page.title)
    _record(visit)
    if visit.has_case:
        with showing_errors(toast_error):
            RECENTS.save_progress(visit.workspace)
            if RECENTS.is_behind(visit.workspace):
                with st.spinner("Keeping the case on this machine…"):
                    RECENTS.save(visit.workspace)


def _heartbeat() -> None:
    """An open tab keeps its cases in memory, and lets go of one that had to give way."""
    if state.visit().outdated():
        st.rerun()


def _catch_up(visit: state.Visit) -> None:
    """Follow the address if the browser changed it, and the case if another tab did."""
    own, given = link.to_query(visit), _address()
    # The browser's address lags behind a click, and is empty on the way to another page.
    is_moved = bool(given) and given != visit.address == own
    outdated = visit.outdated()
    for source in outdated:
        visit.close(source)
    if is_moved or visit.source in outdated:
        try:
            with st.spinner("Opening…"):
                link.follow(visit, given if is_moved else own)
        except InputError as error:
            visit.setback = f"This link could not be followed. {error}"


def _record(visit: state.Visit) -> None:
    """In the address, and among the recent cases."""
    visit.keep_verdicts()
    visit.address = link.to_query(visit)
    # Only the link's own keys: Streamlit refuses a write to one that a widget holds.
    for key in _address().keys() - visit.address.keys():
        del st.query_params[key]
    if visit.address != _address():
        st.query_params.update(visit.address)
    if visit.has_case:
        visit.workspace.bookmark = link.bookmark(visit.workspace, visit.sight)
        with suppress(InputError):  # it is said once, at the end of the page
            RECENTS.save_progress(visit.workspace)


def _address() -> dict[str, str]:
    return {key: value for key, value in st.query_params.items() if key in link.KEYS}
