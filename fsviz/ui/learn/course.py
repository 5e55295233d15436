"""The lessons in order, and the way from one to the next."""

import re
from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from fsviz.ui.kept import section_picker
from fsviz.ui.learn import drift, eavesdropper, estimators, information, pair, sequence
from fsviz.ui.learn.settings import key_of
from fsviz.ui.widgets import toast_error


class Lesson(NamedTuple):
    claim: str
    show: Callable[[int], None]  # given a seed


LESSONS = {
    "1 Sequence": Lesson("Each reading looks normal. The sequence doesn't.", sequence.show),
    "2 Two sensors": Lesson("A sensor can look right alone, and wrong beside another.", pair.show),
    "3 Information": Lesson("The weaker the tie, the better the lie hides.", information.show),
    "4 Eavesdropper": Lesson(
        "An attacker who reads the neighbours blinds the conditional test.", eavesdropper.show
    ),
    "5 KNN or model": Lesson(
        "KNN needs rows nearby. A model needs the right shape.", estimators.show
    ),
    "6 Drift": Lesson("Honest sensors drift. A test must not cry wolf, or go deaf.", drift.show),
}


def pick() -> str:
    return section_picker("Lesson", LESSONS, key="lesson")


def seed() -> int:
    """Which draw of the data to show, with the button for another."""
    key = key_of("draw")
    draw = st.query_params.get(key, "0")
    if not re.fullmatch("[0-9]{1,9}", draw):
        toast_error(f"The link's {key} must be a whole number, so here is the first draw.")
        del st.query_params[key]
        draw = "0"
    if st.button("New data", icon=":material/casino:"):
        st.query_params[key] = draw = str(int(draw) + 1)
    return int(draw)


def onward(name: str) -> None:
    names = list(LESSONS)
    if name == names[-1]:
        st.page_link("pages/scan.py", label="Try a scan", icon=":material/radar:")
        return
    st.button(
        "Next",
        type="primary",
        icon=":material/arrow_forward:",
        icon_position="right",
        on_click=st.session_state.update,
        kwargs={"lesson": names[names.index(name) + 1]},
    )
