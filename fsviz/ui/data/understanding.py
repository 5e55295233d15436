"""What was understood of each file, with a way to overrule every guess."""

from collections.abc import Iterable
from typing import Any, Literal

import pandas as pd
import streamlit as st

from fsviz.records import READ_OPTIONS, Column, Guess, Record
from fsviz.ui.data.files import load
from fsviz.ui.data.reading_form import reading_form, spelled
from fsviz.ui.state import Visit
from fsviz.ui.text import bulleted, escape
from fsviz.ui.uploads import ReadFile, Role
from fsviz.wording import listed

_ROWS_SAMPLED = 10_000
_TABLE_STYLE: dict[str, Any] = {
    "hide_index": True,
    "column_config": {
        "Column": st.column_config.TextColumn(width=170),
        "Missing": st.column_config.NumberColumn(format="percent"),
    },
    "alt": "Each column's role, unit and share of missing readings",
}


def doubts(visit: Visit) -> None:
    """The guesses that a file doesn't settle, where nobody can miss them."""
    for role, file in visit.uploads.accepted.items():
        for guess in file.record.guesses:
            if guess.doubtful:
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    about = file.record.name if len(file.record.files) == 1 else role.title()
                    message = escape(f"{about}: {guess.reason}")
                    st.warning(message, title="Please check this guess", icon=":material/help:")
                    _changer(visit, role, guess, f"doubt-{role}-{guess.option}", "secondary")


def report(visit: Visit) -> None:
    workspace = visit.workspace
    if workspace.source != "upload":
        st.dataframe(_column_table(_generated(workspace.original)), **_TABLE_STYLE)
        return
    files = visit.uploads.accepted
    role: Role = "data"
    if len(files) > 1:
        roles: list[Role] = ["data", "reference"]
        labels = {each: f"{each.title()}: {escape(files[each].record.name)}" for each in roles}
        role = st.radio(
            "File", roles, format_func=labels.get, horizontal=True, label_visibility="collapsed"
        )
    file = files[role]

    if len(file.record.files) > 1:
        _origins(file.record)
    if not file.upload.files:
        st.caption("A saved case holds readings, not files. To read them anew, upload the files.")
        st.dataframe(_column_table(file.record.columns or _generated(file.record)), **_TABLE_STYLE)
        _guesses(visit, role, file.record)
        return
    with st.expander("Choose the time column, the format and more", icon=":material/tune:"):
        if revised := reading_form(file.upload, file.record):
            load(visit, role, revised)
    table, remarks = st.columns([5, 6], gap="medium")
    with table:
        _columns(visit, role, file)
    with remarks:
        _guesses(visit, role, file.record)


def _origins(record: Record) -> None:
    """What came from where. The files that were left out stand first."""
    rows = [
        (
            file.name,
            file.rows,
            *(f"{end:%Y-%m-%d %H:%M:%S}" if end else "" for end in file.span or (None, None)),
            "Left out: " + file.left_out.split(". ")[0] if file.left_out else listed(file.sensors),
        )
        for file in sorted(record.files, key=lambda file: not file.left_out)
    ]
    st.dataframe(
        pd.DataFrame(rows, columns=["File", "Rows", "From", "To", "Sensors"]),
        hide_index=True,
        column_config={
            "Rows": st.column_config.NumberColumn(format="localized"),
            "Sensors": st.column_config.TextColumn(width="large"),
        },
        alt="Each file's rows, period and sensors, or why it was left out",
    )


def _generated(record: Record) -> list[Column]:
    missing = record.frame.iloc[:: record.rows // _ROWS_SAMPLED + 1].isna().mean()
    return [Column(str(n), "sensor", record.units.get(n, ""), missing[n]) for n in record.frame]


def _column_table(columns: Iterable[Column]) -> pd.DataFrame:
    rows = [(column.name, column.role, column.unit, column.missing_share) for column in columns]
    return pd.DataFrame(rows, columns=["Column", "Taken as", "Unit", "Missing"])


def _columns(visit: Visit, role: Role, file: ReadFile) -> None:
    """The columns, each with a tick that makes it a sensor."""
    table = _column_table(file.record.columns)
    is_sensor = table["Taken as"] == "sensor"
    ticked = st.data_editor(
        table.assign(Sensor=is_sensor),
        key=f"columns-{file.upload.serial}",
        column_order=["Sensor", *table],
        disabled=list(table),
        **_TABLE_STYLE,
    )["Sensor"]
    if ticked.equals(is_sensor):
        st.caption("Tick a column to use it as a sensor.")
    elif st.button(f"Use these {ticked.sum():,} as sensors", type="primary"):
        load(visit, role, file.upload.with_options(sensors=tuple(table["Column"][ticked])))


def _guesses(visit: Visit, role: Role, record: Record) -> None:
    def is_routine(guess: Guess) -> bool:
        return guess.reason not in record.notes

    with st.container(gap=None):
        # The doubtful ones stand above the chart.
        for guess in sorted((one for one in record.guesses if not one.doubtful), key=is_routine):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                label = READ_OPTIONS[guess.option].label
                st.markdown(f"**{label}.** {escape(_reason(visit, role, guess))}", width="stretch")
                _changer(visit, role, guess, f"guess-{role}-{guess.option}", "tertiary")
    reasons = {guess.reason for guess in record.guesses}
    if others := [note for note in record.notes if not note.startswith(tuple(reasons))]:
        st.markdown(bulleted(others))


def _reason(visit: Visit, role: Role, guess: Guess) -> str:
    is_set = guess.option in visit.uploads.accepted[role].upload.options.to_dict()
    return f"Set to {spelled(guess.value, guess.option)}." if is_set else guess.reason


def _changer(
    visit: Visit, role: Role, guess: Guess, key: str, look: Literal["secondary", "tertiary"]
) -> None:
    """A menu of the reader's runners-up or, where it has none, the option's own field."""
    file = visit.uploads.accepted[role]
    if not file.upload.files:
        return
    if values := {spelled(value, guess.option): value for value in guess.alternatives}:
        if label := st.menu_button("Change", list(values), format_func=escape, key=key, type=look):
            load(visit, role, file.upload.with_options(**{guess.option: values[label]}))
        return
    with st.popover("Change", key=f"{key}-{file.upload.serial}", type=look):
        if revised := reading_form(file.upload, file.record, [guess.option]):
            load(visit, role, revised)
