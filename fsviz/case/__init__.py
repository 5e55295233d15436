"""What an analyst keeps of a scan: the saved case, its settings, the tables and the report."""

from fsviz.case.choices import Case, Fingerprint
from fsviz.case.investigation import Investigation
from fsviz.case.notes import Note
from fsviz.case.planted import PlantedAttack
from fsviz.case.settings_file import dump_case, load_case

__all__ = [
    "Case",
    "Fingerprint",
    "Investigation",
    "Note",
    "PlantedAttack",
    "dump_case",
    "load_case",
]
