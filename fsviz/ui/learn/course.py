"""The lessons in order, and the way from one to the next."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from fsviz.ui.kept import section_picker
from fsviz.ui.learn import drift, eavesdropper, estimators, information, pair, sequence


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
    if st.button(
        "New data", icon=":material/casino:", help="Repeat it with other random readings."
    ):
        st.session_state["learn-seed"] = st.session_state.get("learn-seed", 0) + 1
    return st.session_state.get("learn-seed", 0)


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
