"""The one table of what can be taken away, for the page's buttons and the command's flags."""

from collections.abc import Callable
from dataclasses import dataclass

from fsviz.case.case_file import SUFFIX, SavedCase
from fsviz.case.investigation import Investigation
from fsviz.case.report import html_report
from fsviz.case.result_json import result_json
from fsviz.case.settings_file import dump_case
from fsviz.case.tables import expected_csv, incidents_csv, scores_csv


@dataclass(frozen=True)
class Export:
    label: str
    help: str
    file_name: str
    mime: str
    render: Callable[[Investigation], bytes]


EXPORTS = {
    "case": Export(
        "Save case",
        "Readings, settings, result, verdicts and notes in one file, which opens with no rescan.",
        f"case{SUFFIX}",
        "application/octet-stream",
        lambda investigation: SavedCase.of(investigation).pack(),
    ),
    "report": Export(
        "Report (HTML)",
        "The verdict and its evidence in one HTML file, which opens offline and prints.",
        "fsviz-report.html",
        "text/html",
        lambda investigation: html_report(investigation).encode(),
    ),
    "incidents": Export(
        "Incidents (CSV)",
        "One row per incident, as CSV.",
        "fsviz-incidents.csv",
        "text/csv",
        incidents_csv,
    ),
    "result": Export(
        "Incidents (JSON)",
        "Incidents, verdicts, sensors, notes and settings, as JSON.",
        "fsviz-result.json",
        "application/json",
        lambda investigation: result_json(investigation).encode(),
    ),
    "scores": Export(
        "Scores (CSV)",
        "Each sensor's score and threshold in each window, as CSV.",
        "fsviz-scores.csv",
        "text/csv",
        scores_csv,
    ),
    "expected": Export(
        "Expected values (CSV)",
        "The record, with what the suspect sensors should have read beside them, as CSV.",
        "fsviz-expected.csv",
        "text/csv",
        expected_csv,
    ),
    "settings": Export(
        "Settings and notes (JSON)",
        "Settings, marks, verdicts and notes, to take the case up again with the same data.",
        "fsviz-settings.json",
        "application/json",
        lambda investigation: dump_case(investigation.case).encode(),
    ),
}
