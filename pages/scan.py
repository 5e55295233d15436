"""Did anything happen, when, and to which sensors?"""

import streamlit as st

from fsviz.ui import state
from fsviz.ui.incidents import corrections
from fsviz.ui.saved import downloads, open_settings
from fsviz.ui.scan import findings, method, more_options, picture
from fsviz.ui.scanning import rival_result, subject, up_to_date

visit = state.visit()
workspace = visit.workspace
with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Scan", anchor=False, width="content")
    st.caption(subject(workspace))
    method.compare_switch(workspace)
    more_options.button(workspace)
    with st.popover("Open settings", icon=":material/folder_open:"):
        open_settings(visit)
    download_place = st.container(width="content")

method.bar(workspace)
corrections(workspace)
if up_to_date(visit):
    investigation = workspace.investigation
    with download_place.popover("Download", icon=":material/download:", type="primary"):
        downloads(workspace)
    with st.container():  # as one element, which the progress of the next scan replaces whole
        findings.verdict(workspace, investigation)
        if rival := rival_result(workspace):
            picture.side_by_side(workspace, investigation.result, rival)
        else:
            picture.timelines(workspace, investigation.result)
        findings.basis(investigation)
        findings.details(workspace, investigation)
