"""The HTML report, opened from a file with the network off."""

import re

import pytest
from playwright.sync_api import expect

from fsviz.cli.program import run
from fsviz.simulation import DEMO_REFERENCE_ROWS, demo_plant

NAME = "<b>$x$</b>%{y}</script>"
NOTE = "<img src=x onerror=alert(1)> **bold**"
A4_BETWEEN_MARGINS = 688  # pixels


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    data, report = (tmp_path_factory.mktemp("case") / name for name in ("plant.csv", "out.html"))
    demo_plant().frame.rename(columns={"FT-204": NAME}).to_csv(data)
    flags = [f"--reference-rows={DEMO_REFERENCE_ROWS}", f"--report={report}", "--note", "1", NOTE]
    assert run(["scan", str(data), *flags]) == 0
    return report.as_uri()


def test_it_draws_offline_shows_names_as_written_and_fits_the_paper(new_page, report):
    page, requests, complaints = new_page(offline=True), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", complaints.append)
    page.on("console", lambda message: complaints.append(message.text))
    page.goto(report)

    expect(page.locator(".chart.js-plotly-plot")).to_have_count(page.locator(".chart").count())
    expect(page.locator("#verdict")).to_contain_text(NAME)
    expect(page.locator("#incident-1 .note")).to_contain_text(NOTE)
    expect(page.locator("#incident-1 .ytitle").first).to_have_text(NAME)
    assert (requests, complaints) == ([report], [])

    page.set_viewport_size({"width": A4_BETWEEN_MARGINS, "height": 1000})
    page.emulate_media(media="print")
    assert page.evaluate("() => document.documentElement.scrollWidth") <= A4_BETWEEN_MARGINS
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 3


def test_its_words_need_no_script(new_page, report):
    page = new_page(java_script_enabled=False)
    page.goto(report)
    expect(page.locator("#incident-1 h3")).to_contain_text(NAME)
    expect(page.locator("#blind-spots")).to_contain_text("AT-401")
