"""The layout that every lesson shares: its finding, then pictures, then controls and verdicts."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st

from fsviz.evaluation.lessons.grades import Grade
from fsviz.ui.text import escape
from fsviz.ui.widgets import show_chart

Experiment = TypeVar("Experiment", bound=Callable[..., Any])

# Type that the back of a room can read. The finding keeps its height, so nothing jumps.
STYLE = """<style>
.st-key-finding { min-height: 3.6rem; }
.st-key-finding p { font-size: 1.2rem; line-height: 1.5; }
.st-key-stage [data-testid="stWidgetLabel"] p,
.st-key-stage [data-testid="stCaptionContainer"] p { font-size: 1rem; }
.st-key-stage [data-testid="stCaptionContainer"] { opacity: 0.85; }
[class*="st-key-grade"] h3 { font-size: 1.5rem; padding: 0 0 0.8rem; }
</style>"""


def remembered(experiment: Experiment) -> Experiment:
    """Lessons run on generated data alone, so all visitors can share their results."""
    cache = st.cache_data(max_entries=32, show_spinner="Running the experiment…", show_time=True)
    return cache(experiment)  # type: ignore[return-value]


class Stage:
    """Holds the places open, since the controls come last on the screen but must run first."""

    def __init__(self, verdicts: int = 2) -> None:
        with st.container(key="stage", gap="xsmall"):
            self._finding, self._pictures = st.container(key="finding"), st.container()
            self.controls, *self._cards = st.columns(
                [2 if verdicts == 2 else 1.4, *[1] * verdicts], vertical_alignment="center"
            )
        self.waiting = self._finding.container()  # where a spinner goes

    def tell(self, finding: str, grades: Sequence[Grade]) -> None:
        self._finding.markdown(escape(finding))
        for position, (card, grade) in enumerate(zip(self._cards, grades, strict=True)):
            colour, icon = ("green", "check_circle") if grade.passed else ("red", "cancel")
            with card.container(border=True, key=f"grade-{position}", gap="xxsmall"):
                st.markdown(f"**{escape(grade.contestant)}**")
                st.subheader(f":{colour}[:material/{icon}: {grade.outcome}]", anchor=False)
                st.caption(escape(grade.detail))

    def draw(self, charts: Mapping[str, go.Figure], widths: Sequence[float] = ()) -> None:
        """Side by side, each under its title."""
        cells = self._pictures.columns(widths or len(charts))
        for position, (cell, title) in enumerate(zip(cells, charts, strict=True)):
            with cell.container(gap=None):
                st.markdown(f"##### {escape(title)}", anchors=False)
                show_chart(
                    charts[title], key=f"learn-{position}", alt=title, config={"staticPlot": True}
                )
