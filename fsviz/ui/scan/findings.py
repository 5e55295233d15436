"""What a scan found, in words and tables."""

import math

import pandas as pd
import streamlit as st

from fsviz.case import Investigation
from fsviz.case.doubts import grave_notes
from fsviz.case.overview import CONFIDENCE_MEANING, blind_spots, confidence_percent
from fsviz.detection.results import Incident
from fsviz.detection.sentences import verdict_sentence
from fsviz.ui.incidents import explain, focus_on, incident_card, length
from fsviz.ui.scan.method import method_sentence
from fsviz.ui.scan.picture import score_lines
from fsviz.ui.text import bulleted, escape
from fsviz.ui.widgets import paged
from fsviz.ui.workspace import Workspace
from fsviz.wording import listed, reading

_CARDS = 10
_LEVELS = {"none": "Unprotected", "weak": "Weakly protected", "strong": "Well protected"}


def verdict(workspace: Workspace, investigation: Investigation) -> None:
    result = investigation.result
    sentence = escape(verdict_sentence(result))
    with st.container(key="verdict"):
        if result.incidents:
            st.error(sentence, icon=":material/gpp_bad:")
        elif workspace.record.truth:
            st.info(f"{sentence} **A known attack was missed.**", icon=":material/gpp_maybe:")
        elif result.dropouts or investigation.protected("none") or investigation.doubts:
            st.info(sentence, icon=":material/gpp_maybe:")
        else:
            st.success(sentence, icon=":material/verified_user:")
    for caution in investigation.cautions:
        st.warning(escape(caution), icon=":material/warning:")


def basis(investigation: Investigation) -> None:
    """How the verdict was reached, and what the detector says of its limits."""
    result = investigation.result
    grave = grave_notes(result)
    sentences = [method_sentence(result), *(note for note in result.notes if note not in grave)]
    if silent := list(dict.fromkeys(name for one in result.dropouts for name in one.sensors)):
        sentences.append(f"At times silent, and then not checked: {listed(silent)}. See Dropouts.")
    with st.container(gap="xxsmall", key="basis"):
        for sentence in sentences:
            st.caption(f":material/info: {escape(sentence)}")


def details(workspace: Workspace, investigation: Investigation) -> None:
    result = investigation.result
    sections = {
        f"Incidents ({len(result.incidents):,})": _incident_cards,
        "Incident table": _incident_table,
        "Scores and thresholds": score_lines,
        f"Unprotected sensors ({len(investigation.protected('none')):,})": _protection,
        f"Dropouts ({len(result.dropouts):,})": _dropouts,
    }
    tabs = st.tabs(list(sections), key="findings", on_change="rerun")
    for tab, section in zip(tabs, sections.values(), strict=True):
        if tab.open:
            with tab:
                section(workspace, investigation)


def _incident_cards(workspace: Workspace, investigation: Investigation) -> None:
    incidents = investigation.result.incidents
    numbers = list(range(1, len(incidents) + 1))
    if not incidents:
        st.markdown("None found. **Unprotected sensors** shows where a lie could go unseen.")
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(incidents) > _CARDS and st.toggle("Most severe first"):
            numbers.sort(key=lambda number: -incidents[number - 1].severity)
        shown = paged(numbers, _CARDS, "Incidents", key="incidents")
    for number in shown:
        incident_card(workspace, investigation, number)
    if earlier := workspace.case.notes_apart_from(incidents):
        st.caption("Notes on incidents that are gone since the last changes:")
        st.caption(bulleted(f"{listed(note.sensors)}: {note.text}" for note in earlier))


def _incident_table(workspace: Workspace, investigation: Investigation) -> None:
    incidents = investigation.result.incidents
    if not incidents:
        st.markdown("None found.")
        return
    table = pd.DataFrame(
        {
            "Incident": number,
            "Sensors": (" or " if incident.ambiguous else ", ").join(map(str, incident.sensors)),
            "Kind": incident.kind,
            "From": incident.start,
            "To": incident.end,
            "Rows": incident.stop_row - incident.start_row,
            "Off by": _off_by(investigation, incident),
            "Confidence": confidence_percent(incident),
            "Times the threshold": round(incident.severity, 1),
            "Note": workspace.case.note_on(incident),
        }
        for number, incident in enumerate(incidents, start=1)
    )
    if table["Confidence"].isna().all():
        del table["Confidence"]
    st.caption("Click a row to see its evidence.")
    clicked = st.dataframe(
        table,
        hide_index=True,
        on_select="rerun",
        selection_mode="single-cell",
        column_config={
            "Sensors": st.column_config.TextColumn(width="medium"),
            "Confidence": st.column_config.NumberColumn(format="%.0f%%", help=CONFIDENCE_MEANING),
        },
        key="incident-table",
        alt="The incidents in time order",
    )
    for row, _ in clicked.selection.cells:
        explain(workspace, focus_on(incidents[row]), "evidence")


def _off_by(investigation: Investigation, incident: Incident) -> str:
    if math.isnan(incident.effect):  # as for an on/off tag
        return ""
    return reading(incident.effect, investigation.unit(incident.sensors[0]), digits=2)


def _protection(workspace: Workspace, investigation: Investigation) -> None:
    st.markdown("Each sensor is checked against those that move with it.")
    for spot in blind_spots(investigation):
        st.markdown(f"**{spot.title}: {escape(listed(spot.sensors))}.** {spot.meaning}")
    result = investigation.result
    protection = result.protection.sort_values("explained")
    levels = protection["level"].map(_LEVELS).mask(result.thresholds.isna(), "Not tested")
    table = pd.DataFrame(
        {
            "Sensor": protection.index.map(str),
            "Protection": levels.to_numpy(),
            "Explained by the others": protection["explained"].round(2).to_numpy(),
            "Vouched for by": protection["witnesses"].map(listed).to_numpy(),
        }
    )
    share = st.column_config.ProgressColumn(min_value=0, max_value=1, format="percent")
    st.dataframe(
        table,
        hide_index=True,
        column_config={"Explained by the others": share},
        alt="How well the other sensors vouch for each, the weakest first",
    )


def _dropouts(workspace: Workspace, investigation: Investigation) -> None:
    dropouts = investigation.result.dropouts
    if not dropouts:
        st.markdown("No sensor fell silent.")
        return
    st.markdown("These sensors reported nothing. That is no lie, but nothing was checked either.")
    table = pd.DataFrame(
        {
            "Sensors": listed(dropout.sensors),
            "From": dropout.start,
            "To": dropout.end,
            "Lasted": length(workspace, dropout.start_row, dropout.stop_row),
        }
        for dropout in dropouts
    )
    st.dataframe(table, hide_index=True, alt="The stretches without readings")
