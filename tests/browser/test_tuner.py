"""Someone picks a window and a method for their record."""

import re

from playwright.sync_api import expect

from fsviz.simulation import demo_plant
from tests.browser.steps import arrive, open_uploads, part, settle, upload


def click(page, name, role="button"):
    """Without waiting for the page to settle, which it doesn't while a sweep runs."""
    page.get_by_role(role, name=name).click()


def test_a_sweep_starts_unasked_and_can_be_stopped_and_continued(page, server):
    page.goto(f"{server}/tune?tune=Methods")
    expect(part(page, "tune-Methods-Detection").locator(".scatterlayer .point")).not_to_have_count(
        0
    )
    click(page, "Stop")
    status = page.get_by_text(re.compile(r"Stopped: [1-9]\d* of 48"))
    expect(status).to_be_visible()
    settle(page)
    expect(part(page, "tune-Methods-Run-time")).to_contain_text("Seconds for one scan")

    click(page, "Budget k", role="radio")
    expect(part(page, "tune-Budget-k-Delay")).to_contain_text("Budget k (sensors named)")
    expect(part(page, "tune-Methods-Run-time")).to_have_count(0)
    click(page, "Methods", role="radio")
    expect(status).to_be_visible()
    click(page, "Continue")
    expect(page.get_by_text("Running:")).to_be_visible()


def test_a_recommendation_is_applied_while_the_address_names_the_sweep(page, server):
    page.goto(f"{server}/tune?tune=Budget+k&budget=1")
    click(page, "Apply to the scan")
    expect(part(page, "advice")).to_contain_text("In use")
    expect(page).not_to_have_url(re.compile("budget=1"))
    expect(page).to_have_url(re.compile("tune=Budget"))


def test_the_recommended_window_is_applied_to_an_upload(page, server):
    hostile = "<b>x</b> *y*"
    plant = demo_plant().frame.iloc[:, 3:7].rename(columns={"FT-204": hostile})
    open_uploads(page, server)
    upload(page, "plant.csv", plant)
    page.get_by_test_id("stTopNavLink").filter(has_text="Tune").click()
    click(page, "Method to tune", role="combobox")
    click(page, "Gaussian (MB-SM)", role="option")
    advice = part(page, "advice")
    expect(advice).to_contain_text("with Gaussian")
    expect(page.get_by_text("Finished 8 trials")).to_be_visible()
    expect(advice).to_contain_text(re.compile(r"of 8 attacks, after \d+ rows \(.+\) on average"))
    window = re.search(r"K = (\d+) rows with Gaussian", advice.text_content())[1]
    expect(part(page, "tune-Window-K-Delay")).to_contain_text("Hours")

    page.get_by_role("combobox", name="Sensors to attack").press_sequentially("<b>")
    expect(page.get_by_role("option").filter(has_text=hostile)).to_be_visible()
    page.keyboard.press("Tab")

    click(page, "Apply to the scan")
    click(page, "See the scan", role="link")
    arrive(page, "Scan")
    expect(page.get_by_test_id("stMain")).to_contain_text(f"windows of {window} rows")
