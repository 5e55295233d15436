"""Someone picks a window for their record."""

import re

from playwright.sync_api import expect

from fsviz.simulation import demo_plant
from tests.browser.steps import arrive, open_uploads, part, upload


def click(page, name, role="button"):
    """Without waiting for the page to settle, which it doesn't while a sweep runs."""
    page.get_by_role(role, name=name).click()


def test_the_recommended_window_gives_on_scan_what_tune_said(page, server):
    hostile = "<b>x</b> *y*"
    plant = demo_plant(attacked=False).frame.iloc[:2000, 3:7].rename(columns={"FT-204": hostile})
    open_uploads(page, server)
    upload(page, "plant.csv", plant)
    page.get_by_test_id("stTopNavLink").filter(has_text="Tune").click()
    advice = part(page, "advice")
    expect(page.get_by_text("Finished.")).to_be_visible()
    expect(advice).to_contain_text("The default detector needs no K")
    expect(advice).to_contain_text(re.compile(r"of 24 attacks, after \d+ rows \(.+\) on average"))
    expect(part(page, "tune-Window-K-Delay")).to_be_in_viewport(ratio=1)
    said = re.search(r"K = (\d+) rows.*? has (\w+) false incident", advice.text_content())

    page.get_by_role("combobox", name="Sensors to attack").press_sequentially("<b>")
    expect(page.get_by_role("option").filter(has_text=hostile)).to_be_visible()
    page.keyboard.press("Tab")

    click(page, "Apply to the scan")
    click(page, "See the scan", role="link")
    arrive(page, "Scan")
    expect(part(page, "basis")).to_contain_text(f"windows of {said[1]} rows")
    expect(page.get_by_role("tab").first).to_have_text(f"Incidents ({said[2].replace('no', '0')})")


def test_a_long_sweep_waits_for_start_and_can_be_stopped(page, server):
    page.goto(f"{server}/tune?tune=Methods&alpha=0.004")
    expect(part(page, "advice")).to_contain_text("This sweep will take about")
    click(page, "Start")
    expect(page.get_by_text(re.compile(r"Running: [1-9]"))).to_be_visible()
    click(page, "Stop")
    expect(page.get_by_text(re.compile(r"Stopped: [1-9]\d* of 48"))).to_be_visible()
    expect(page).to_have_url(re.compile("tune=Methods"))
