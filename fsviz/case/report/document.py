"""Fills the report's template. All that comes from a file or a person enters it as text."""

import base64
import hashlib
from dataclasses import asdict
from functools import cache
from importlib.resources import files

import jinja2
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from fsviz import __version__, wording
from fsviz.case import overview
from fsviz.case.investigation import Investigation
from fsviz.case.report.figures import Evidence, evidence_charts, overview_charts
from fsviz.charts.axis import TimeAxis
from fsviz.charts.text import visible
from fsviz.charts.timeline import MOST_LANES
from fsviz.detection.sentences import doubt
from fsviz.settings import OPTIONS, Settings

MOST_BYTES = 9_500_000
MOST_INCIDENTS = 1000


def html_report(investigation: Investigation) -> str:
    """The same investigation always gives the same report, byte for byte."""
    result, timeline = investigation.result, overview_charts(investigation)

    def render(numbers: list[int], evidence: dict[int, Evidence]) -> str:
        return _template().render(
            investigation=investigation,
            verdict=investigation.headline,
            axis=TimeAxis(result.data.index),
            overview_charts=timeline,
            incidents={number: result.incidents[number - 1] for number in sorted(numbers)},
            evidence=evidence,
            settings=_settings_in_use(result.settings),
        )

    # The words come first; the incidents' charts share what room is left.
    listed = _by_importance(investigation)[:MOST_INCIDENTS]
    while (room := MOST_BYTES - len(render(listed, {}).encode())) < 0 and len(listed) > 1:
        listed = listed[: len(listed) // 2]
    return render(listed, evidence_charts(investigation, listed, room))


def _by_importance(investigation: Investigation) -> list[int]:
    """The incidents' numbers: those that are confirmed or have a note, and then the surest."""
    case = investigation.case
    order = {
        number: (not (case.note_on(one) or case.status_of(one) == "confirmed"), doubt(one))
        for number, one in enumerate(investigation.result.incidents, 1)
    }
    return sorted(order, key=order.__getitem__)


def _settings_in_use(settings: Settings) -> dict[str, object]:
    """Without the marks, which the report spells out, and what the method had no use for."""
    return {
        name: value
        for name, value in asdict(settings).items()
        if value is not None
        and name not in ("exclude", "normal")
        and (settings.reference_rows or name not in ("reference_rows", "reference_start"))
        and not (OPTIONS[name].paper_only and settings.uses_default_detector)
    }


@cache
def _template() -> jinja2.Template:
    folder = files("fsviz.case.report")
    page, style, drawing = (
        folder.joinpath(name).read_text("utf-8") for name in ("page.html", "page.css", "draw.js")
    )
    # Browsers hash a script after turning its line ends into line feeds.
    script = f"{get_plotlyjs()}\n{drawing}".replace("\r\n", "\n")
    environment = jinja2.Environment(
        autoescape=True,
        finalize=lambda value: value if isinstance(value, Markup) else visible(value),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    constants = {
        "style": Markup(style),
        "script": Markup(script),
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        "version": __version__,
        "most_lanes": MOST_LANES,
        "overview": overview,
        "wording": wording,
    }
    return environment.from_string(page, constants)
