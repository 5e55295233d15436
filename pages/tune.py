"""Which window K, and which method?"""

import streamlit as st

from fsviz.evaluation.dials import DIALS
from fsviz.ui import state
from fsviz.ui.tune import answer, controls, figures, running

clean = state.trusted_rows()

st.title("Tune")
tabs = st.tabs([dial.title for dial in DIALS], key="tune", bind="query-params")
dial, tab = next((dial, tab) for dial, tab in zip(DIALS, tabs, strict=True) if tab.open)

with tab:
    answer_area, progress_area, figure_area = st.container(), st.container(), st.container()
    setup = controls.show(dial, clean)
    job = running.job_for(setup.sweep)
    points = setup.sweep.points(job.runs)
    with answer_area:
        choice = answer.show(dial, setup, job, points)
    with figure_area:
        figures.show(dial, setup, points, choice)
    with progress_area:
        running.carry_on(setup.sweep, job)
