"""Where the truth is known: which attacks a scan caught, how late, and which it missed."""

import statistics

import pandas as pd
import streamlit as st

from fsviz.charts.timeline import trusted_spans
from fsviz.detection.results import ScanResult
from fsviz.evaluation.scorecard import Catch, catch, false_incidents
from fsviz.records import KnownAttack
from fsviz.simulation import ATTACKS
from fsviz.ui.incidents import length
from fsviz.ui.text import escape
from fsviz.ui.workspace import Workspace
from fsviz.wording import counted, listed

_MOST_IN_LINES = 3
_BADGES = {"Caught": "green", "Partly caught": "orange", "Missed": "red"}


def scorecard(workspace: Workspace, result: ScanResult, key: str) -> None:
    truth = workspace.record.truth
    if not truth:
        return
    catches = [catch(attack, result.incidents) for attack in truth]
    false = false_incidents(result.incidents, truth)
    besides = f" **{counted(false, 'incident')}** outside the known attacks." if false else ""
    with st.container(gap="xxsmall", key=key):
        if len(catches) > _MOST_IN_LINES:
            with st.expander(_tally(catches) + besides):
                table = _table(workspace, result, catches)
                st.dataframe(table, hide_index=True, alt="What became of each known attack")
            return
        for found in catches:
            grade, story = _grade(found), _story(workspace, result, found)
            sentence = escape(f"{_name(found.attack)}, {_when(workspace, found)}: {story}.")
            last = besides if found is catches[-1] else ""
            st.markdown(f":{_BADGES[grade]}-badge[{grade}] {sentence}{last}")


def _tally(catches: list[Catch]) -> str:
    delays = [max(one.delay_rows, 0) for one in catches if one.delay_rows is not None]
    tally = f"Caught **{len(delays):,} of {len(catches):,}** known attacks"
    if delays:
        typical = statistics.median_low(delays)
        tally += (
            f", typically after {counted(typical, 'row')}" if typical else ", typically at once"
        )
    missed = len(catches) - len(delays)
    return f"{tally}, and :red[**missed {missed:,}**]." if missed else f"{tally}."


def _table(workspace: Workspace, result: ScanResult, catches: list[Catch]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Attack": _name(found.attack),
            "When": _when(workspace, found),
            "Outcome": _grade(found),
            "How": _story(workspace, result, found),
        }
        for found in catches
    )


def _name(attack: KnownAttack) -> str:
    kind = ATTACKS[attack.kind].label if attack.kind in ATTACKS else "Known attack"
    return f"{kind} on {listed(attack.sensors)}" if attack.sensors else kind


def _when(workspace: Workspace, found: Catch) -> str:
    return workspace.axis.describe(found.attack.start_row, found.attack.stop_row)


def _grade(found: Catch) -> str:
    if not found.naming:
        return "Missed"
    return "Partly caught" if found.unnamed else "Caught"


def _story(workspace: Workspace, result: ScanResult, found: Catch) -> str:
    onset, end, delay = found.attack.start_row, found.attack.stop_row, found.delay_rows
    if delay is None:
        if found.during:
            return "an incident overlaps it, but blames other sensors"
        is_trusted = any(start <= onset and end <= stop for start, stop in trusted_spans(result))
        return "it lies in trusted rows, which are not tested" if is_trusted else "no incident"
    span = (onset, onset + delay) if delay > 0 else (onset + delay - 1, onset)
    rows, time = counted(span[1] - span[0], "row"), length(workspace, *span)
    gap = rows if time == rows else f"{rows} ({time})"
    story = f"incident {result.incidents[found.naming[0] - 1].id} raised the alarm "
    story += f"after {gap}" if delay > 0 else f"{gap} before its known start"
    return f"{story}, but leaves out {listed(found.unnamed)}" if found.unnamed else story
