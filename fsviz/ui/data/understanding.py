"""What was understood of each file, with a way to overrule every guess."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from fsviz.records import READ_OPTIONS, Guess, Record
from fsviz.ui.data.files import load
from fsviz.ui.data.reading_form import reading_form, spelled
from fsviz.ui.state import Visit
from fsviz.ui.text import bulleted, escape
from fsviz.ui.uploads import Role

_MOST_BUTTONS = 4


def doubts(visit: Visit) -> None:
    """The guesses that a file doesn't settle, where nobody can miss them."""
    for role, file in visit.uploads.accepted.items():
        for position, guess in enumerate(file.record.guesses):
            if guess.doubtful:
                message = escape(f"{file.record.name}: {guess.reason}")
                st.warning(message, title="Please check this guess", icon=":material/help:")
                _alternatives(visit, role, guess, key=f"doubt-{role}-{position}")


def report(visit: Visit) -> None:
    workspace = visit.workspace
    if workspace.source != "upload":
        _column_table(workspace.original)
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

    table, remarks = st.columns([2, 3], gap="medium")
    with table:
        _column_table(file.record)
    with remarks:
        _guesses(visit, role, file.record)
    with st.expander("Choose the time column, the sensors and more", icon=":material/tune:"):
        if revised := reading_form(file.upload, file.record):
            load(visit, role, revised)


def _column_table(record: Record) -> None:
    columns = [
        (column.name, column.role, column.unit, column.missing_share) for column in record.columns
    ] or [
        (str(sensor), "sensor", record.units.get(sensor, ""), share)
        for sensor, share in record.frame.isna().mean().items()
    ]
    st.dataframe(
        pd.DataFrame(columns, columns=["Column", "Taken as", "Unit", "Missing"]),
        hide_index=True,
        column_config={"Missing": st.column_config.NumberColumn(format="percent")},
        alt="Each column's role, unit and share of missing readings",
    )


def _guesses(visit: Visit, role: Role, record: Record) -> None:
    for position, guess in enumerate(record.guesses):
        with st.container(gap="xxsmall"):
            st.markdown(f"**{READ_OPTIONS[guess.option].label}.** {escape(guess.reason)}")
            _alternatives(visit, role, guess, key=f"guess-{role}-{position}")
    reasons = {guess.reason for guess in record.guesses}
    if others := [note for note in record.notes if note not in reasons]:
        st.markdown(bulleted(others))


def _alternatives(visit: Visit, role: Role, guess: Guess, key: str) -> None:
    if not guess.alternatives:
        return
    upload, chosen = visit.uploads.accepted[role].upload, None
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Use instead", width="content")
        for position, value in enumerate(guess.alternatives[:_MOST_BUTTONS]):
            if st.button(escape(spelled(value)), key=f"{key}-{position}"):
                chosen = {guess.option: value}
        if more := guess.alternatives[_MOST_BUTTONS:]:
            labels = {spelled(value): value for value in more}
            if label := st.menu_button("More", list(labels), format_func=escape, key=key):
                chosen = {guess.option: labels[label]}
    if chosen:
        options = upload.options.from_dict(upload.options.to_dict() | chosen)
        load(visit, role, replace(upload, options=options))
