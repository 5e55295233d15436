"""What a fleet's results come to: one table of incidents, and one page."""

from dataclasses import dataclass, field
from importlib.resources import files
from urllib.parse import quote

import jinja2
import pandas as pd
from markupsafe import Markup

from fsviz import wording
from fsviz.case.tables import INCIDENT_COLUMNS, incident_row, spreadsheet
from fsviz.charts.text import visible
from fsviz.storage import Document

MOST_LISTED = 200  # incidents on the page


@dataclass(eq=False)
class Ranking:
    title: str
    incidents: list[Document] = field(default_factory=list)
    records: list[Document] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, result: Document) -> None:
        numbered = enumerate(result["incidents"], 1)
        own = [incident_row(number, fields) | {"file": name} for number, fields in numbered]
        self.incidents += own
        self.records.append(
            {key: result[key] for key in ("verdict", "warnings")}
            | {"file": name, "incidents": len(own), "rank": min(map(_rank, own), default=(1,))}
        )

    def csv(self) -> bytes:
        table = pd.DataFrame(sorted(self.incidents, key=_rank), columns=["file", *INCIDENT_COLUMNS])
        return spreadsheet([column for _, column in table.items()])

    def page(self) -> bytes:
        environment = jinja2.Environment(
            autoescape=True,
            finalize=lambda value: value if isinstance(value, Markup) else visible(value),
            undefined=jinja2.StrictUndefined,
        )
        template = files("fsviz.fleet").joinpath("overview.html").read_text("utf-8")
        page = environment.from_string(template).render(
            title=self.title,
            style=Markup(files("fsviz.case.report").joinpath("page.css").read_text("utf-8")),
            incidents=sorted(self.incidents, key=_rank)[:MOST_LISTED],
            total=len(self.incidents),
            records=sorted(self.records, key=lambda record: (record["rank"], record["file"])),
            failures=sorted(self.failures.items()),
            verdict=self.verdict,
            link=lambda name: f"./{quote(name, errors='surrogateescape')}.json",
            counted=wording.counted,
        )
        return page.encode()

    @property
    def verdict(self) -> str:
        troubled = sum(bool(record["incidents"]) for record in self.records)
        scanned, failed = wording.counted(len(self.records), "record"), len(self.failures)
        found = f"{wording.counted(len(self.incidents), 'incident')} in {troubled:,} of {scanned}."
        lost = f" {wording.counted(failed, 'file')} could not be scanned." if failed else ""
        return (found if troubled else f"No incident in {scanned}.") + lost


def _rank(incident: Document) -> tuple[float, float, str]:
    """The surest first. The paper's methods give no confidence, and so go by severity."""
    return -(incident["confidence"] or 0), -(incident["severity"] or 0), incident["file"]
