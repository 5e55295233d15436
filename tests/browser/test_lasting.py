"""A case through a reload, a second tab, Back, a restart and a hand-over."""

import time
from urllib.parse import urlsplit

from playwright.sync_api import expect

from fsviz.simulation import demo_plant, plant_attack
from tests.browser.conftest import PATIENCE_MS, serving
from tests.browser.steps import (
    arrive,
    expect_note,
    give,
    open_uploads,
    part,
    press,
    scan_it,
    settle,
    upload,
    write_note,
)

NOTE = "Ticket 4711: recalibrated"

# A server that says when a case is seen or freed. Its clock stands until a file appears.
HASTY = """
import os, runpy, weakref
from fsviz import server
from fsviz.ui import internals, uploads

adjust, read, get = internals.adjust, uploads.read, server.SHELF.get

def watched_read(*arguments, **options):
    record = read(*arguments, **options)
    weakref.finalize(record.frame, print, "FREED", flush=True)
    return record

internals.adjust = lambda options: adjust(options | {"server.disconnectedSessionTTL": 1})
uploads.read, server._SWEEP_SECONDS = watched_read, 0.5
server.SHELF.get = lambda key: print("SEEN", flush=True) or get(key)
server.SHELF.clock = lambda: 1e9 * os.path.exists(os.environ["LATER"])
runpy.run_module("streamlit", run_name="__main__")
"""


def expect_as_left(page, note=NOTE):
    arrive(page, "Scan")
    expect(part(page, "verdict")).to_contain_text("Judged: 1 confirmed and 1 explained")
    expect(page.get_by_role("radio", name="Explained")).to_be_checked()
    expect(page.get_by_role("textbox", name="From")).to_have_value("12 Mar 2025 00:00")
    expect_note(page, note)


def test_two_verdicts_are_found_as_they_were_left(new_page, server, tmp_path, monkeypatch):
    plant = plant_attack(demo_plant(), "offset", "PT-201", 3300, 3450, strength=2).frame[2016:]
    monkeypatch.setenv("FSVIZ_CASE_FOLDER", str(folder := tmp_path / "cases"))
    page = new_page()
    with serving(tmp_path / "first.log") as own:
        open_uploads(page, own)
        upload(page, "plant.csv", plant)
        scan_it(page)
        settle(page)
        page.get_by_role("textbox", name="From").fill("2025-03-12")
        page.keyboard.press("Enter")
        press(page, "Confirmed", role="radio")
        settle(page)
        part(page, "next").get_by_role("button").click()
        press(page, "Explained", role="radio")
        write_note(page, "Asked")
        page.reload()
        expect_as_left(page, "Asked")

        press(page, "See the evidence")
        arrive(page, "Explain")
        second_tab = page.context.new_page()
        second_tab.goto(page.url)
        heading = page.get_by_role("heading", name="should have read").text_content()
        expect(second_tab.get_by_role("heading", name=heading)).to_be_visible()
        second_tab.close()
        page.go_back()
        expect_as_left(page, "Asked")

        page.get_by_role("textbox", name="Note").fill(NOTE)  # and saved with no click in between
        with page.expect_download() as started:
            press(page, "Save case")
        saved, address = started.value.path().read_bytes(), page.url
        assert not folder.exists()
        press(page, "Cases")
        press(page, "Keep recent cases")
        expect(page.get_by_text("Stop keeping cases")).to_be_visible()
        settle(page)

    with serving(tmp_path / "second.log", urlsplit(own).port):
        page.reload()
        expect_as_left(page)
        page.goto("about:blank")

    colleague = new_page()  # on another machine
    colleague.goto(address.replace(own, server))
    expect(colleague.get_by_text("This case is gone")).to_be_visible()
    give(colleague, "saved-file", "plant.fsviz", saved[:-9])
    expect(colleague.get_by_text("plant.fsviz is cut off")).to_be_visible()
    give(colleague, "saved-file", "plant.fsviz", saved)
    expect_as_left(colleague)


def wait_for(log, word, count=1):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while log.read_text().count(word) < count:
        assert time.monotonic() < deadline, log.read_text()
        time.sleep(0.2)


def test_a_closed_tab_s_readings_are_freed_though_nobody_comes_by(page, tmp_path, monkeypatch):
    monkeypatch.setenv("FSVIZ_CASE_HOURS", str(8 / 3600))
    monkeypatch.setenv("LATER", str(tmp_path / "later"))
    with serving(log := tmp_path / "log", start=("-c", HASTY)) as server:
        open_uploads(page, server)
        upload(page, "plant.csv", demo_plant().frame.iloc[:300, :3])
        scan_it(page)
        settle(page)
        wait_for(log, "SEEN", log.read_text().count("SEEN") + 2)  # by the tab, though it is idle
        page.close()
        assert "FREED" not in log.read_text()
        (tmp_path / "later").touch()
        wait_for(log, "FREED")
