"""With no feed to follow: play the current record as one, and attack it."""

from dataclasses import replace

import streamlit as st

from fsviz.simulation import ATTACKS, demo_plant
from fsviz.ui import state
from fsviz.ui.live import panels
from fsviz.ui.live.playback import Playback
from fsviz.ui.text import escape
from fsviz.ui.widgets import showing_errors, toast_error
from fsviz.ui.workspace import Workspace, usual_reference_rows

SPEEDS = {"Slow": 3, "Normal": 10, "Fast": 60}  # rows a second
TICK = 1  # second


def show() -> None:
    workspace = state.workspace()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Live", anchor=False, width="content")
        st.caption(escape(f"{workspace.record.name}, played as a live feed"))
        playback = _playback(workspace)
        _transport(playback)
    _attacker(playback)
    st.fragment(_tick, run_every=TICK if playback.is_running else None)(
        playback, _buttons(playback)
    )


def _playback(workspace: Workspace) -> Playback:
    """The demo starts honest, so that the attack is the visitor's own."""
    made_for = workspace.record, workspace.reference, workspace.settings
    if st.session_state.get("playback-of") != made_for or "playback" not in st.session_state:
        settings, record = workspace.settings, workspace.record
        if not (workspace.has_reference or settings.uses_default_detector):
            settings = replace(settings, reference_rows=usual_reference_rows(record))
        if workspace.source == "demo" and not workspace.case.planted:
            record = demo_plant(attacked=False)
        with st.spinner("Learning the plant…"):
            st.session_state["playback"] = Playback(record, workspace.reference, settings)
        st.session_state["playback-of"] = made_for
    playback: Playback = st.session_state["playback"]
    return playback


def _transport(playback: Playback) -> None:
    def toggle() -> None:
        playback.is_running = not playback.is_running

    label, icon = ("Pause", "pause") if playback.is_running else ("Play", "play_arrow")
    st.segmented_control(
        "Speed", SPEEDS, default="Normal", required=True, key="speed", label_visibility="collapsed"
    )
    st.button(label, icon=f":material/{icon}:", on_click=toggle, disabled=playback.has_ended)
    st.button(
        "Start over", icon=":material/replay:", on_click=st.session_state.pop, args=["playback"]
    )


def _attacker(playback: Playback) -> None:
    def start() -> None:
        with showing_errors(toast_error):
            playback.start_attack(st.session_state["live-kind"], st.session_state["live-sensor"])

    sensors = list(playback.record.frame)
    targets = [sensor for attack in state.record().truth for sensor in attack.sensors]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kinds = list(ATTACKS)
        label = {kind: attack.label for kind, attack in ATTACKS.items()}.__getitem__
        st.selectbox("Attack", kinds, kinds.index("replay"), label, key="live-kind", width=220)
        first = sensors.index(targets[0]) if targets else 0
        st.selectbox("On sensor", sensors, first, key="live-sensor", width=260)
        if playback.attack:
            st.button("Stop the attack", icon=":material/stop:", on_click=playback.stop_attack)
        else:
            ended = playback.has_ended
            st.button("Start an attack", type="primary", on_click=start, disabled=ended)


def _buttons(playback: Playback) -> object:
    """All that the buttons above the lanes depend on."""
    return playback.is_running, playback.attack


def _tick(playback: Playback, buttons: object) -> None:
    if playback.is_running:
        playback.advance(TICK * SPEEDS[st.session_state["speed"]])
    if _buttons(playback) != buttons:
        st.rerun()
    panels.show(playback.picture())
