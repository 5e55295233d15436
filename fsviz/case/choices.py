"""Everything that an analyst chose, marked or wrote. With the data, it fixes the result."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from fsviz.case.notes import Note, Status
from fsviz.case.planted import PlantedAttack
from fsviz.detection.results import Incident
from fsviz.records import ReadOptions, Record
from fsviz.settings import Settings


@dataclass(frozen=True)
class Fingerprint:
    """Tells one input from another."""

    name: str
    sha256: str

    @classmethod
    def of(cls, record: Record) -> "Fingerprint":
        """The hash of the file or, for generated readings, of the readings themselves."""
        if record.sha256:
            return cls(record.name, record.sha256)
        rows = pd.util.hash_pandas_object(record.frame).to_numpy()
        return cls(record.name, hashlib.sha256(rows.tobytes()).hexdigest())

    def __str__(self) -> str:
        return f"{self.name} (SHA-256 {self.sha256[:12]})"


@dataclass(frozen=True, kw_only=True)
class Case:
    """The marks are in `settings`: `normal` stretches and sensors to `exclude`."""

    settings: Settings = field(default_factory=Settings)
    reading: ReadOptions = field(default_factory=ReadOptions)
    reference_reading: ReadOptions = field(default_factory=ReadOptions)
    planted: tuple[PlantedAttack, ...] = ()
    notes: tuple[Note, ...] = ()
    data: Fingerprint | None = None
    reference: Fingerprint | None = None

    def for_inputs(self, data: Record, reference: Record | None) -> "Case":
        """This case, tied to its inputs as they were read, before any attack is planted."""
        return replace(
            self,
            data=Fingerprint.of(data),
            reference=None if reference is None else Fingerprint.of(reference),
        )

    def plant_in(self, record: Record) -> Record:
        for attack in self.planted:
            record = attack.plant_in(record)
        return record

    def input_warnings(self, data: Record, reference: Record | None) -> list[str]:
        """A sentence for each input that is not the one this case was saved with."""
        if self.data is None:
            return []
        now = self.for_inputs(data, reference)
        inputs = [
            ("other data", self.data, now.data),
            ("another reference", self.reference, now.reference),
        ]
        return [
            f"These settings were saved with {role}: {saved or 'no separate file'}, "
            f"not {given or 'the data itself'}. The result may differ, and marks and notes "
            "may point at the wrong rows."
            for role, saved, given in inputs
            if (saved and saved.sha256) != (given and given.sha256)
        ]

    def note_on(self, incident: Incident) -> str:
        return "\n".join(note.text for note in self.notes if note.text and note.is_about(incident))

    def status_of(self, incident: Incident) -> Status:
        return next((note.status for note in self.notes if note.is_about(incident)), "new")

    def with_note(self, incident: Incident, text: str) -> "Case":
        """Replace what is written about an incident. Empty text removes it."""
        return self._with(incident, text.strip(), self.status_of(incident))

    def with_status(self, incident: Incident, status: Status) -> "Case":
        return self._with(incident, self.note_on(incident), status)

    def _with(self, incident: Incident, text: str, status: Status) -> "Case":
        notes = [note for note in self.notes if not note.is_about(incident)]
        if text or status != "new":
            rows = incident.start_row, incident.stop_row
            notes.append(Note(tuple(incident.sensors), *rows, text, status, incident.id))
        return replace(self, notes=tuple(notes))

    def notes_apart_from(self, incidents: Sequence[Incident]) -> list[Note]:
        """The notes whose incident is gone, as after marking its stretch normal."""
        return [note for note in self.notes if not any(map(note.is_about, incidents))]
