"""The result as strict JSON, for other programs."""

from dataclasses import asdict
from typing import Any

from fsviz import __version__
from fsviz.case.investigation import Investigation
from fsviz.case.settings_file import case_fields
from fsviz.case.strict_json import strict_json
from fsviz.case.triage import events
from fsviz.detection.results import Incident

FORMAT = "fsviz-result"
FORMAT_VERSION = 1


def result_json(investigation: Investigation) -> str:
    case, result = investigation.case, investigation.result
    return strict_json(
        {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "fsviz_version": __version__,
            "verdict": investigation.headline,
            "warnings": investigation.cautions,
            "incidents": [incident_fields(investigation, each) for each in result.incidents],
            "events": [[each.id for each in event] for event in events(result.incidents)],
            "earlier_notes": [asdict(note) for note in case.notes_apart_from(result.incidents)],
            "dropouts": [asdict(dropout) for dropout in result.dropouts],
            "sensors": [
                {
                    "name": sensor,
                    "unit": investigation.unit(sensor),
                    "threshold": result.thresholds.get(sensor),
                    "protection": protection["level"],
                    "explained": protection["explained"],
                    "witnesses": protection["witnesses"],
                }
                for sensor, protection in result.protection.iterrows()
            ],
            "notes": investigation.notes,
            **case_fields(case),
            "settings": asdict(result.settings),  # with what the scan chose filled in
        }
    )


def incident_fields(investigation: Investigation, incident: Incident) -> dict[str, Any]:
    return {
        **asdict(incident),
        "unit": investigation.unit(incident.sensors[0]),
        "sentence": investigation.sentence(incident),
        "status": investigation.case.status_of(incident),
        "note": investigation.case.note_on(incident),
    }
