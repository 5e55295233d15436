"""A field for every choice that the reader can make."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from fsviz.records import READ_OPTIONS, Record
from fsviz.records.options import OptionValue, ReadOption
from fsviz.ui.text import escape
from fsviz.ui.uploads import Upload
from fsviz.ui.widgets import grid
from fsviz.wording import listed

_OPTION_COLUMNS = 4
_NONE = "(none)"
_AUTOMATIC = "(automatic)"


def reading_form(
    upload: Upload, record: Record | None, names: Sequence[str] = tuple(READ_OPTIONS)
) -> Upload | None:
    """Once submitted, the upload with its new options. A blank field is left to the reader."""
    # Keyed by the upload, so that the fields start afresh whenever it is read anew.
    key = f"{'reading' if record else 'refused'}-{upload.serial}-{names[0]}-{len(names)}"
    guessed = {guess.option: guess.value for guess in record.guesses} if record else {}
    chosen = {}
    with st.form(key, border=False):
        for name, place in zip(names, grid(len(names), _OPTION_COLUMNS), strict=True):
            hint = f"Guessed: {spelled(guessed[name], name)}" if name in guessed else "Automatic"
            current, choices = getattr(upload.options, name), _choices(name, record)
            with place:
                chosen[name] = _field(READ_OPTIONS[name], current, choices, hint, f"{key}-{name}")
        submitted = st.form_submit_button("Read again", icon=":material/refresh:")
    return upload.with_options(**chosen) if submitted else None


def spelled(value: OptionValue, option: str = "") -> str:
    """An option's value for people; the empty one means that the file has no such thing."""
    if not value:
        return "(all)" if option == "member" else _NONE
    return listed(value) if isinstance(value, tuple) else str(value)


def _choices(name: str, record: Record | None) -> list[str]:
    if record is None:
        return []
    if READ_OPTIONS[name].kind in ("column", "columns"):
        return [column.name for column in record.columns]
    if name == "member":
        return [file.name for file in record.files] if len(record.files) > 1 else []
    return list(record.sheets) if name == "sheet" else []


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
    return None if one == _AUTOMATIC else "" if one == _NONE else one
