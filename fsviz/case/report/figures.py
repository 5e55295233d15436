"""The report's charts, as the dashboard draws them, within a budget of bytes."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go
from markupsafe import Markup, escape

from fsviz.case.investigation import Investigation
from fsviz.charts.evidence import link_chart, loop_chart, observed_against_expected
from fsviz.charts.text import visible
from fsviz.charts.timeline import overall_chart, timeline
from fsviz.detection.evidence import expected_values, links
from fsviz.detection.results import Incident
from fsviz.types import Sensor

MOST_CHARTED = 60  # beyond this, a browser takes too long to open the report
MOST_SENSORS_CHARTED = 3

# A chart is never finer than one bucket in two pixels, and gets coarser to make room for others.
_FEWEST_BUCKETS, _MOST_BUCKETS = 40, 400
_BYTES_PER_BUCKET = 600


class Chart(NamedTuple):
    title: str
    json: Markup

    @property
    def size(self) -> int:
        """In the report, where its title stands twice among some tags."""
        return len(self.json.encode()) + 2 * len(escape(visible(self.title)).encode()) + 200


class Evidence(NamedTuple):
    readings: list[Chart]
    details: list[Chart]


def overview_charts(investigation: Investigation) -> list[Chart]:
    result, truth = investigation.result, investigation.record.truth
    return [
        _chart("The highest score of any sensor", overall_chart(result, truth)),
        _chart("Each sensor's score against its threshold", timeline(result, truth)),
    ]


def evidence_charts(
    investigation: Investigation, numbers: Sequence[int], most_bytes: int
) -> dict[int, Evidence]:
    """Charts for the incidents with these numbers, in this order, for as long as they fit."""
    incidents = {number: investigation.result.incidents[number - 1] for number in numbers}
    chosen = list(incidents.items())[:MOST_CHARTED]
    count = sum(len(incident.sensors[:MOST_SENSORS_CHARTED]) for _, incident in chosen)
    affordable = most_bytes // (_BYTES_PER_BUCKET * max(count, 1))
    buckets = max(_FEWEST_BUCKETS, min(affordable, _MOST_BUCKETS))
    expected = lru_cache(maxsize=8)(partial(expected_values, investigation.result))

    charted = {}
    for number, incident in chosen:
        evidence = Evidence(
            _readings(investigation, incident, expected, buckets),
            _details(investigation, incident),
        )
        most_bytes -= sum(chart.size for charts in evidence for chart in charts)
        if most_bytes < 0:
            break
        charted[number] = evidence
    return charted


def _readings(
    investigation: Investigation,
    incident: Incident,
    expected: Callable[[Sensor], pd.DataFrame],
    buckets: int,
) -> list[Chart]:
    return [
        _chart(
            f"What {sensor} should have read",
            observed_against_expected(
                expected(sensor),
                incident.start_row,
                incident.stop_row,
                sensor=sensor,
                unit=investigation.unit(sensor),
                truth=investigation.record.truth,
                buckets=buckets,
            ).update_layout(height=240),
        )
        for sensor in incident.sensors[:MOST_SENSORS_CHARTED]
    ]


def _details(investigation: Investigation, incident: Incident) -> list[Chart]:
    result, sensor = investigation.result, incident.sensors[0]
    charts = []
    neighbours = links(result, sensor, incident.start_row, incident.stop_row)
    if neighbours["broken"].any():
        charts.append(_chart(f"How {sensor} moved with its neighbours", link_chart(neighbours)))
    if incident.loop:
        figure = loop_chart(result, incident, investigation.unit(sensor))
        charts.append(_chart("The recording that it repeats", figure))
    return charts


def _chart(title: str, figure: go.Figure) -> Chart:
    # Plotly writes < and > as escapes, so no name can end the script element that holds this.
    return Chart(title, Markup(figure.to_json()))
