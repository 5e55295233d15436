"""Would I have caught this? Plant an attack and find out."""

from dataclasses import replace

import streamlit as st

from fsviz.case import PlantedAttack
from fsviz.charts.axis import Span
from fsviz.simulation import ATTACKS
from fsviz.ui.spans import span_slider
from fsviz.ui.text import escape
from fsviz.ui.widgets import showing_errors
from fsviz.ui.workspace import Workspace
from fsviz.wording import listed


def planter(workspace: Workspace) -> None:
    st.caption(
        "Would you have caught it? Forge some readings in a copy of the record, then scan. "
        "Your file stays as it is."
    )
    for position, attack in enumerate(workspace.case.planted):
        _planted(workspace, position, attack)

    sensors = list(workspace.record.frame)
    kind_place, sensor_place, size_place = st.columns([2, 3, 2])
    kind = kind_place.selectbox("Attack", list(ATTACKS), 1, lambda name: ATTACKS[name].label)
    targets = sensor_place.multiselect("On sensors", sensors, sensors[:1], select_all=False)
    strength, reads, lag = 1.0, 1, None
    if ATTACKS[kind].has_strength:
        in_units = "In standard deviations of the sensor's own readings."
        strength = size_place.number_input("Strength", value=1.0, step=0.25, help=in_units)
    if kind == "conditional":
        reads = size_place.number_input("Other sensors that the attacker reads", 0, value=1)
    if kind == "replay":
        lag = size_place.number_input("Rows to go back", 1, value=None, placeholder="Automatic")

    st.caption(ATTACKS[kind].help)

    key = f"attack-span-{workspace.source}-{workspace.record.rows}"
    span = st.session_state.get(key) or _late_stretch(workspace.record.rows)
    span_slider(
        "When", workspace.axis, span, lambda new: st.session_state.update({key: new}), key=key
    )

    if st.button("Plant the attack", icon=":material/bug_report:"):
        with showing_errors():
            start, stop = span
            attack = PlantedAttack(kind, tuple(targets), start, stop, strength, reads, lag)
            workspace.revise(replace(workspace.case, planted=(*workspace.case.planted, attack)))
            st.toast("Planted. Scan the record to see if it is found.", icon=":material/check:")
            st.rerun()


def _planted(workspace: Workspace, position: int, attack: PlantedAttack) -> None:
    when = workspace.axis.describe(attack.start_row, attack.stop_row or workspace.record.rows)
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        what = f"{ATTACKS[attack.kind].label} on {listed(attack.sensors)}, {when}"
        st.markdown(f":violet-badge[Planted] {escape(what)}", width="stretch")
        if st.button("Remove", key=f"planted-{position}", type="tertiary", icon=":material/close:"):
            planted = workspace.case.planted
            others = planted[:position] + planted[position + 1 :]
            workspace.revise(replace(workspace.case, planted=others))
            st.rerun()


def _late_stretch(rows: int) -> Span:
    return rows * 8 // 10, max(rows * 9 // 10, 1)
