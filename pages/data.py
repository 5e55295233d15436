"""What am I looking at?"""

import streamlit as st

from fsviz.ui import state
from fsviz.ui.cases import panel
from fsviz.ui.data import files, overview, planting, readings, simulation, understanding

SOURCES = {
    "demo": ":material/factory: Demo plant",
    "upload": ":material/upload: Your files",
    "simulation": ":material/hub: The paper's copula simulation",
}

visit = state.visit()
with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Data", anchor=False)
    overview.source_picker(visit, SOURCES)
    panel.menu(visit)

if visit.source == "upload":
    panel.say_if_lost(visit)
    files.uploaders(visit)

if visit.has_case:
    workspace = visit.workspace
    overview.summary(workspace)
    if workspace.source == "upload":
        understanding.doubts(visit)
    if workspace.simulation:
        simulation.designer(visit, workspace.simulation)
    # A simulation's rows have no order that the eye could follow, so its lines come second.
    with st.expander("Readings and reference") if workspace.simulation else st.container():
        readings.show(workspace)

    labels = ["What was understood", "Sensors to scan", "Plant an attack"]
    understood, sensors, plant = st.tabs(labels, key="data-tabs")
    with understood:
        understanding.report(visit)
    with sensors:
        overview.sensor_picker(workspace)
    with plant:
        planting.planter(workspace)
