"""Untrusted JSON to dataclasses, with each value held to its field's annotation."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import MISSING, fields, is_dataclass
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

import pandas as pd

from fsviz.errors import InputError


class UnfitError(InputError):
    def __init__(self, key: str) -> None:
        super().__init__(f"{key!r} is not as fsviz writes it. Correct it, or save the file again.")


def typed(annotation: Any, value: Any, key: str) -> Any:
    """`key` names the value in a refusal."""
    origin, members = get_origin(annotation), get_args(annotation)
    if origin in (UnionType, Union):
        for member in members:
            with suppress(UnfitError):
                return typed(member, value, key)
    elif origin in (list, tuple) and isinstance(value, list):
        each = members[:1] * len(value) if origin is list or ... in members else members
        if len(each) == len(value):
            return origin(typed(*pair, key) for pair in zip(each, value, strict=True))
    elif isinstance(annotation, type) and is_dataclass(annotation):
        return _instance(annotation, value, key)
    elif annotation is pd.Timestamp and isinstance(value, str):
        return pd.Timestamp(value)
    elif _is_plain(annotation, value):
        return value
    raise UnfitError(key)


def _instance(kind: type, value: Any, key: str) -> Any:
    annotations = {each.name: each.type for each in fields(kind)}
    required = {
        each.name for each in fields(kind) if each.default is each.default_factory is MISSING
    }
    if not isinstance(value, dict) or not required <= value.keys() <= annotations.keys():
        raise UnfitError(key)
    return kind(**{name: typed(annotations[name], value[name], f"{key}.{name}") for name in value})


def _is_plain(annotation: Any, value: Any) -> bool:
    if get_origin(annotation) is Literal:
        return value in get_args(annotation)
    if annotation is int:  # every whole number here is a row, a count or a seed
        return type(value) is int and 0 <= value < 2**63
    if annotation is float:
        return type(value) is float or (type(value) is int and abs(value) < 2**63)
    return isinstance(value, Hashable) if annotation is Hashable else type(value) is annotation
