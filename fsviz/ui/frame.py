"""What surrounds every page: navigation, the address bar and the last word on errors."""

from importlib.resources import files

import streamlit as st

from fsviz.errors import InputError
from fsviz.ui.widgets import show_error

LOGO = files("fsviz.ui").joinpath("logo.svg").read_text()
STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 4.5rem 3rem 4rem; max-width: 1500px; }
</style>"""


def show(pages: list[st.Page]) -> None:
    page = st.navigation(pages, position="top")
    st.set_page_config(page_title=f"{page.title} · fsviz", page_icon=LOGO, layout="wide")
    st.logo(LOGO, size="large")
    st.html(STYLE)
    try:
        page.run()
    except InputError as error:
        show_error(error)
