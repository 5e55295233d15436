from playwright.sync_api import expect

from tests.browser.steps import arrive, part


def test_an_attack_is_caught_live_and_opens_as_a_case(page, server):
    page.goto(f"{server}/live")
    expect(part(page, "live-verdict")).to_contain_text("No sensor is found lying")
    page.get_by_role("button", name="Start an attack").click()
    expect(part(page, "live-verdict")).to_contain_text("Lying now: FT-204")
    page.get_by_role("button", name="Pause").click()
    expect(part(page, "live-health")).to_contain_text("Paused")
    page.get_by_role("button", name="Open as a case").first.click()
    arrive(page, "Scan")
    expect(part(page, "verdict")).to_contain_text("FT-204")
