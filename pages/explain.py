"""Why this sensor?"""

import streamlit as st

from fsviz.detection.evidence import links
from fsviz.ui import state
from fsviz.ui.explain import evidence, readings, selection
from fsviz.ui.explain.distributions import distributions
from fsviz.ui.incidents import view_picker
from fsviz.ui.marks import corrections
from fsviz.ui.queue import Queue
from fsviz.ui.scanning import subject, up_to_date

visit = state.visit()
workspace, sight = visit.workspace, visit.sight
with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Explain", anchor=False, width="content")
    st.caption(subject(workspace))
    view_picker()

corrections(workspace)
if up_to_date(visit):
    investigation = workspace.investigation
    result, queue = investigation.result, Queue.of(investigation, sight)
    focus = selection.current_focus(workspace, result, queue)
    with st.container():  # as one element, which the progress of the next scan replaces whole
        with st.container(horizontal=True, vertical_alignment="bottom"):
            selection.pickers(workspace, investigation, queue, focus)
        if sight.view == "evidence":
            evidence.finding(workspace, investigation, focus)
            evidence.readings(workspace, investigation, focus)
            evidence.witnesses(investigation, focus, workspace.derive(links, *focus))
        elif sight.view == "readings":
            readings.show(workspace, result, focus)
        else:
            given = evidence.to_condition_on(result, focus, workspace.derive(links, *focus))
            distributions(workspace, focus, given)
