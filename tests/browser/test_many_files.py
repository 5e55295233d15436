from playwright.sync_api import expect

from fsviz.simulation import demo_plant
from tests.browser.steps import open_uploads, part, upload_many


def test_files_dropped_together_are_one_record_and_more_can_be_added(page, server):
    plant = demo_plant().frame
    days = {f"day {day}.csv": plant[144 * day : 144 * (day + 1)] for day in range(12)}
    open_uploads(page, server)
    upload_many(page, days | {"blank.csv": plant[:0]})
    expect(part(page, "summary")).to_contain_text("1,728 rows")
    expect(page.get_by_text("Read 12 of 13 files, and not 'blank.csv'").first).to_be_visible()
    page.get_by_text("Add the next files to this record").click()
    upload_many(page, {"rest.csv": plant[1700:2000]})
    expect(part(page, "summary")).to_contain_text("2,000 rows")
