"""Names stay text, and visitors stay apart."""

from playwright.sync_api import expect

from fsviz.simulation import demo_plant
from tests.browser.steps import (
    go_to,
    open_uploads,
    part,
    point_at,
    press,
    scan_it,
    settle,
    upload,
    write_note,
)

# Each is short enough for an axis to show it whole.
NAMES = {
    "FT-204": "<b>%{x}</b> *a* $b$",
    "FT-203": "![](/lure.png)",
    "ZT-202": "<img src=/lure.png>",
    "IT-102": ":red[x] :smile: `c`",
    "ST-101": "=1+1 -> www.a.test",
}
FILE_NAME = "**<i>x<i>** [a](b) :smile:.csv"
NOTE = "# <script>alert(1)</script> ![](/lure.png) a@b.test"
SITES = ["alder", "birch", "cedar", "hazel", "larch"]


def sites_on(page):
    content = page.content()
    return [site for site in SITES if site in content]


def expect_no_markup(page):
    settle(page)
    made = "img, em, code, .katex, script:not(.st-key-unseen *), a[href*='.test']"
    expect(page.get_by_test_id("stMain").locator(made)).to_have_count(0)


def test_hostile_names_show_as_written(page, server):
    liar, *witnesses = NAMES.values()
    open_uploads(page, server)
    upload(page, FILE_NAME, demo_plant().frame.rename(columns=NAMES))
    for name in NAMES.values():
        expect(part(page, "readings-chart").get_by_text(name, exact=True)).to_be_visible()
    expect_no_markup(page)

    scan_it(page)
    expect(part(page, "verdict")).to_contain_text(liar)
    point_at(page, "timeline", 0.5, 0.06)
    expect(part(page, "timeline").locator(".hovertext")).to_contain_text(liar)
    write_note(page, NOTE)
    expect_no_markup(page)

    go_to(page, "Explain")
    expect(page.get_by_role("heading", name="should have read")).to_contain_text(liar)
    for name in witnesses:
        expect(part(page, "links").get_by_text(name, exact=True)).to_be_visible()
    expect_no_markup(page)

    press(page, "KNN against model", role="radio")
    expect(part(page, "conditional").locator(".xtitle")).to_have_text(liar)
    expect_no_markup(page)

    press(page, "Evidence", role="radio")
    press(page, "Leave out")
    expect(part(page, "corrections")).to_contain_text(liar)
    expect(part(page, "changes")).to_contain_text(liar)
    expect_no_markup(page)

    go_to(page, "Scan")
    expect(page.get_by_text(NOTE)).to_be_visible()
    expect_no_markup(page)


def test_five_visitors_at_once_see_only_their_own_files(page, server):
    """They even share their cookies, which leaves only the cases' keys to keep them apart."""
    readings = demo_plant(attacked=False).frame.iloc[:600, 4:7]
    tabs = {site: page.context.new_page() for site in SITES}
    for tab in tabs.values():
        open_uploads(tab, server)
    for site, tab in tabs.items():
        upload(tab, "export.csv", readings.add_prefix(f"{site} "))
    for tab in tabs.values():
        press(tab, "Scan it")
    for site, tab in tabs.items():
        expect(part(tab, "timeline")).to_contain_text(f"{site} FT-204")
        assert sites_on(tab) == [site]

    page.goto(tabs["alder"].url.replace("case=", "case=0"))
    expect(page.get_by_text("This case is gone")).to_be_visible()
    assert sites_on(page) == [] and "FT-204" not in page.content()
