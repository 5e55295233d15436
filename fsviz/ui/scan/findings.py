"""What a scan found, in words and tables."""

import math

import pandas as pd
import streamlit as st

from fsviz.case import Investigation
from fsviz.case.doubts import grave_notes
from fsviz.case.overview import CONFIDENCE_MEANING, blind_spots, confidence_percent
from fsviz.case.triage import events
from fsviz.detection.results import Incident
from fsviz.ui.incidents import explain, focus_on, length
from fsviz.ui.scan.method import method_sentence
from fsviz.ui.scan.picture import score_lines
from fsviz.ui.text import bulleted, escape
from fsviz.ui.workspace import Workspace
from fsviz.wording import listed, reading

_LEVELS = {"none": "Unprotected", "weak": "Weakly protected", "strong": "Well protected"}


def verdict(workspace: Workspace, investigation: Investigation) -> None:
    result = investigation.result
    sentence = escape(investigation.headline)
    with st.container(key="verdict"):
        if investigation.standing:
            st.error(sentence, icon=":material/gpp_bad:")
        elif result.incidents:
            st.info(sentence, icon=":material/task_alt:")
        elif workspace.record.truth:
            st.info(f"{sentence} **A known attack was missed.**", icon=":material/gpp_maybe:")
        elif result.dropouts or investigation.protected("none") or investigation.doubts:
            st.info(sentence, icon=":material/gpp_maybe:")
        else:
            st.success(sentence, icon=":material/verified_user:")
    for caution in investigation.cautions:
        st.warning(escape(caution), icon=":material/warning:")


def basis(workspace: Workspace, investigation: Investigation) -> None:
    """How the verdict was reached, and what the detector says of its limits."""
    result = investigation.result
    said = tuple(grave_notes(result))
    if workspace.reference_span and not workspace.has_reference:  # as the method's bar warns
        said += ("No reference was given",)
    notes = (note for note in dict.fromkeys(result.notes) if not note.startswith(said))
    sentences = [method_sentence(result), *notes]
    if silent := list(dict.fromkeys(name for one in result.dropouts for name in one.sensors)):
        sentences.append(f"At times silent, and then not checked: {listed(silent)}. See Dropouts.")
    with st.container(gap="xxsmall", key="basis"):
        for sentence in sentences:
            st.caption(f":material/info: {escape(sentence)}")


def details(workspace: Workspace, investigation: Investigation) -> None:
    result = investigation.result
    sections = {
        f"Incidents ({len(result.incidents):,})": _incident_table,
        "Scores and thresholds": score_lines,
        f"Unprotected sensors ({len(investigation.protected('none')):,})": _protection,
        f"Dropouts ({len(result.dropouts):,})": _dropouts,
    }
    tabs = st.tabs(list(sections), key="findings", on_change="rerun")
    for tab, section in zip(tabs, sections.values(), strict=True):
        if tab.open:
            with tab:
                section(workspace, investigation)


def _incident_table(workspace: Workspace, investigation: Investigation) -> None:
    case, groups = investigation.case, events(investigation.result.incidents)
    ranked = [(number, one) for number, event in enumerate(groups, 1) for one in event]
    if earlier := case.notes_apart_from(investigation.result.incidents):
        st.caption("Verdicts and notes on incidents that this scan no longer finds:")
        st.caption(bulleted(f"{listed(n.sensors)} ({n.status}) {n.id} {n.text}" for n in earlier))
    if not ranked:
        st.markdown("None found. **Unprotected sensors** shows where a lie could go unseen.")
        return
    table = pd.DataFrame(
        {
            "Id": incident.id,
            "Event": number,
            "Sensors": (" or " if incident.ambiguous else ", ").join(map(str, incident.sensors)),
            "Status": case.status_of(incident),
            "Confidence": confidence_percent(incident),
            "Kind": incident.kind,
            "From": incident.start,
            "To": incident.end,
            "Rows": incident.stop_row - incident.start_row,
            "Off by": _off_by(investigation, incident),
            "Times the threshold": round(incident.severity, 1),
            "Note": case.note_on(incident),
        }
        for number, incident in ranked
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
            "Confidence": st.column_config.NumberColumn(format="%.0f%%", help=CONFIDENCE_MEANING),
        },
        key="incident-table",
        alt="All incidents, the surest first",
    )
    for row, _ in clicked.selection.cells:
        explain(focus_on(ranked[row][1]), "evidence")


def _off_by(investigation: Investigation, incident: Incident) -> str:
    if not math.isfinite(incident.effect):  # as for an on/off tag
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
