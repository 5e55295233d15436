"""What can each attacker hide from each test?"""

import streamlit as st

from fsviz.ui.learn import course, stage

st.html(stage.STYLE)
with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Learn", anchor=False)
    name = course.pick()

lesson = course.LESSONS[name]
with st.container(horizontal=True, vertical_alignment="center"):
    st.header(lesson.claim, anchor=False)
    seed = course.seed()
    course.onward(name)
lesson.show(seed)
