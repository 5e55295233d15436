"""A finished scan with all that went into it: what every export is made from."""

from dataclasses import dataclass

from fsviz.case.choices import Case
from fsviz.case.doubts import grave_notes, warnings_if_short
from fsviz.detection.results import Incident, ScanResult
from fsviz.detection.sentences import incident_sentence
from fsviz.records import Record
from fsviz.types import Sensor


@dataclass(frozen=True, eq=False, kw_only=True)
class Investigation:
    case: Case  # tied to its inputs by `Case.for_inputs`
    record: Record  # as scanned, with any planted attacks
    reference: Record | None
    result: ScanResult
    warnings: tuple[str, ...] = ()  # from `Case.input_warnings`

    def unit(self, sensor: Sensor) -> str:
        return self.record.units.get(sensor, "")

    def sentence(self, incident: Incident) -> str:
        return incident_sentence(incident, self.unit(incident.sensors[0]))

    @property
    def suspects(self) -> list[Sensor]:
        """Every sensor that an incident names, in order of appearance."""
        named = (sensor for incident in self.result.incidents for sensor in incident.sensors)
        return list(dict.fromkeys(named))

    def protected(self, level: str) -> list[Sensor]:
        """The sensors for which the others vouch at this level: strong, weak or none."""
        protection = self.result.protection
        return list(protection.index[protection["level"] == level].tolist())

    @property
    def notes(self) -> list[str]:
        """What the detector and the reader remarked."""
        about_reference = self.reference.notes if self.reference else []
        return [
            *self.result.notes,
            *self.record.notes,
            *(f"Reference: {note}" for note in about_reference),
        ]

    @property
    def small_print(self) -> list[str]:
        """The notes that are not among the cautions."""
        grave = grave_notes(self.result)
        return [note for note in self.notes if note not in grave]

    @property
    def doubts(self) -> list[str]:
        """The cautions about what the scan had to learn from."""
        rows = self.record.rows + (self.reference.rows if self.reference else 0)
        return [*grave_notes(self.result), *warnings_if_short(rows, self.result.settings)]

    @property
    def cautions(self) -> list[str]:
        """What must be known before the result is believed: other inputs, doubts, a drill."""
        guesses = [
            f"Check this guess about {record.name}: {guess.reason}"
            for record in filter(None, [self.record, self.reference])
            for guess in record.guesses
            if guess.doubtful
        ]
        drill = "These are not the readings as recorded: an attack was planted on purpose."
        return [*self.warnings, *guesses, *([drill] if self.case.planted else []), *self.doubts]
