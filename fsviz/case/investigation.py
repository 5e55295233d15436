"""A finished scan with all that went into it: what every export is made from."""

from collections import Counter
from dataclasses import dataclass, field

from fsviz.case.choices import Case
from fsviz.case.doubts import grave_notes, warnings_if_short
from fsviz.case.notes import DISMISSING, STATUSES
from fsviz.case.triage import events
from fsviz.detection.results import Incident, ScanResult
from fsviz.detection.sentences import incident_sentence, leading_sentence, verdict_sentence
from fsviz.records import Record
from fsviz.types import Sensor
from fsviz.wording import counted, listed

_OF_REFERENCE = "Reference: "


@dataclass(frozen=True, eq=False, kw_only=True)
class Investigation:
    case: Case  # tied to its inputs by `Case.for_inputs`
    record: Record  # as scanned, with any planted attacks
    reference: Record | None
    result: ScanResult
    warnings: tuple[str, ...] = ()  # from `Case.input_warnings`
    original: Record | None = None  # without the planted attacks, if there are any
    view: dict[str, str] = field(default_factory=dict)  # the dashboard's, for the saved case

    @property
    def standing(self) -> list[Incident]:
        """The incidents that are neither false alarms nor explained."""
        return [one for one in self.result.incidents if self.case.status_of(one) not in DISMISSING]

    @property
    def headline(self) -> str:
        """The answer in brief: the few incidents that matter, and how far the triage has got."""
        incidents, standing = self.result.incidents, self.standing
        counts = Counter(map(self.case.status_of, incidents))
        verdicts = [
            counted(counts[each], each) if each == "false alarm" else f"{counts[each]:,} {each}"
            for each in STATUSES[1:]
            if counts[each]
        ]
        judged = f" Judged: {listed(verdicts)}." if verdicts else ""
        found, groups = counted(len(incidents), "incident"), len(events(incidents))
        if incidents and not standing:
            return f"{found}, and none is left standing.{judged}"
        if len(incidents) < 2:
            return verdict_sentence(self.result) + judged
        found += f" in {counted(groups, 'event')}" if groups < len(incidents) else ""
        return f"{found}. {leading_sentence([event[0] for event in events(standing)])}{judged}"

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
            *(f"{_OF_REFERENCE}{note}" for note in about_reference),
        ]

    @property
    def small_print(self) -> list[str]:
        """The notes that are not among the cautions, each once even if it holds for both files."""
        said = (*grave_notes(self.result), *(reason for _, reason in self._doubtful_guesses))
        once = {note.removeprefix(_OF_REFERENCE): note for note in reversed(self.notes)}
        return [note for bare, note in reversed(once.items()) if not bare.startswith(said)]

    @property
    def _doubtful_guesses(self) -> list[tuple[Record, str]]:
        records = filter(None, [self.record, self.reference])
        return [(one, guess.reason) for one in records for guess in one.guesses if guess.doubtful]

    @property
    def doubts(self) -> list[str]:
        """The cautions about what the scan had to learn from."""
        rows = self.record.rows + (self.reference.rows if self.reference else 0)
        return [*grave_notes(self.result), *warnings_if_short(rows, self.result.settings)]

    @property
    def cautions(self) -> list[str]:
        """What must be known before the result is believed: other inputs, doubts, a drill."""
        files: dict[str, list[str]] = {}
        for record, reason in self._doubtful_guesses:
            files.setdefault(reason, []).append(record.name)
        guesses = [f"Check this guess about {listed(files[reason])}: {reason}" for reason in files]
        drill = "These are not the readings as recorded: an attack was planted on purpose."
        return [*self.warnings, *guesses, *([drill] if self.case.planted else []), *self.doubts]
