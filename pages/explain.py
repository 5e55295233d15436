"""Why this sensor?"""

import streamlit as st

from fsviz.detection.evidence import links
from fsviz.ui import state
from fsviz.ui.explain import evidence, selection
from fsviz.ui.explain.distributions import distributions
from fsviz.ui.incidents import corrections, view_picker
from fsviz.ui.scanning import subject, up_to_date

visit = state.visit()
workspace = visit.workspace
header = st.container(horizontal=True, vertical_alignment="center")
with header:
    st.title("Explain", anchor=False, width="content")
    st.caption(subject(workspace))
    view_picker(workspace)

corrections(workspace)
if up_to_date(visit):
    investigation = workspace.investigation
    focus = selection.current_focus(workspace, investigation.result)
    with header:
        selection.pickers(workspace, investigation.result, focus)

    with st.container():  # as one element, which the progress of the next scan replaces whole
        if workspace.view == "evidence":
            evidence.finding(workspace, investigation, focus)
            evidence.readings(workspace, investigation, focus)
            evidence.witnesses(investigation, focus, workspace.derive(links, *focus))
        else:
            ties = workspace.derive(links, *focus)
            given = evidence.to_condition_on(investigation.result, focus, ties)
            distributions(workspace, focus, given)
