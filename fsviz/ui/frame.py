"""What surrounds every page: navigation, the address bar and the last word on errors."""

from importlib.resources import files

import streamlit as st

from fsviz.errors import InputError
from fsviz.ui import link, state
from fsviz.ui.widgets import show_error, showing_errors

LOGO = files("fsviz.ui").joinpath("logo.svg").read_text()
STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 4.5rem 3rem 4rem; max-width: 1500px; }
</style>"""


def show(pages: list[st.Page]) -> None:
    # Before the navigation, which would else fetch the page's icon from Google as the tab's.
    st.set_page_config(page_icon=LOGO, layout="wide")
    page = st.navigation(pages, position="top")
    st.set_page_config(page_title=f"{page.title} · fsviz")
    st.logo(LOGO, size="large")
    st.html(STYLE)
    if "visit" not in st.session_state:
        _follow_link(state.visit())
    visit = state.visit()
    _write_link(visit)
    # Always there, so that the elements after it keep their places from one view to the next.
    with st.empty():
        if visit.setback:
            show_error(visit.setback)
            visit.setback = ""
    with showing_errors():
        page.run()


def _follow_link(visit: state.Visit) -> None:
    if st.query_params.get("source") == "upload":
        visit.source = "upload"
        visit.setback = (
            "Uploads are never stored, so they don't outlast a reload. Upload the files again on "
            "the Data page; until then the other pages show the demo."
        )
        return
    try:
        with st.spinner("Preparing the record…"):
            visit.open(link.from_query(st.query_params))
    except InputError as error:
        visit.setback = f"This link could not be followed, so here is the demo. {error}"


def _write_link(visit: state.Visit) -> None:
    """Touch only the link's own keys: Streamlit refuses a write to one that a widget holds."""
    query = link.to_query(visit.workspace)
    written = {key: value for key, value in st.query_params.items() if key in link.KEYS}
    for key in written.keys() - query.keys():
        del st.query_params[key]
    if query.items() - written.items():
        st.query_params.update(query)
