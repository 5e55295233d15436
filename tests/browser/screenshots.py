"""Retake the pictures in docs/images: `python -m tests.browser.screenshots`."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.conftest import CHECKOUT, PATIENCE_MS, QUIET_CHROMIUM, find_chromium, serving
from tests.browser.steps import arrive, part, press, scan_it, settle

WIDTH = 1280
PADDING = 16


def save(page, name, last, first=None):
    """The page down to the element `last`, from its top or from the element `first`."""
    page.mouse.move(0, 0)
    settle(page)
    page.wait_for_timeout(1000)  # for the charts to draw
    top = first.bounding_box()["y"] - PADDING if first else 0
    box = last.bounding_box()
    clip = {"x": 0, "y": top, "width": WIDTH, "height": box["y"] + box["height"] + PADDING - top}
    picture = Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB")
    small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
    small.save(CHECKOUT / "docs" / "images" / f"{name}.png", optimize=True)


def walk(page, server):
    page.goto(server)
    arrive(page, "Data")
    save(page, "data", page.get_by_test_id("stSlider").first)
    scan_it(page)
    save(page, "scan", part(page, "truth"))
    press(page, "See the evidence")
    arrive(page, "Explain")
    save(page, "explain", part(page, "links"))
    press(page, "Readings", role="radio")
    save(page, "readings", part(page, "overlay"), first=part(page, "sensor-search"))
    press(page, "KNN against model", role="radio")
    save(page, "distributions", part(page, "conditional"), first=part(page, "conditional-answer"))


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder) / "log") as address,
        sync_playwright() as playwright,
    ):
        chromium = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_CHROMIUM)
        tab = chromium.new_page(viewport={"width": WIDTH, "height": 2200})
        tab.set_default_timeout(PATIENCE_MS)
        walk(tab, address)
