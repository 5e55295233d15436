"""A field for every choice that the reader can make."""

from dataclasses import replace
from typing import Any

import streamlit as st

from fsviz.records import READ_OPTIONS, ReadOptions, Record
from fsviz.records.options import OptionValue, ReadOption
from fsviz.ui.text import escape
from fsviz.ui.uploads import Upload

_OPTION_COLUMNS = 4
_NONE = "(none)"
_AUTOMATIC = "(automatic)"


def reading_form(upload: Upload, record: Record | None) -> Upload | None:
    """Once submitted, the upload with its new options. A blank field is left to the reader."""
    guessed = {guess.option: guess.value for guess in record.guesses} if record else {}
    columns = [column.name for column in record.columns] if record else []
    # Keyed by the upload, so that the fields start afresh whenever it is read anew.
    key = f"{'reading' if record else 'refused'}-{hash(upload)}"
    chosen = {}
    with st.form(key, border=False):
        for position, (name, option) in enumerate(READ_OPTIONS.items()):
            if position % _OPTION_COLUMNS == 0:
                places = st.columns(_OPTION_COLUMNS)
            with places[position % _OPTION_COLUMNS]:
                hint = f"Guessed: {spelled(guessed[name])}" if name in guessed else "Automatic"
                choices = list(record.sheets) if record and name == "sheet" else []
                if option.kind in ("column", "columns"):
                    choices = columns
                current = getattr(upload.options, name)
                chosen[name] = _field(option, current, choices, hint, f"{key}-{name}")
        submitted = st.form_submit_button("Read the file again", icon=":material/refresh:")
    return replace(upload, options=ReadOptions.from_dict(chosen)) if submitted else None


def spelled(value: OptionValue) -> str:
    """An option's value for people; the empty one means that the file has no such thing."""
    return (", ".join(value) if isinstance(value, tuple) else str(value)) or _NONE


def _field(
    option: ReadOption, current: Any, choices: list[str], hint: str, key: str
) -> OptionValue | None:
    common: dict[str, Any] = {"key": key, "help": escape(option.help), "placeholder": hint}
    if option.kind == "integer":
        return st.number_input(option.label, min_value=0, value=current, step=1, **common)
    if option.kind in ("texts", "columns"):
        default = [] if current is None else list(current) or [_NONE]
        offered = list(dict.fromkeys([*choices, *default, _NONE]))
        picked = st.multiselect(option.label, offered, default, accept_new_options=True, **common)
        return tuple(each for each in picked if each != _NONE) if picked else None
    if option.kind == "text" and not (option.choices or choices):
        return st.text_input(option.label, current or "", **common) or None
    shown = [] if current is None else [spelled(current)]
    none = [_NONE] if option.kind == "column" else []
    offered = list(dict.fromkeys([_AUTOMATIC, *option.choices, *choices, *shown, *none]))
    one = st.selectbox(
        option.label,
        offered,
        offered.index(shown[0]) if shown else None,
        accept_new_options=not option.choices,
        **common,
    )
    return {_NONE: "", _AUTOMATIC: None}.get(one, one)
