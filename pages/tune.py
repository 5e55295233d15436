"""Which window K, and which method?"""

import streamlit as st

from fsviz.evaluation.trials import check_usable
from fsviz.ui import state
from fsviz.ui.scanning import subject
from fsviz.ui.tune import answer, controls, figures, running

with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Tune", anchor=False, width="content")
    st.caption(subject(state.workspace()))
    dial = controls.pick_dial()

workspace = state.workspace()
with st.spinner("Finding the clean rows…"):
    clean = workspace.clean_rows()
with st.empty():  # always there, so that the elements after it keep their places
    if not workspace.has_reference:
        st.caption(controls.without_reference(len(clean), workspace.record.rows))
check_usable(clean)
answer_area = st.container()
toolbar = st.container(horizontal=True, vertical_alignment="center")
figure_area = st.container()

with toolbar:
    base = controls.pick_base(dial, len(clean))
setup = controls.set_up(dial, base, clean)
job = running.job_for(setup.sweep)
points = setup.sweep.points([run for run in job.runs if run.trial < job.trials])
with answer_area:
    choice = answer.show(setup, job, points)
with figure_area:
    figures.show(setup, points, choice)
with toolbar:
    running.carry_on(setup.sweep, job)
