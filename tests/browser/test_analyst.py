"""The analyst's path, from two files to a closed case."""

import json
import re

import pytest
from playwright.sync_api import expect

from fsviz.simulation import DEMO_REFERENCE_ROWS, demo_plant
from tests.browser.steps import (
    arrive,
    choose,
    click_on,
    download,
    drag,
    expect_note,
    give,
    go_to,
    open_uploads,
    part,
    press,
    scan_it,
    settle,
    upload,
    write_note,
)

FIRST_LANE = 0.06
DURING_THE_REPLAY = 0.37  # of the suspect fortnight
NOTE = "Ticket 4711: the transmitter was swapped"


@pytest.fixture(scope="module")
def fortnights():
    frame = demo_plant(seed=1).frame
    return frame.iloc[:DEMO_REFERENCE_ROWS], frame.iloc[DEMO_REFERENCE_ROWS:]


def expect_evidence_about(page, sensor):
    expect(page.get_by_role("heading", name=f"What {sensor} should have read")).to_be_visible()
    for chart in ("expected", "links"):
        expect(part(page, chart).locator(".scatterlayer .trace").first).to_be_attached()


def test_two_files_lead_to_the_sensor_that_lied(page, server, fortnights):
    clean, suspect = fortnights
    page.goto(server)
    press(page, "Your files", role="radio")
    upload(page, "suspect.csv", suspect.assign(ATT_FLAG=0))
    settle(page)
    page.get_by_text("Reference file (optional)").click()
    upload(page, "clean.csv", clean, role="reference")
    expect(part(page, "summary")).to_contain_text("12 sensors and 2,016 rows, one every 10 minutes")

    scan_it(page)
    expect(part(page, "verdict")).to_contain_text("FT-204")
    click_on(page, "timeline", DURING_THE_REPLAY, FIRST_LANE)
    expect_evidence_about(page, "FT-204")
    expect(page.get_by_text("its values repeat those from")).to_be_visible()

    go_to(page, "Scan")
    settle(page)
    part(page, "incident-table").locator(".dvn-scroller").click(position={"x": 150, "y": 52})
    arrive(page, "Explain")


def test_one_file_is_scanned_whole_with_no_reference(page, server, fortnights):
    open_uploads(page, server)
    upload(page, "suspect.csv", fortnights[1])
    expect(part(page, "summary")).to_contain_text("Every row will be checked")
    expect(part(page, "reference-file")).to_be_hidden()

    scan_it(page)
    expect(part(page, "verdict")).to_contain_text("FT-204")
    expect(part(page, "incident-1")).to_contain_text("confidence")
    expect(part(page, "basis")).not_to_contain_text("trusted")
    assert "None: every row was tested" in download(page, "Report (HTML)").decode()

    press(page, "See the evidence")
    expect_evidence_about(page, "FT-204")
    expect(part(page, "incident-1").get_by_role("listitem").first).to_be_visible()

    go_to(page, "Scan")
    press(page, "KNN against model")
    expect(part(page, "marginal")).to_contain_text("Outside incidents")

    go_to(page, "Scan")
    choose(page, "method-model", "Gaussian")
    expect(part(page, "method")).to_contain_text("need a reference")
    expect(part(page, "basis")).to_contain_text("806 trusted rows")


def test_a_case_is_noted_marked_reported_and_taken_up_again(new_page, server):
    page = new_page()
    page.goto(f"{server}/scan")
    write_note(page, NOTE)
    assert NOTE in download(page, "Report (HTML)").decode()
    assert NOTE in download(page, "Incidents (CSV)").decode()

    press(page, "Leave out FT-204")
    expect(part(page, "verdict")).not_to_contain_text("FT-204")
    saved = download(page, "Settings and notes")
    assert json.loads(saved)["settings"]["exclude"] == ["FT-204"]

    colleague = new_page()
    colleague.goto(f"{server}/scan")
    expect(part(colleague, "verdict")).to_contain_text("FT-204")
    press(colleague, "Cases")
    give(colleague, "saved-file", "case.json", saved)
    expect(part(colleague, "verdict")).to_have_text(part(page, "verdict").text_content())
    colleague.keyboard.press("Escape")
    press(colleague, "Left out: FT-204")
    expect_note(colleague, NOTE)

    press(colleague, "Mark as normal")
    expect(part(colleague, "corrections")).to_contain_text("Normal: 14 Mar 2025")
    expect(colleague.get_by_text("incidents that this scan no longer finds")).to_be_visible()
    expect(part(colleague, "changes")).to_contain_text("Gone: 1")
    press(colleague, "Undo")
    expect_note(colleague, NOTE)


def test_a_reload_brings_back_the_method_and_the_zoom(page, server):
    page.goto(f"{server}/scan")
    choose(page, "method-model", "Gaussian")
    press(page, "More options")
    expect(page.get_by_text("This will take about")).to_be_visible()
    page.get_by_role("spinbutton", name="Step").fill("25")
    page.keyboard.press("Tab")
    settle(page)
    page.get_by_role("dialog").get_by_role("button", name="Scan").click()
    expect(part(page, "basis")).to_contain_text("25 apart")
    expect(part(page, "basis")).to_contain_text("Gaussian with Fisher")

    drag(page, "overall", 0.3, 0.5)
    page.wait_for_url(re.compile("zoom="))
    address = page.url
    page.reload()
    expect(part(page, "basis")).to_contain_text("Gaussian with Fisher")
    expect(page.get_by_role("button", name="Zoom out")).to_be_visible()
    assert page.url == address


def test_one_file_is_read_another_way_and_outlasts_a_bad_one(page, server, fortnights):
    first_days = fortnights[0].loc["2025-03-01":"2025-03-06"]
    open_uploads(page, server)
    upload(page, "week.csv", first_days.set_axis(first_days.index.strftime("%d/%m/%Y %H:%M")))
    summary = part(page, "summary")
    expect(summary).to_contain_text("from 1 Mar 2025")

    press(page, "Pick a reference", role="radio")
    drag(page, "readings-chart", 0.42, 0.92)
    expect(summary).to_contain_text(re.compile("trusted from 3 Mar .* to 6 Mar"))

    give(page, "data-file", "photo.csv", b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    expect(page.get_by_text("photo.csv was not loaded")).to_be_visible()
    expect(summary).to_contain_text(re.compile("week.csv .* trusted from 3 Mar"))

    settle(page)
    part(page, "guess-data-time_format").get_by_role("button").click()
    page.get_by_role("menuitem", name="month-first").click()
    expect(summary).to_contain_text("from 3 Jan 2025")
