"""Did anything happen, when, and to which sensors?"""

import streamlit as st

from fsviz.ui import state
from fsviz.ui.cases import panel
from fsviz.ui.marks import corrections
from fsviz.ui.queue import Queue
from fsviz.ui.scan import findings, method, more_options, picture, triage
from fsviz.ui.scanning import rival_result, subject, up_to_date

visit = state.visit()
workspace = visit.workspace
with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Scan", anchor=False, width="content")
    st.caption(subject(workspace))
    method.compare_switch(workspace)
    more_options.button(workspace)
    panel.menu(visit)
    panel.save_button(workspace)
    download_place = st.container(width="content")

method.bar(workspace)
corrections(workspace)
if up_to_date(visit):
    investigation = workspace.investigation
    result, queue = investigation.result, Queue.of(investigation, visit.sight)
    with download_place.popover("Download", icon=":material/download:", type="primary"):
        panel.downloads(workspace)
    with st.container():  # as one element, which the progress of the next scan replaces whole
        findings.verdict(workspace, investigation)
        rival = rival_result(workspace)
        charts, *beside = st.columns([9, 5] if result.incidents else 1, gap="medium")
        for place in beside:
            with place.container(gap="xsmall", key="triage"):
                triage.show(workspace, investigation, queue)
        with charts:
            if rival:
                picture.side_by_side(workspace, result, rival)
            else:
                picture.timelines(workspace, result, queue.in_hand)
            findings.basis(workspace, investigation)
        findings.details(workspace, investigation)
