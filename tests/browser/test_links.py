from playwright.sync_api import expect

from tests.browser.steps import arrive, part


def test_a_deep_link_is_the_first_request_to_a_fresh_server(page, fresh_server):
    page.goto(f"{fresh_server}/explain?explain=PT-201&rows=[3000,3200]")
    expect(page.get_by_role("heading", name="What PT-201 should have read")).to_be_visible()
    for title in ("Scan", "Tune", "Learn", "Data"):
        expect(page.get_by_test_id("stTopNavLink")).to_have_count(6)
        page.goto(f"{fresh_server}/{title.lower().replace('data', '')}")
        expect(page.get_by_role("heading", level=1)).to_have_text(title)
        expect(page.locator(".js-plotly-plot").first).to_be_visible()


def test_a_damaged_link_says_so_and_shows_the_demo(page, server):
    page.goto(f"{server}/?alpha=7")
    arrive(page, "Data")
    expect(page.get_by_role("alert")).to_contain_text("alpha must be")
    expect(part(page, "summary")).to_contain_text("Demo plant")
