"""Which window K, and which method?"""

import streamlit as st

from fsviz.ui import state
from fsviz.ui.scanning import subject
from fsviz.ui.tune import answer, controls, figures, running

workspace = state.workspace()
with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Tune", anchor=False, width="content")
    st.caption(subject(workspace))
    dial = controls.pick_dial()

bench = workspace.bench()
answer_area = st.container()
toolbar = st.container(horizontal=True, vertical_alignment="center")
figure_area = st.container()

with toolbar:
    base = controls.pick_base(dial, bench)
setup = controls.set_up(dial, base, bench)
with answer_area.empty():
    job = running.job_for(workspace.sweeps, setup.sweep, dial.attacks)
points = setup.sweep.points(job.attacks, job.runs)
with answer_area:
    choice = answer.show(setup, job, points)
with figure_area:
    figures.show(setup, points, choice, setup.sweep.yardstick_point(job.runs))
with toolbar:
    running.carry_on(job, dial.attacks)
