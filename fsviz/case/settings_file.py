"""A case as versioned JSON. Every later release has to open what this one writes."""

import json
from dataclasses import MISSING, asdict, fields
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin

from fsviz import __version__
from fsviz.case.choices import Case, Fingerprint, Note
from fsviz.case.planted import PlantedAttack
from fsviz.case.strict_json import strict_json
from fsviz.errors import InputError
from fsviz.records import ReadOptions
from fsviz.settings import Settings

FORMAT = "fsviz-settings"
FORMAT_VERSION = 1
MOST_BYTES = 10_000_000

Entry = TypeVar("Entry", Fingerprint, Note, PlantedAttack)


def case_fields(case: Case) -> dict[str, Any]:
    """Every setting is spelled out, so that a changed default cannot change a saved case."""
    return {
        "inputs": {
            "data": case.data and asdict(case.data),
            "reference": case.reference and asdict(case.reference),
        },
        "settings": asdict(case.settings),
        "reading": case.reading.to_dict(),
        "reference_reading": case.reference_reading.to_dict(),
        "planted": [asdict(attack) for attack in case.planted],
    }


def dump_case(case: Case) -> str:
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "fsviz_version": __version__,
        **case_fields(case),
        "incident_notes": [asdict(note) for note in case.notes],
    }
    return strict_json(document)


def load_case(content: bytes | str) -> Case:
    """Open what `dump_case` wrote, in this release or an earlier one."""
    document = _document(content)
    try:
        return _version_1(document)
    except InputError as error:
        raise InputError(f"The settings file is damaged. {error}") from None


def _document(content: bytes | str) -> dict[str, Any]:
    remedy = "Choose a file saved from the Scan page or by `fsviz scan --save-settings`."
    if len(content) > MOST_BYTES:
        raise InputError(f"This is too large for a settings file. {remedy}")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The settings file is not valid JSON: {error}. {remedy}") from None
    if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
        raise InputError(f"This is not an fsviz settings file. {remedy}")
    version = document.pop("format_version", None)
    if type(version) is not int or version < 1:
        raise InputError(f"The settings file has no valid format_version. {remedy}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"The settings file has format version {version}, and fsviz {__version__} reads up "
            f"to version {FORMAT_VERSION}. Upgrade fsviz to open it."
        )
    return document


def _version_1(document: dict[str, Any]) -> Case:
    def take(key: str, kind: type) -> Any:
        value = document.pop(key, kind())
        if not isinstance(value, kind):
            raise _unfit(key)
        return value

    take("fsviz_version", str)
    inputs = {
        role: _entry(Fingerprint, value, "inputs")
        for role, value in take("inputs", dict).items()
        if value is not None
    }
    case = Case(
        settings=Settings.from_options(**take("settings", dict)),
        reading=ReadOptions.from_dict(take("reading", dict)),
        reference_reading=ReadOptions.from_dict(take("reference_reading", dict)),
        planted=tuple(_entry(PlantedAttack, each, "planted") for each in take("planted", list)),
        notes=tuple(_entry(Note, each, "incident_notes") for each in take("incident_notes", list)),
        data=inputs.pop("data", None),
        reference=inputs.pop("reference", None),
    )
    # Passing over a misspelt key would lose what is under it without a word.
    if unknown := [*document, *inputs]:
        raise _unfit(unknown[0])
    return case


def _entry(kind: type[Entry], value: object, key: str) -> Entry:
    """Build a small dataclass from JSON, holding each field to its annotation."""
    annotations = {each.name: each.type for each in fields(kind)}
    required = {each.name for each in fields(kind) if each.default is MISSING}
    if not isinstance(value, dict) or not required <= value.keys() <= annotations.keys():
        raise _unfit(key)
    for name, item in value.items():
        if not _fits(item, annotations[name]):
            raise _unfit(f"{key}.{name}")
    frozen: dict[str, Any] = {
        name: tuple(item) if isinstance(item, list) else item for name, item in value.items()
    }
    return kind(**frozen)


def _fits(value: object, annotation: Any) -> bool:
    if isinstance(annotation, UnionType):
        return any(_fits(value, choice) for choice in get_args(annotation))
    if get_origin(annotation) is tuple:
        member = get_args(annotation)[0]
        return isinstance(value, list) and all(_fits(item, member) for item in value)
    if annotation is int:  # every whole number here is a row, a count or a seed
        return type(value) is int and 0 <= value < 2**63
    if annotation is float:
        return type(value) is float or (type(value) is int and abs(value) < 2**63)
    return type(value) is annotation


def _unfit(key: str) -> InputError:
    return InputError(f"{key!r} is not as fsviz writes it. Correct it, or save the settings again.")
