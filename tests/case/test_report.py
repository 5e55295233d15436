import json
import re
from collections import Counter
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np

from fsviz import __version__
from fsviz.case.overview import confidence
from fsviz.case.report import document, html_report
from fsviz.detection.sentences import verdict_sentence
from fsviz.simulation import demo_plant


class Report(HTMLParser):
    """A report's elements, the text that it shows, and its charts."""

    def __init__(self, investigation):
        super().__init__()
        self.html = html_report(investigation)
        self.tags, self.addresses, self.charts, self.text = Counter(), [], [], ""
        self.feed(self.html)

    def handle_starttag(self, tag, attributes):
        self.tags[tag] += 1
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        if self.cdata_elem is None:
            self.text += data
        elif data.startswith("{"):
            self.charts.append(json.loads(data))


def test_it_holds_all_that_a_ticket_needs(demo):
    report = Report(demo)
    assert verdict_sentence(demo.result) in report.text
    assert demo.sentence(demo.result.incidents[0]) in report.text
    assert "The valve was not touched." in report.text
    assert "AT-401" in report.text.split("Unprotected sensors")[1]
    assert all(note in report.text for note in demo.notes)
    for fact in ("alpha=0.05", f"fsviz {__version__}", demo.case.data.sha256):
        assert fact in report.text
    assert "Reported" in {line.get("name") for chart in report.charts for line in chart["data"]}
    assert all(address.startswith(("#", "data:")) for address in report.addresses)
    assert html_report(demo) == report.html


def test_marks_dropouts_and_earlier_notes_are_not_lost(demo, investigate):
    plant, incident = demo_plant(), demo.result.incidents[0]
    plant.frame.iloc[3500:3600, 0] = np.nan
    rescan = investigate(plant, exclude=["FT-204"], normal=[(2100, 2200)])
    text = Report(replace(rescan, case=rescan.case.with_note(incident, "Ticket 7"))).text
    assert "Ticket 7" in text.split("no longer finds")[1]
    assert "rows 3500:3600" in text.split("Dropouts")[1]
    assert "rows 2100:2200" in text.split("Marked as normal")[1]
    assert "FT-204" in text.split("Left out on request")[1]


def test_markup_in_names_and_notes_adds_no_element(worded):
    markup = '</script></title><img src="x">"><b>{{ 7*7 }}&amp;\u202e'
    report = Report(worded(markup))
    assert report.tags == Report(worded("FT-204")).tags
    assert markup.replace("\u202e", r"\u202e") in report.text
    assert "\u202e" not in report.text


def test_charts_give_way_to_the_size_limit_but_not_those_with_a_note(demo, monkeypatch):
    monkeypatch.setattr(document, "MOST_BYTES", len(html_report(demo)) + 400_000)
    monkeypatch.setattr(document, "MOST_INCIDENTS", 100)
    noted = demo.result.incidents[0]
    others = [replace(noted, sensors=["TT-302"], loop=None, severity=1e6)] * 150
    report = Report(replace(demo, result=replace(demo.result, incidents=[*others, noted])))
    assert len(report.html.encode()) <= document.MOST_BYTES
    assert report.tags["article"] == 100
    assert "151 incidents" in report.text
    assert "have charts here" in report.text
    assert "What FT-204 should have read" in report.text


def test_the_list_gives_way_when_even_its_words_are_too_many(demo, monkeypatch):
    monkeypatch.setattr(document, "MOST_BYTES", len(html_report(demo)))
    incident = demo.result.incidents[0]
    case = demo.case.with_note(incident, "A long note. " * 4000)
    report = Report(
        replace(demo, case=case, result=replace(demo.result, incidents=[incident] * 20))
    )
    assert len(report.html.encode()) <= document.MOST_BYTES
    assert "are listed here" in report.text


def test_confidence_and_evidence_show_only_where_the_method_gives_them(demo, by_the_paper):
    incident, text = demo.result.incidents[0], Report(demo).text
    assert f"Confidence: {confidence(incident)}." in text
    assert incident.evidence
    assert all(reason in text for reason in incident.evidence)
    assert by_the_paper.result.incidents
    assert "confidence" not in Report(by_the_paper).text.lower()


def test_with_no_reference_nothing_is_called_trusted(investigate):
    report = Report(investigate(demo_plant(), reference_rows=None))
    assert "None: every row was tested" in report.text
    assert not re.search(r"trusted|reference_rows|\bnan\b", report.text, re.IGNORECASE)
    assert "What FT-204 should have read" in report.text


def test_a_lie_in_the_reference_is_said_once_beside_the_verdict(investigate):
    text = Report(investigate(demo_plant(), reference_rows=3200)).text
    assert text.count("The reference itself") == 1
    assert text.index("The reference itself") < text.index("When, and to which sensors")
