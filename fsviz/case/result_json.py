"""The result as strict JSON, for other programs."""

from dataclasses import asdict
from typing import Any

from fsviz import __version__
from fsviz.case.investigation import Investigation
from fsviz.case.settings_file import case_fields
from fsviz.case.strict_json import strict_json
from fsviz.detection.results import Incident
from fsviz.detection.sentences import verdict_sentence

FORMAT = "fsviz-result"
FORMAT_VERSION = 1


def result_json(investigation: Investigation) -> str:
    result = investigation.result
    return strict_json(
        {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "fsviz_version": __version__,
            "verdict": verdict_sentence(result),
            "warnings": investigation.cautions,
            "incidents": [incident_fields(investigation, each) for each in result.incidents],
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
            **case_fields(investigation.case),
            "settings": asdict(result.settings),  # with what the scan chose filled in
        }
    )


def incident_fields(investigation: Investigation, incident: Incident) -> dict[str, Any]:
    return {
        **asdict(incident),
        "unit": investigation.unit(incident.sensors[0]),
        "sentence": investigation.sentence(incident),
        "note": investigation.case.note_on(incident),
    }
