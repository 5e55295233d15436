"""A case as versioned JSON. Every later release has to open what this one writes."""

import json
from dataclasses import asdict
from typing import Any

from fsviz import __version__
from fsviz.case.choices import Case, Fingerprint
from fsviz.case.notes import Note
from fsviz.case.planted import PlantedAttack
from fsviz.case.strict_json import strict_json
from fsviz.case.typed import UnfitError, typed
from fsviz.errors import InputError
from fsviz.records import ReadOptions
from fsviz.settings import Settings

FORMAT = "fsviz-settings"
FORMAT_VERSION = 2  # adds `status` and `id` to a note
MOST_BYTES = 10_000_000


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
    """With no note it is a file of version 1, which earlier releases open too."""
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION if case.notes else 1,
        "fsviz_version": __version__,
        **case_fields(case),
        "incident_notes": [asdict(note) for note in case.notes],
    }
    return strict_json(document)


def load_case(content: bytes | str) -> Case:
    """Open what `dump_case` wrote, in this release or an earlier one."""
    document = _document(content)
    try:
        return _case(document)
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


def _case(document: dict[str, Any]) -> Case:
    def take(key: str, kind: type) -> Any:
        value = document.pop(key, kind())
        if not isinstance(value, kind):
            raise UnfitError(key)
        return value

    take("fsviz_version", str)
    inputs = {
        role: typed(Fingerprint, value, "inputs")
        for role, value in take("inputs", dict).items()
        if value is not None
    }
    case = Case(
        settings=Settings.from_options(**take("settings", dict)),
        reading=ReadOptions.from_dict(take("reading", dict)),
        reference_reading=ReadOptions.from_dict(take("reference_reading", dict)),
        planted=typed(tuple[PlantedAttack, ...], take("planted", list), "planted"),
        notes=typed(tuple[Note, ...], take("incident_notes", list), "incident_notes"),
        data=inputs.pop("data", None),
        reference=inputs.pop("reference", None),
    )
    # Passing over a misspelt key would lose what is under it without a word.
    if unknown := [*document, *inputs]:
        raise UnfitError(unknown[0])
    return case
